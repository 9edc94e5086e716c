"""The sheet on which a laboratory confirms its data as read. It holds nothing of any other."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.submissions import read_folder
from keycomp.comparison.inputs.submissions.layout import entry_column
from keycomp.comparison.inputs.tabulation import withdrawn_rows
from keycomp.comparison.report.concealing import OMITTED, Concealer
from keycomp.comparison.report.views.file_settings import what_was_done
from keycomp.comparison.units import column_units, compare_at
from keycomp.core.layout import COMPARISON_FILE, Study
from keycomp.core.problems import Place, Problems
from keycomp.core.processed import Processed
from keycomp.reading.settings import load_settings
from keycomp.report.assets import Assets
from keycomp.report.columns import Column
from keycomp.report.content import Content, ReportSection
from keycomp.report.document import compose_letter
from keycomp.report.notation import sym, unit_text
from keycomp.report.numbers import number
from keycomp.report.source import ReportSource
from keycomp.report.wording import capfirst, date

_LABELS = ("artefact", "sensor", "run", "date", "direction", "cycle")
_PLACE = ["file", "sheet", "cell"]
# The numbers that are shown as the laboratory wrote them, with their headings.
_WRITTEN = {
    "standard": "Standard",
    "reading": "Reading",
    "value": "Value",
    **{name: sym(name) for name in ("u", "u_rel", "U", "U_rel", "k")},
}
_IN_FULL = partial(number, digits=15)
# An uncertainty that was divided by its k has no last digit.
_AS_UNCERTAINTY = partial(number, digits=6)


class Submissions:
    """The readings that have come in so far. One file is enough, and nothing is evaluated."""

    def __init__(self, study: Study, problems: Problems) -> None:
        self._study, self._problems = study, problems
        self._config = config = load_settings(study.input(COMPARISON_FILE), Comparison)
        submitted = read_folder(study, config, problems, keep_records=True)
        rows, self._settings = submitted.rows, submitted.file_settings
        if rows.empty and not problems.errors:
            problems.error(Place("submissions"), "There are no results.", "Put the files here.")
        problems.raise_errors()
        left_out = rows["superseded"].astype(bool)
        for entry in (entry for entry in config.withdrawn if entry.lab in set(rows["lab"])):
            left_out = left_out | withdrawn_rows(config, rows, entry)
        written = submitted.as_written().drop_duplicates(_PLACE).set_index(_PLACE)
        self._rows = rows[~left_out].join(written.add_prefix("written_"), on=_PLACE)
        withdrawn = (entry.lab for entry in config.withdrawn)
        self.labs = list(dict.fromkeys([*config.participants, *rows["lab"], *withdrawn]))

    def files_of(self, lab: str) -> list[str]:
        """Return the files from which a laboratory's readings come."""
        return self._rows.loc[self._rows["lab"] == lab, "file"].unique().tolist()

    def page(self, lab: str, assets: Assets) -> str | None:
        """Return a laboratory's sheet as HTML, or None if it has no results."""
        rows = self._rows[self._rows["lab"] == lab]
        if rows.empty:
            return None
        config = self._config
        # A title, a shared file or a run may be named after another laboratory.
        named = dict.fromkeys(self.labs, OMITTED) | {lab: lab, config.pilot: config.pilot}
        hide = Concealer(config, named, []).swap
        texts = (name for name in ("file", "sheet", *_LABELS) if name != "date")
        rows = rows.assign(**{name: rows[name].map(hide) for name in texts})
        cover = {"id": hide(config.id), "title": hide(config.title), "date": None, "authors": ()}
        source = _Unbuilt(Processed(self._study), config.model_copy(update=cover))
        settings = [
            {
                "file": hide(row["file"].removeprefix("submissions/")),
                "done": hide(what_was_done(row)),
                "reason": hide(row["reason"]) if self._is_own(row["file"], lab) else "",
            }
            for row in self._settings[self._settings["lab"] == lab].to_dict("records")
        ]
        view = OwnReadings(config, rows, settings)
        section = ReportSection("confirmation", f"Data of {lab}", "front", view)
        content = Content("For your confirmation", Path(__file__).with_name("templates"), [section])
        return compose_letter(source, content, assets, self._problems)

    def _is_own(self, file: str, lab: str) -> bool:
        """Tell whether a file is this laboratory's alone. What is set in another may not be."""
        return set(self._settings.loc[self._settings["file"] == file, "lab"]) == {lab}


class _Unbuilt(ReportSource):
    """A study that has its settings, but no processed tables yet."""

    @property
    def marks(self) -> list[str]:
        return ["Confidential", "Simulated data"] if self.config.simulated else ["Confidential"]


@dataclass(frozen=True)
class SheetOfReadings:
    """The readings from one sheet of a file. `alike` is what all of them have in common."""

    origin: str
    rows: pd.DataFrame
    columns: list[Column]
    stub: int
    alike: list[str]


class OwnReadings:
    """The view of one laboratory's readings, and of what the pilot stated about its files."""

    def __init__(self, config: Comparison, rows: pd.DataFrame, settings: list[dict]) -> None:
        self.count, self.settings = len(rows), settings
        self._config, self._rows = config, rows

    @property
    def blocks(self) -> list[SheetOfReadings]:
        places = self._rows.groupby(["file", "sheet"], sort=False)
        return [self._block(Place(*place), rows) for place, rows in places]

    def _block(self, place: Place, rows: pd.DataFrame) -> SheetOfReadings:
        config = self._config
        cells = zip(rows["cell"], rows["u_cell"], strict=True)
        rows = rows.assign(
            cells=[", ".join(dict.fromkeys(filter(None, pair))) for pair in cells],
            run=rows["run"].where(rows["run"] != rows["date"], ""),
            unit=pd.Series(column_units(config, rows), rows.index).map(unit_text),
        )
        labels = [name for name in (*entry_column(config), *_LABELS) if (rows[name] != "").any()]
        varying = [name for name in labels if rows[name].nunique() > 1]
        first = rows.iloc[0].to_dict() | {"date": date(rows["date"].iloc[0])}
        stub = [Column("cells", "Cells")]
        stub += [
            Column(axis, capfirst(axis), unit, show=_IN_FULL if unit else None)
            for axis, unit in config.points.items()
        ]
        columns = [*stub, *(Column(name, capfirst(name)) for name in varying)]
        columns += [*self._written(rows), *self._numbers(rows)]
        alike = [f"{name} {first[name]}" for name in labels if name not in varying]
        origin = place.file.removeprefix("submissions/")
        return SheetOfReadings(str(Place(origin, place.sheet)), rows, columns, len(stub), alike)

    def _written(self, rows: pd.DataFrame) -> list[Column]:
        """Return the columns with the laboratory's own digits and units."""
        titles = {}
        for axis, unit in self._config.points.items():
            # A point in the unit of the comparison would only be repeated.
            texts = rows.get(f"written_{axis}", pd.Series(dtype=str)).dropna()
            if unit and any(text.partition(" ")[2] not in ("", unit) for text in texts):
                titles[axis] = capfirst(axis)
        return [
            Column(f"written_{name}", title + " written")
            for name, title in (titles | _WRITTEN).items()
            if f"written_{name}" in rows and rows[f"written_{name}"].fillna("").any()
        ]

    def _numbers(self, rows: pd.DataFrame) -> list[Column]:
        config, one_unit = self._config, rows["unit"].nunique() == 1
        unit = rows["unit"].iloc[0] if one_unit else ""
        # The uncertainty of a level in dBm is in dB; one for a ratio is still in the value's unit.
        own = column_units(config, rows.iloc[:1], compare_at(config, rows.iloc[0]) != "ratio")
        of_u = (own if isinstance(own, str) else own[0]) if one_unit else ""
        # A k that stands in a title, a note or a setting is not among the written numbers.
        taken = rows.get("written_k taken", pd.Series(dtype=str)).fillna("")
        is_unseen = any((taken != "") & (rows.get("written_k", "") == ""))
        columns = [
            *([Column("written_k taken", sym("k") + " taken")] if is_unseen else []),
            Column("value", "Value", unit, show=_IN_FULL),
            Column("u", sym("u"), of_u, show=_AS_UNCERTAINTY),
            *([] if one_unit else [Column("unit", "Unit")]),
        ]
        further = [
            Column("u_repeat", sym("u_repeat"), of_u, show=_AS_UNCERTAINTY),
            Column("dof", sym("ν"), show=_AS_UNCERTAINTY),
            Column("temperature", "Temperature", "°C", show=_IN_FULL),
            *(
                Column(f"actual_{a}", f"Actual {a}", u, show=_IN_FULL)
                for a, u in config.points.items()
            ),
            *(Column(name, capfirst(name), show=_IN_FULL) for name in config.standard.corrected),
        ]
        known = {*config.axes}
        for column in further:
            if column.name in rows and column.name not in known and rows[column.name].notna().any():
                columns.append(column)
                known.add(column.name)
        if (rows["readings"] != 1).any():
            columns.append(Column("readings", "Readings"))
        if not rows["included"].all():
            columns.append(Column("included", "Included"))
        return columns
