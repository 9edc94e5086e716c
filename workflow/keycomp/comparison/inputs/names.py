"""Whether the names in comparison.yaml are those of the submissions."""

from collections.abc import Collection, Iterator, Mapping

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import Place, Problems


def check_names(
    config: Comparison,
    submitted: pd.DataFrame,
    problems: Problems,
    laboratories: Mapping[str, str] | None = None,
) -> None:
    """Refuse a misspelt name, which would leave a setting without effect.

    `laboratories` gives the laboratory of each entry, where a laboratory has several.
    """
    of_entry = laboratories or {}
    present = {*submitted["lab"], *of_entry.values()}
    for key, lab in _labs_with_results(config):
        _check(problems, key, lab, present, "results of a laboratory")
    for key, lab in _labs_without_need_of_results(config):
        if lab in (*present, *config.participants, config.pilot):
            continue
        if config.participants or lab.casefold() in map(str.casefold, present):
            _check(problems, key, lab, present | set(config.participants), "laboratory")
        else:
            found = f"There are no results of a laboratory '{lab}'."
            fix = "Check the name. If it is right, list the laboratories under participants."
            problems.warn(Place(COMPARISON_FILE, cell=key), found, fix)

    accounted_for = {*present, config.pilot} | {entry.lab for entry in config.withdrawn}
    for lab in (lab for lab in config.participants if lab not in accounted_for):
        fix = "Add its submission, or list it under withdrawn."
        problems.warn(Place(COMPARISON_FILE, cell="participants"), f"{lab} has no results.", fix)

    uncoded = (
        present - set(of_entry) - {lab for lab, entry in config.participants.items() if entry.code}
    )
    if config.coded and uncoded and not config.code_key:
        found = "Anyone who has keycomp and the laboratories' names can work out their codes."
        fix = "Set code_key to a private phrase, or give each participant a code."
        problems.warn(Place(COMPARISON_FILE, cell="coded"), found, fix)

    standard = config.standard
    if standard.sensor:
        _check(problems, "standard.sensor", standard.sensor, set(submitted["sensor"]), "sensor")
    for name, artefact in standard.artefacts.items():
        key = f"standard.artefacts.{name}"
        _check(problems, key, name, set(submitted["artefact"]), "artefact")
        sensors = set(submitted.loc[submitted["artefact"] == name, "sensor"])
        if artefact.sensor and sensors:
            _check(problems, f"{key}.sensor", artefact.sensor, sensors, "sensor")
    pilots = {config.pilot, *(artefact.pilot for artefact in standard.artefacts.values())}
    pilot = submitted[submitted["lab"].isin(pilots)]
    for lab, runs in standard.pilot_runs.items():
        for run in runs:
            known = {*pilot["run"], *pilot["date"]}
            _check(problems, f"standard.pilot_runs.{lab}", run, known, "run of the pilot")


def _labs_with_results(config: Comparison) -> Iterator[tuple[str, str]]:
    yield from (("reference.exclude", entry.lab) for entry in config.reference.exclude)
    yield from (("reference.lab", lab) for lab in [config.reference.lab] if lab)
    yield from (("revisions", entry.lab) for entry in config.revisions)
    for name, artefact in config.standard.artefacts.items():
        if artefact.pilot and artefact.pilot != config.pilot:
            yield f"standard.artefacts.{name}.pilot", artefact.pilot
    yield from (("standard.pilot_runs", lab) for lab in config.standard.pilot_runs)
    if config.link and isinstance(config.link.correlation, dict):
        yield from (("link.correlation", lab) for lab in config.link.correlation)


def _labs_without_need_of_results(config: Comparison) -> Iterator[tuple[str, str]]:
    yield from (("withdrawn", entry.lab) for entry in config.withdrawn)
    yield from (("schedule", visit.lab) for visit in config.schedule)
    for name, source in config.uncertainty.shared.items():
        yield from ((f"uncertainty.shared.{name}", lab) for lab in source.labs)


def _check(problems: Problems, key: str, name: str, known: Collection[str], what: str) -> None:
    if name not in known:
        found = f"The submissions have no {what} '{name}'."
        problems.error(Place(COMPARISON_FILE, cell=key), found, suggestion(name, known))


def lab_names(
    config: Comparison, submitted: Collection[str] = (), problems: Problems | None = None
) -> dict[str, str]:
    """Return each laboratory by the `name_key` of its name and of its aliases."""
    known = {name_key(config.pilot): config.pilot}
    for lab, participant in config.participants.items():
        owner = config.pilot if name_key(lab) == name_key(config.pilot) else lab
        for name in (lab, *participant.aliases):
            other = known.setdefault(name_key(name), owner)
            if other != owner and problems is not None:
                found = f"'{name}' stands for both {other} and {lab}, since case does not count."
                place = Place(COMPARISON_FILE, cell=f"participants.{lab}")
                problems.error(place, found, "Keep it for one of them.")
    return {name_key(lab): lab for lab in submitted} | known
