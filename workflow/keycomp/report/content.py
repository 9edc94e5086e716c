"""What a kind of report declares: its sections, and the values that their templates see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class ReportSection:
    """The template `<name>.html`, which sees `view`. The pilot's is `text/<name>.md`.

    Its `spare` items, such as `table:variants`, are printed only if some text refers to them.
    """

    name: str
    title: str
    part: Literal["front", "body", "appendix"] = "body"
    view: object = None
    spare: Sequence[str] = ()


@dataclass(frozen=True)
class Content:
    """A report, short of its rendering. `kind`, `cover` and `notices` go on the cover."""

    kind: str
    folder: Path
    sections: Sequence[ReportSection]
    variables: Mapping[str, object] = field(default_factory=dict)
    cover: Mapping[str, str] = field(default_factory=dict)
    notices: Sequence[str] = ()
