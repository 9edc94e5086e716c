"""Records where each of the pilot's paragraphs comes from, so that an edit can find its way back.

`keycomp export` composes the report a second time with a `Trace`, which puts a mark before each of
the pilot's paragraphs and round whatever a placeholder prints. No circulated file has these marks.
"""

import re
from dataclasses import dataclass, field
from typing import Literal

from markupsafe import Markup

MARK = re.compile(r"<kc-origin (\d+)>|<kc-end>")

Span = tuple[int, int]
"""The positions in a file's text at which something starts and ends."""


@dataclass(frozen=True)
class Origin:
    """What a mark stands for.

    A paragraph, caption or footnote has its words at `words` in `file`. With its bullet or other
    syntax, it takes up `whole`. A `value` is printed for a placeholder. Other text that is not
    printed as it was `typed`, such as an equation or a concealed name, is `typeset`.
    """

    kind: Literal["paragraph", "caption", "note", "value", "typeset", "section", "lab"]
    file: str = ""
    words: Span = (0, 0)
    whole: Span = (0, 0)
    typed: str = ""
    # The name of a section, the key of the pilot's heading, or the label of a footnote.
    key: str = ""


@dataclass
class Trace:
    """The origins of one report. A trace that is not `active` leaves no marks."""

    active: bool = False
    origins: list[Origin] = field(default_factory=list)
    # The text of each prose file.
    files: dict[str, str] = field(default_factory=dict)
    # The file for each laboratory's prose, by the anchor of the laboratory's heading.
    labs: dict[str, str] = field(default_factory=dict)
    # The placeholder that prints each reference, such as {table:doe} for "Table 3".
    references: dict[str, str] = field(default_factory=dict)

    def mark(self, origin: Origin) -> Markup:
        """Return the mark that stands before a paragraph."""
        if not self.active:
            return Markup()
        self.origins.append(origin)
        return Markup(f"<kc-origin {len(self.origins) - 1}>")

    def enclose(self, html: str, typed: str, kind: Literal["value", "typeset"]) -> Markup:
        """Return the HTML between marks that say what was typed for it."""
        end = Markup("<kc-end>" if self.active else "")
        return self.mark(Origin(kind, typed=typed)) + html + end
