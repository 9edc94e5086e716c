"""The one door through which a comparison's report, figures and workbook see the study."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.file_rules import recalculated_copies
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.coding import Coder
from keycomp.comparison.report.free_text import warn_of_free_text, warn_of_withdrawn_values
from keycomp.comparison.report.inputs import circulated_input, files_with_withheld_results
from keycomp.comparison.report.relative import difference_unit
from keycomp.comparison.report.workbook import database_sheet
from keycomp.comparison.tables import TABLES
from keycomp.comparison.units import Units, units_at
from keycomp.comparison.withdrawals import withheld_entries, withheld_rows
from keycomp.core.declarations import DeclaredColumn
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.core.tables import to_csv
from keycomp.report.notation import quantity
from keycomp.report.numbers import rounding_guide
from keycomp.report.sheets import WorkbookSheet
from keycomp.report.source import ReportSource
from keycomp.report.wording import listing

# These tables tell who a laboratory is, whatever it is called. A coded report leaves them out.
_IDENTIFYING = ("schedule", "lab_details")
_SET_BY_PILOT = ("lab", "date", "k", "dof", "run", "artefact", "sensor", "direction", "unit")


def open_source(study: Study) -> "ComparisonSource":
    return ComparisonSource(ProcessedComparison(study))


class ComparisonSource(ReportSource):
    """A comparison. If it is coded, nothing that comes out of here identifies a laboratory."""

    config: Comparison
    _processed: ProcessedComparison
    results = (
        *("equivalence", "pairwise", "summary", "cmc", "link", "regional", "reference"),
        "results",
        *("deviations", "stability", "youden", "precision", "mandel", "audit", "changes"),
        "measurements",
    )

    def __init__(self, processed: ProcessedComparison) -> None:
        self._coder = Coder(processed) if processed.config.coded else None
        super().__init__(processed, self._coder.config() if self._coder else processed.config)
        self.coded = self.config.coded
        self.keys = ("lab", "other", *self.config.axes, "artefact", "sensor", "run", *self.keys)
        self._tables: dict[str, pd.DataFrame] = {}
        self._circulated: dict[str, pd.DataFrame] = {}

    @cached_property
    def names(self) -> list[str]:
        return [name for name in super().names if not (self.coded and name in _IDENTIFYING)]

    def __getitem__(self, name: str) -> pd.DataFrame:
        """Return a table. One with `point_no` also gets the point's typeset label, as `point`."""
        if name not in self._tables:
            table = self._processed.without_axes(name, self.circulated(name))
            if "point_no" in table and "point" not in table:
                table = table.assign(point=table["point_no"].map(self._labels).astype(str))
            self._tables[name] = table
        return self._tables[name]

    def circulated(self, name: str) -> pd.DataFrame:
        if self.coded and name in _IDENTIFYING:
            raise KeyError(name)
        if name not in self._circulated:
            table = self._without_secrets(name, super().circulated(name))
            self._circulated[name] = self._coder.table(name, table) if self._coder else table
        return self._circulated[name]

    def _without_secrets(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        config = self._processed.config
        if name == "labs":
            # The key to the codes stays with the pilot: a coded draft may have gone out before.
            return table.drop(columns="code")
        if name == "file_settings" and self.coded:
            # Sheets, headers and what is set for them are in the laboratory's own words.
            is_ours = (table["setting"] == "set") & table["subject"].isin(_SET_BY_PILOT)
            subject = table["subject"].where(is_ours, "")
            table = table.assign(subject=subject, given="", part="")
        if not self.withheld:
            return table
        hidden = withheld_rows(config, TABLES[name], table, self._processed["points"])
        if name == "lab_details":
            staying = self._processed["labs"].query("evaluated or pilot")
            hidden = ~table["lab"].isin([*staying["lab"], *staying["laboratory"]])
        return table[~hidden].reset_index(drop=True) if hidden.any() else table

    @property
    def withheld(self) -> list[str]:
        """Return the laboratories with withdrawn results whose values are not given."""
        return list(dict.fromkeys(entry.lab for entry in withheld_entries(self.config)))

    @cached_property
    def with_withdrawn_readings(self) -> set[str]:
        """Return the laboratories whose withdrawn readings the study holds, whether
        given or not.
        """
        rows = self._processed["set_aside"].query("status == 'withdrawn'")[["lab"]]
        return set((self._coder.table("set_aside", rows) if self._coder else rows)["lab"])

    def csv(self, name: str) -> bytes:
        table = self.circulated(name)
        unchanged = table is self._processed.as_filed(name)
        return super().csv(name) if unchanged else to_csv(table).encode()

    def files_read(self) -> set[str]:
        """Return the input files that were read, with the pilot's recalculated copies."""
        return super().files_read() | recalculated_copies(self._processed.config)

    def input_file(self, name: str) -> bytes | None:
        return circulated_input(self._processed, name, self._withheld_files)

    @cached_property
    def _withheld_files(self) -> set[str]:
        return files_with_withheld_results(self._processed)

    @property
    def labs(self) -> list[str]:
        return self["labs"]["lab"].tolist()

    @property
    def points(self) -> pd.DataFrame:
        return self["points"]

    @cached_property
    def _labels(self) -> dict[int, str]:
        points, axes = self.circulated("points"), self.config.points
        return {
            point["point_no"]: ", ".join(quantity(point[a], unit) for a, unit in axes.items())
            for point in points.to_dict("records")
        }

    def order(self, column: str) -> Sequence[Hashable]:
        if column in ("lab", "other", "owner"):
            return self.labs
        return self.points[column].unique().tolist() if column in self.points else ()

    def column(self, table: str, name: str) -> DeclaredColumn:
        column = super().column(table, name)
        ratios = self.compared_as("ratio")
        if not ratios or column.unit != "{difference}":
            return column
        where = "" if len(ratios) == len(self._units) else ", where ratios are compared"
        return replace(column, meaning=f"{column.meaning} (relative, as a plain fraction{where})")

    def compared_as(self, way: str) -> list[int]:
        """Return the numbers of the points that are compared by `ratio`, or as an `angle`."""
        return self._ways.get(way, [])

    @cached_property
    def _ways(self) -> dict[str, list[int]]:
        return self._processed["points"].groupby("compare")["point_no"].agg(list).to_dict()

    def unit_of_u(self, rows: pd.DataFrame, column: str) -> pd.Series:
        """Return what turns each row's u into the unit of the values in `column`."""
        sizes = rows[column].abs()
        if "point_no" not in rows:
            return sizes
        return sizes.where(rows["point_no"].isin(self.compared_as("ratio")), 1.0)

    def quoted_unit(self, table: str, column: str, row: pd.DataFrame) -> tuple[float, str]:
        # Beside a value and its unit, a plain fraction would be read as being in that unit.
        if self.column(table, column).unit == "{difference}" and "point_no" in row:
            point_no = row["point_no"].iloc[0]
            if point_no in self.compared_as("ratio"):
                return difference_unit(self, point_no)
        return super().quoted_unit(table, column, row)

    def uncertainties(self, table: str, column: str, rows: pd.DataFrame) -> pd.Series | None:
        if table in ("equivalence", "pairwise") and column in ("d", "U"):
            guide = partial(rounding_guide, limits=self.limits("En"))
            return pd.Series(list(map(guide, rows["d"], rows["U"])), rows.index, dtype=float)
        found, declared = super().uncertainties(table, column, rows), self.column(table, column)
        if found is None or not self.compared_as("ratio") or declared.unit != "{value}":
            return found
        is_fraction = self.column(table, str(declared.rounding)).unit == "{difference}"
        return found * self.unit_of_u(rows, column) if is_fraction else found

    def limits(self, column: str) -> Sequence[float]:
        limits = self.config.verdicts
        return (limits.pass_limit, limits.warning_limit) if column in ("En", "worst_En") else ()

    def axis_column(self, table: str, name: str) -> str:
        return TABLES[table].axis_column(name) if name in self.config.axes else name

    def units_at(self, point_no: int) -> Units:
        return self._units[point_no]

    @cached_property
    def _units(self) -> dict[int, Units]:
        points = self._processed["points"].to_dict("records")
        return {point["point_no"]: units_at(self._processed.config, point) for point in points}

    def _units_of(self, name: str, rows: pd.DataFrame) -> pd.Series:
        if name == "audited":
            return self._audited_units(rows)
        if name not in Units._fields:
            return super()._units_of(name, rows)
        units = {number: getattr(units, name) for number, units in self._units.items()}
        if len(set(units.values())) == 1:
            return pd.Series(next(iter(units.values())), rows.index, dtype=str)
        numbers = rows["point_no"] if "point_no" in rows else pd.Series(0, index=rows.index)
        return numbers.map(units).fillna("").astype(str)

    def _audited_units(self, rows: pd.DataFrame) -> pd.Series:
        """Return for each row of the audit the unit of the column that it checks."""
        units = pd.Series("", index=rows.index, dtype=str)
        for checked, alike in rows.groupby("quantity"):
            table, _, column = checked.partition(".")
            units[alike.index] = self.units(table, "u" if table == "stability" else column, alike)
        return units

    def facts(self) -> Mapping[str, str]:
        labs = self["labs"]
        evaluated = labs.loc[labs["evaluated"], "laboratory"].unique().tolist()
        return {
            **super().facts(),
            "pilot": self.config.pilot,
            "labs": listing(evaluated),
            "lab_count": str(len(evaluated)),
            "points": listing(self.points["point"]),
            "point_count": str(len(self.points)),
            "measurand": self.config.measurand.name,
        }

    def conceal(self, text: str) -> str:
        return self._coder.text.conceal(text) if self._coder else text

    def redact(self, text: str) -> str:
        return self._coder.text.redact(text) if self._coder else text

    def reveals(self, text: str) -> bool:
        return bool(self._coder and self._coder.text.names_in(text))

    def conceal_across_markup(self, page: str) -> str:
        return self._coder.text.across_markup(page) if self._coder else page

    def refuse_names(self, output: str, texts: Iterable[str]) -> None:
        if self._coder:
            self._coder.check.refuse(output, texts)

    def warn_of_text(self, problems: Problems) -> None:
        super().warn_of_text(problems)
        warn_of_withdrawn_values(self._processed, problems)
        if self._coder:
            warn_of_free_text(self._processed, self._coder.text, self.names, problems)

    def sheets(self) -> Iterator[WorkbookSheet]:
        yield database_sheet(self)
        yield from super().sheets()
