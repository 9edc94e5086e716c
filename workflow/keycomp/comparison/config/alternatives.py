"""The pilot's own variants of the evaluation, and the settings that hold under each."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from keycomp.comparison.config.participants import Withdrawal
from keycomp.core.problems import InputError, setting_error
from keycomp.core.settings import Name, Section
from keycomp.stats.methods import METHODS_WITH_TAU

if TYPE_CHECKING:
    from keycomp.comparison.config.comparison import Comparison

# These keys belong to one method, so they lapse when an alternative chooses another.
_OF_THE_METHOD: dict[str, tuple[str, ...]] = {
    "reference": ("lab", "file", "bootstrap"),
    "link": ("shift",),
}


class Alternative(Section):
    """A variant of the evaluation. Each section holds only the keys that differ from the study's.

    A list, such as `reference.exclude`, takes the place of the study's.
    """

    reference: dict[Name, Any] = {}
    """The keys of `reference` that differ."""
    link: dict[Name, Any] = {}
    """The keys of `link` that differ."""
    standard: dict[Name, Any] = {}
    """The keys of `standard` that differ."""
    uncertainty: dict[Name, Any] = {}
    """The keys of `uncertainty` that differ."""
    verdicts: dict[Name, Any] = {}
    """The keys of `verdicts` that differ."""
    withdrawn: list[Withdrawal] = []
    """Results to leave out altogether, beside those that were really withdrawn."""

    @property
    def changes(self) -> dict[str, dict[str, Any]]:
        """Return the keys that differ, by section."""
        return self.model_dump(exclude_defaults=True, exclude={"withdrawn"})


def settings_under(config: Comparison, name: str) -> Comparison:
    """Return the study's settings with the changes that this alternative makes."""
    alternative = config.alternatives[name]
    if alternative == Alternative():
        found = "This alternative changes nothing."
        fix = "Give the settings that differ, such as `reference: {method: median}`."
        raise setting_error(f"alternatives.{name}", found, fix)
    settings = config.model_dump(exclude={"alternatives", "audit", "cmc"})
    settings["withdrawn"] += [entry.model_dump() for entry in alternative.withdrawn]
    if config.link and alternative.reference:
        if unused := sorted(alternative.reference.keys() - {"exclude"}):
            found = "The degrees of equivalence rest on the link, so this cannot change them."
            fix = "Remove it, or change a setting of the link, such as link.method or link.labs."
            raise setting_error(f"alternatives.{name}.reference.{unused[0]}", found, fix)
        # An alternative shows no regional value, so what it excludes is left out of the link.
        settings["link"]["regional"], settings["reference"] = False, {}
    for section, changes in alternative.changes.items():
        official = settings[section] or {}
        if changes.get("method", official.get("method")) != official.get("method"):
            lapsed = _OF_THE_METHOD.get(section, ())
            if changes["method"] not in METHODS_WITH_TAU:
                lapsed += ("with_tau",)
            official = {key: value for key, value in official.items() if key not in lapsed}
        settings[section] = _merged(official, changes)
    try:
        return type(config).model_validate(settings)
    except ValidationError as error:
        raise _explained(name, error) from None


def _merged(official: Any, changes: Any) -> Any:
    if not (isinstance(official, Mapping) and isinstance(changes, Mapping)):
        return changes
    return {**official, **{key: _merged(official.get(key), to) for key, to in changes.items()}}


def _explained(name: str, error: ValidationError) -> InputError:
    details = error.errors()[0]
    # Pydantic adds the members of a union to the place, with brackets or in capitals.
    key = [str(part) for part in details["loc"] if "[" not in str(part)]
    found, fix = "These settings cannot be used.", details["msg"].removeprefix("Value error, ")
    if details["type"] == "extra_forbidden":
        found, fix = f"'{key[-1]}' is not a setting here.", "Check its spelling and indentation."
    elif details["type"] == "missing":
        found, fix = f"'{key[-1]}' is missing.", "Add it."
    elif details["type"] != "value_error":
        fix = f"The value should{fix.partition(' should')[2]}."
    return setting_error(".".join(["alternatives", name, *key]), found, fix)
