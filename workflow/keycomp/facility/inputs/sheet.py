"""One input file of a facility, with the checks that all of them need."""

from collections.abc import Collection, Sequence
from typing import Any

from keycomp.core.layout import Study
from keycomp.core.names import suggestion
from keycomp.core.problems import Place, Problems
from keycomp.facility.config.facility import Facility
from keycomp.reading.columns import InputColumn, place, read_columns

METER = InputColumn("meter", "text", required=True)
PRESSURE = InputColumn("pressure", unit="bar", required=True, positive=True)
FLOW = InputColumn("flow", unit="m³/h", required=True, positive=True)
ORIGIN = ["file", "sheet", "row"]


class FacilitySheet:
    """The good rows of a file. `sound` says that no row of the file was refused."""

    def __init__(
        self,
        study: Study,
        file: str,
        columns: Sequence[InputColumn],
        config: Facility,
        problems: Problems,
    ) -> None:
        self.place = Place(file)
        self.config = config
        self.problems = problems
        own = Problems()
        self._cells = read_columns(study, file, columns, config.reading, own)
        problems.extend(own)
        self.sound = not own.errors
        names = [column.name for column in columns]
        self.rows = self._cells.reindex(columns=[*names, *ORIGIN])
        if self.sound and self.rows.empty:
            self.error("The file has no rows of data.", "Fill it in.")

    def error(self, found: str, fix: str) -> None:
        """Report a fault of the file as a whole."""
        self.problems.error(self.place, found, fix)
        self.sound = False

    def refuse(self, index: Any, column: str, found: str, fix: str) -> None:
        """Report a fault of a cell, or of the row if `column` is empty. Later checks skip it."""
        self.problems.error(place(self._cells.loc[index], self._cells, column), found, fix)
        self.rows = self.rows.drop(index, errors="ignore")
        self.sound = False

    def match(self, column: str, known: Collection[str], role: str) -> None:
        """Spell the names as the settings have them. Case does not count."""
        spelling = {name.casefold(): name for name in known} | {name: name for name in known}
        typed = self.rows[column]
        self.rows[column] = [spelling.get(n) or spelling.get(n.casefold(), "") for n in typed]
        for index, name in typed[self.rows[column] == ""].items():
            fix = f"{suggestion(name, known)} Or add it to facility.yaml."
            self.refuse(index, column, f"'{name}' is not {role}.", fix)

    def warn_of_copies(self) -> None:
        """Warn of a row that was pasted twice, which would shrink the uncertainty."""
        copies = self.rows[self.rows.drop(columns=ORIGIN).duplicated()]
        for row in copies[:1].itertuples():
            self.problems.warn(
                place(row, self._cells, ""),
                f"This row repeats an earlier one in every cell ({len(copies)} such in the file).",
                "Remove the copies, or they count as further readings.",
            )

    def pressures_of(self, meter: str) -> set[float]:
        return set(self.rows["pressure"][self.rows["meter"] == meter])

    def set_nominal_pressure(self) -> None:
        """Move what was measured to `actual_pressure`, and put the nearest nominal one there."""
        nominal, tolerance = self.config.pressures, self.config.limits.pressure_tolerance
        actual = self.rows["actual_pressure"] = self.rows["pressure"]
        self.rows["pressure"] = [min(nominal, key=lambda n: abs(p / n - 1)) for p in actual]
        low = (self.rows["pressure"] - actual).groupby(self.rows["pressure"]).median()
        if len(low) and low.between(0.85, 1.15).all():
            found = (
                "The pressures lie about 1 bar below the nominal ones, as gauge pressures would."
            )
            row = next(self.rows.itertuples())
            self.problems.warn(place(row, self._cells, "pressure"), found, "Give absolute ones.")
        off = 100 * (actual / self.rows["pressure"] - 1).abs() > tolerance
        for index, pressure in actual[off].items():
            listed = ", ".join(f"{p:g}" for p in nominal)
            self.refuse(
                index,
                "pressure",
                f"{pressure:g} bar is not within {tolerance:g} % of a nominal pressure ({listed}).",
                "Check the value and its unit, or add it to pressures in facility.yaml.",
            )
