"""What was compared, and against what: for the abstract, the introduction and the conclusions."""

from keycomp.comparison.report.views.base import MOST_LISTED, View
from keycomp.comparison.report.vocabulary import TYPES, named
from keycomp.report.notation import quantity, unit_text
from keycomp.report.wording import count, date_span, listing, span
from keycomp.stats.methods import method_named


class Overview(View):
    @property
    def kind(self) -> str:
        return TYPES[self.config.type]

    @property
    def period(self) -> str:
        """Return the period from the first dated measurement or stay to the last, or ""."""
        dates = set(self.source["measurements"]["date"])
        if "schedule" in self.source:
            dates |= {*self.source["schedule"]["start"], *self.source["schedule"]["end"]}
        dates.discard("")
        return date_span(min(dates), max(dates)) if dates else ""

    @property
    def scope(self) -> str:
        """Name the points, as in `at six points (pressure 10 kPa to 110 kPa)` or `for lead`."""
        points, axes = self.source.points, self.config.points
        if len(axes) == 1 and len(points) <= (2 if any(axes.values()) else 2 * MOST_LISTED):
            return self.at(points["point_no"]).strip()
        many = "" if self.one_point else f"at {count(len(points), 'point')} "
        return f"{many}({self._extent})" if axes else ""

    @property
    def _extent(self) -> str:
        parts = []
        for axis, unit in self.config.points.items():
            values = self.source.points[axis].drop_duplicates()
            if unit and len(values) > 2:
                low, high = quantity(values.min(), unit), quantity(values.max(), unit)
                parts.append(f"{axis} {span(low, high)}")
            elif len(values) <= 2 * MOST_LISTED:
                parts.append(f"{axis} {listing(quantity(value, unit) for value in values)}")
            else:
                parts.append(f"{count(len(values), 'value')} of {axis}")
        return "; ".join(parts)

    @property
    def u_standard(self) -> str:
        total = self.source["stability"].query("effect == 'total'")
        return self.range_of(total) if total["u"].max() > 0 else ""

    @property
    def unit(self) -> str:
        """Return the typeset unit of the measurand, or "" for a pure number."""
        return listing(filter(None, map(unit_text, self.units("value"))), "or")

    @property
    def estimator(self) -> str:
        """Return the words before "of the results", or "" where the value is assigned."""
        if self.config.reference.method == "assigned":
            return ""
        methods = self.source["reference"]["method"]
        if "chosen" in self.source["reference"] and self.source["reference"]["chosen"].any():
            methods = self.source["reference"]["chosen"]
        return listing((method_named(name).phrase for name in methods.unique()), "or")

    @property
    def reference_takes_student(self) -> bool:
        """Return whether the reference value's own U is wider than 2u."""
        reference = self.source["reference"]
        return bool((reference["U"] > 2.005 * reference["u"]).any())

    @property
    def left_out(self) -> str:
        """Name the results that the pilot or the method left out of the reference value."""
        results = self.source["equivalence"]
        rows = results.query("not included")
        if (labs := rows["lab"].nunique()) > MOST_LISTED:
            return f"results of {count(labs, 'laboratory')}"
        in_part = rows["lab"].isin(results.query("included")["lab"])
        parts = named(self.labs_in(rows[~in_part])), self.who_and_where(rows[in_part])
        return "; ".join(filter(None, parts))

    @property
    def withdrawn_in_part(self) -> bool:
        """Return whether each of those who withdrew results still has others."""
        return set(self.withdrew) <= set(self.labs)
