"""Several results of one laboratory, such as by two methods, each with a name of its own.

An entry is evaluated like a laboratory, under a name such as `LAB-A (IDMS)`. A setting may name one
entry, or the laboratory. It then stands for all its entries, or for the first where one is needed.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.advice import advice_for
from keycomp.comparison.inputs.submissions.checks.identity import one_spelling
from keycomp.comparison.inputs.tabulation import withdrawn_rows
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import InputError, Place, Problems
from keycomp.reading.remedies import FILL_IN, settle

Item = TypeVar("Item")


def name_entries(
    config: Comparison, submitted: pd.DataFrame, problems: Problems
) -> tuple[Comparison, pd.DataFrame, dict[str, str]]:
    """Return the settings and the rows with the names of entries, and each entry's laboratory.

    A laboratory keeps its plain name unless it has two entries at one point.
    """
    if not config.entries:
        return config, submitted, {}
    labels = one_spelling(submitted[config.entries], {})
    rows = submitted.copy()
    if not labels.any():
        found = f"No submission has a column '{config.entries}' that tells entries apart."
        fix = "Give the header of that column, or remove this setting."
        problems.warn(Place(COMPARISON_FILE, cell="entries"), found, fix)
    counts = labels.groupby([rows[key] for key in ("lab", *config.axes, "superseded")])
    several = rows["lab"].isin(rows.loc[counts.transform("nunique") > 1, "lab"])
    for row in rows[several & (labels == "")].drop_duplicates(["lab", "file"]).itertuples():
        found = f"{row.lab} has several entries, and this result has no {config.entries}."
        fix = advice_for(
            config, row.file, settle("Say which it is.", set={config.entries: FILL_IN})
        )
        problems.error(Place(row.file, row.sheet, row.cell), found, fix)
    if (several & (labels == "")).any():
        problems.raise_errors()
    names = rows["lab"].mask(several, rows["lab"] + " (" + labels + ")")
    laboratories = dict(zip(names[several], rows.loc[several, "lab"], strict=True))
    rows["lab"] = names
    settings = _Resolver(config, rows, laboratories, problems).settings()
    # The name holds the label now, and a coded report must not print it anywhere else.
    return settings, rows.drop(columns=config.entries), laboratories


@dataclass
class _Resolver:
    """Puts the names of entries into the settings, in place of their laboratory's name."""

    config: Comparison
    rows: pd.DataFrame
    laboratories: dict[str, str]
    problems: Problems

    def settings(self) -> Comparison:
        config = self.config
        standard, reference, uncertainty = config.standard, config.reference, config.uncertainty
        artefacts = {
            name: _changed(own, pilot=self._first(own.pilot, f"standard.artefacts.{name}.pilot"))
            for name, own in standard.artefacts.items()
        }
        shared = {
            name: _changed(source, labs=self._all_of(source.labs))
            for name, source in uncertainty.shared.items()
        }
        link = config.link
        if link and isinstance(link.correlation, dict):
            link = _changed(link, correlation=self._by_entry(link.correlation))
        return _changed(
            config,
            pilot=self._first(config.pilot, "pilot"),
            withdrawn=self._each(config.withdrawn),
            standard=_changed(
                standard, artefacts=artefacts, pilot_runs=self._by_entry(standard.pilot_runs)
            ),
            reference=_changed(
                reference,
                lab=self._first(reference.lab, "reference.lab"),
                exclude=self._each(reference.exclude),
            ),
            uncertainty=_changed(uncertainty, shared=shared),
            link=link,
        )

    def _entries(self, lab: str) -> list[str]:
        return [name for name, own in self.laboratories.items() if own == lab] or [lab]

    def _all_of(self, labs: list[str]) -> list[str]:
        return list(dict.fromkeys(name for lab in labs for name in self._entries(lab)))

    def _by_entry(self, by_lab: Mapping[str, Item]) -> dict[str, Item]:
        """Give each entry its laboratory's item, unless it has an item of its own."""
        return {
            name: by_lab.get(name, item)
            for lab, item in by_lab.items()
            for name in self._entries(lab)
        }

    def _each(self, items: list[Any]) -> list[Any]:
        """Repeat a withdrawal or an exclusion for each entry that has the results it names."""
        repeated = []
        for item in items:
            each = [_changed(item, lab=name) for name in self._entries(item.lab)]
            at = {key: to for key, to in item.at.items() if key != self.config.entries}
            found = [_changed(own, at=at) for own in each if self._has_results(own)]
            repeated += found or each[:1]
        return repeated

    def _has_results(self, item: Any) -> bool:
        try:
            return bool(withdrawn_rows(self.config, self.rows, item).any())
        except InputError:  # If no entry has them, the tabulation says so.
            return False

    def _first(self, lab: str | None, key: str) -> str | None:
        """Return the first entry of a laboratory that may enter the reference value."""
        if lab is None or lab not in self.laboratories.values():
            return lab
        current = self.rows[self.rows["lab"].isin(self._entries(lab)) & ~self.rows["superseded"]]
        aside = {item.lab for item in self._each(self.config.withdrawn) if not item.at}
        current = current[~current["lab"].isin(aside)]
        included = current.loc[current["included"], "lab"].unique().tolist()
        names = included or current["lab"].unique().tolist() or self._entries(lab)
        if len(names) > 1:
            found = f"{lab} has several entries, and {names[0]} is taken here."
            fix = f"Name the entry that is meant: {' or '.join(names)}."
            self.problems.warn(Place(COMPARISON_FILE, cell=key), found, fix)
        return names[0]


def _changed(section: Any, **settings: Any) -> Any:
    return section.model_copy(update=settings)
