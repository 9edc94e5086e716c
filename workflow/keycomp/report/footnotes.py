"""Numbers the footnotes of a report.

On paper a note floats to the foot of its page. A screen has no pages, so there the notes are listed
at the end of their section. The page holds both forms, and report.css shows one of them.
"""

import re
from collections.abc import Sequence
from itertools import count

from markupsafe import Markup

from keycomp.report.numbering import Chapter

NOTE = re.compile(r"<kc-note>(.*?)</kc-note>", re.DOTALL)
_CALL = (
    '<a class="call" href="#note-{0}" role="doc-noteref"><sup>{0}</sup></a>'
    '<span class="footnote" data-number="{0}"><sup>{0}</sup>\u00a0{1}</span>'
)
_LIST = '<div class="notes" role="doc-endnotes"><ol start="{}">\n{}</ol></div>\n'


def footnote(html: str) -> Markup:
    """Return a note as it stands in the text until it has its number."""
    return Markup("<kc-note>{}</kc-note>").format(html)


def number_footnotes(chapters: Sequence[Chapter]) -> None:
    """Number the notes through the whole report, and set them in the chapters' HTML."""
    counter = count(1)
    for chapter in chapters:
        html, items, numbers = str(chapter.html), "", []
        while note := NOTE.search(html):
            numbers.append(number := next(counter))
            html = html[: note.start()] + _CALL.format(number, note[1]) + html[note.end() :]
            items += f'<li id="note-{number}">{note[1]}</li>\n'
        if numbers:
            chapter.html = Markup(html + _LIST.format(numbers[0], items))
