"""The files that the settings name: earlier results, meters, assigned values and CMC claims."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.comparison.inputs.earlier import read_earlier
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.points import at_points
from keycomp.comparison.inputs.stated import StatedFile, entries_of
from keycomp.comparison.inputs.submissions.layout import LAB
from keycomp.comparison.units import common_units, compares
from keycomp.core.layout import Study
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.core.processed import Tables
from keycomp.reading.columns import InputColumn, read_columns
from keycomp.reading.sheets.load import load_input

CMC_COVERAGE = 2.0

_ARTEFACT = InputColumn("artefact", "text", aliases=("artifact",))
_VALUE = InputColumn("value", aliases=("assigned value",))


def read_side_tables(
    study: Study,
    config: Comparison,
    labs: set[str],
    tables: Tables,
    problems: Problems,
    laboratories: Mapping[str, str] | None = None,
) -> dict[str, pd.DataFrame]:
    """Read each file that the settings name.

    `tables` has `points` and `measurements`, and `laboratories` the laboratory of each entry.
    """
    names = {lab: (laboratories or {}).get(lab, lab) for lab in sorted(labs)}
    reader, link = _SideTables(study, config, names, tables, problems), config.link
    files: dict[str, tuple[str | None, Callable[[str], pd.DataFrame]]] = {
        "earlier": (link.results if link else None, reader.earlier),
        "meters": (link.shift.file if link else None, reader.meters),
        "assigned": (config.reference.file, reader.assigned),
        "claims": (config.cmc, reader.claims),
    }
    found: dict[str, pd.DataFrame] = {}
    for name, (file, read) in files.items():
        with problems.collecting():
            found |= {name: read(file)} if file else {}
    return found


@dataclass
class _SideTables:
    """`labs` gives the laboratory of each name under which results were submitted."""

    study: Study
    config: Comparison
    labs: dict[str, str]
    tables: Tables
    problems: Problems

    def earlier(self, _: str) -> pd.DataFrame:
        return read_earlier(self.study, self.config, self.labs, self.tables, self.problems)

    def assigned(self, file: str) -> pd.DataFrame:
        table = self._read(file, _ARTEFACT, _VALUE)
        known = {name_key(name): name for name in self.tables["measurements"]["artefact"].unique()}
        table["artefact"] = [known.get(name_key(name), name) for name in table["artefact"]]
        return self._once_each(table, "artefact", "assigned value")

    def claims(self, file: str) -> pd.DataFrame:
        table = self._with_labs(self._read(file, LAB, None, CMC_COVERAGE))
        table = self._once_each(table, "lab", "claim")
        table["U_cmc"] = CMC_COVERAGE * table["u"]
        return table[["point_no", "lab", "U_cmc", "file", "sheet", "row"]]

    def meters(self, file: str) -> pd.DataFrame:
        """Read the meters that the pilot calibrated before and after its own shift."""
        config, points, problems = self.config, self.tables["points"], self.problems
        if not (units := common_units(config)):
            found = "Meters cannot give the pilot's shift where the points differ in unit."
            raise setting_error("link.shift.file", found, "Make a study for each unit.")
        is_ratio = "ratio" in compares(config)
        reading = InputColumn("", unit=units.value, required=True, positive=is_ratio)
        columns = [
            InputColumn("meter", "text", required=True),
            *axis_columns(config, required=False),
            *(replace(reading, name=name) for name in ("before", "after")),
        ]
        table = read_columns(self.study, file, columns, config.reading, problems)
        if not table.empty:
            table = at_points(config, table, points, problems)
        meters = table.reindex(columns=["point_no", "meter"]).groupby("point_no")["meter"].nunique()
        short = points.loc[points["point_no"].map(meters).fillna(0) < 2, "label"]
        if len(short) and not problems.errors:
            where = f" at {short.iloc[0]}" if short.iloc[0] else ""
            found = f"The pilot's shift needs two meters or more{where}, to give an uncertainty."
            problems.error(Place(file), found, "Add meters, or state link.shift as value and u.")
        return table

    def _read(
        self, file: str, name: InputColumn, figure: InputColumn | None, k: float | None = None
    ) -> pd.DataFrame:
        sheets = load_input(self.study, file, self.config.reading, self.problems)
        stated = StatedFile(self.config, self.tables, name, figure, k)
        return stated.read(file, sheets, self.problems)

    def _with_labs(self, table: pd.DataFrame) -> pd.DataFrame:
        """Give each laboratory the study's name for it, and refuse those that have no results.

        The row of a laboratory with several entries is repeated for each of them.
        """
        names = lab_names(self.config, {*self.labs, *self.labs.values()})
        known = table["lab"].map(name_key).map(names)
        for row in table[known.isna()].drop_duplicates("lab").itertuples():
            found = f"'{row.lab}' has no results in this comparison, so its claim is untested."
            fix = f"{suggestion(row.lab, self.labs)} Or remove its rows."
            self.problems.error(Place(row.file, row.sheet, row.name_cell), found, fix)
        table = table.assign(lab=known).dropna(subset="lab")
        each = [entries_of(lab, self.labs) or [lab] for lab in table["lab"]]
        return table.assign(lab=each).explode("lab").astype({"lab": str}).reset_index(drop=True)

    def _once_each(self, table: pd.DataFrame, name: str, what: str) -> pd.DataFrame:
        twice = table[table.duplicated([name, "point_no"])].drop_duplicates(["sheet", "row"])
        for row in twice.itertuples():
            found = f"{getattr(row, name) or 'The file'} has a second {what} for this point."
            fix = f"Keep one, or tell them apart by {', '.join([name, *self.config.axes])}."
            self.problems.error(Place(row.file, row.sheet, row.cell), found, fix)
        return table.drop(columns=["cell", "name_cell"])
