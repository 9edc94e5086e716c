"""What has changed in keycomp's results since an earlier version made an archive."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

_HISTORY = Path(__file__).with_suffix(".toml")


@dataclass
class ChangesSince:
    """The corrections since a version, and for each table the columns whose rules have changed."""

    corrections: list[str] = field(default_factory=list)
    derived: dict[str, set[str]] = field(default_factory=dict)


def changes_since(then: Mapping[str, str], now: Mapping[str, str], ratios: bool) -> ChangesSince:
    """Return what has changed between two lists of software, for ratios or for differences."""
    changes = ChangesSince()
    if then.get("keycomp-source") == now.get("keycomp-source"):
        return changes
    parts = ["derived", "derived_of_ratios"] if ratios else ["derived"]
    for version, entry in tomllib.loads(_HISTORY.read_text(encoding="utf-8")).items():
        if _numbers(version) > _numbers(then.get("keycomp", version)):
            changes.corrections += [f"{version}: {text}" for text in entry["corrections"]]
            for part in parts:
                for table, columns in entry.get(part, {}).items():
                    changes.derived.setdefault(table, set()).update(columns.split())
    return changes


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall("[0-9]{1,6}", version)]
