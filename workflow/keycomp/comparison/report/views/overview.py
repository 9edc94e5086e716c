"""What was compared, and against what: for the abstract, the introduction and the conclusions."""

from keycomp.comparison.report.views.base import MOST_LISTED, View
from keycomp.comparison.report.vocabulary import TYPES
from keycomp.report.notation import quantity, unit_text
from keycomp.report.wording import count, date_span, listing, span
from keycomp.stats.methods import method_named


class Overview(View):
    @property
    def kind(self) -> str:
        return TYPES[self.config.type]

    @property
    def period(self) -> str:
        """From the first dated measurement or stay to the last; "" if there is none."""
        dates = set(self.source["measurements"]["date"])
        if "schedule" in self.source:
            dates |= {*self.source["schedule"]["start"], *self.source["schedule"]["end"]}
        dates.discard("")
        return date_span(min(dates), max(dates)) if dates else ""

    @property
    def scope(self) -> str:
        """Such as `at six points (pressure 10 kPa to 110 kPa)` or `for lead and tin`."""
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
        """That of the measurand, typeset; "" for a pure number."""
        return listing(filter(None, map(unit_text, self.units("value"))), "or")

    @property
    def estimator(self) -> str:
        """What stands before "of the results"; "" where the value is assigned."""
        if self.config.reference.method == "assigned":
            return ""
        methods = self.source["reference"]["method"]
        if "chosen" in self.source["reference"] and self.source["reference"]["chosen"].any():
            methods = self.source["reference"]["chosen"]
        return listing((method_named(name).phrase for name in methods.unique()), "or")

    @property
    def left_out(self) -> str:
        """Whose results the pilot or the method left out of the reference value."""
        rows = self.source["equivalence"].query("not included")
        labs = rows["lab"].nunique()
        if labs <= MOST_LISTED:
            return self.who_and_where(rows).replace(" at every point", "")
        return f"results of {count(labs, 'laboratory')}"

    @property
    def withdrawn_in_part(self) -> bool:
        """Whether each of those who withdrew results still has others."""
        return set(self.withdrawn) <= set(self.labs)

    @property
    def withdrawn(self) -> list[str]:
        return list(dict.fromkeys(entry.lab for entry in self.config.withdrawn))
