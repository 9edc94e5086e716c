"""What a font does to the meaning of a text: m in Symbol is µ, and a raised 3 is a power."""

from typing import NamedTuple

from keycomp.core.problems import MINOR, SERIOUS
from keycomp.reading.sheets.cell import quote
from keycomp.reading.sheets.grid import Remark, tidy

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_LATIN = "abcdefghiklmnopqrstuwxyzDFGLPQSWXY´"
_GREEK = "αβχδεφγηικλμνοπθρστυωξψζΔΦΓΛΠΘΣΩΞΨ×"
_SYMBOL = str.maketrans(_LATIN, _GREEK)
# Word and LibreOffice store the Symbol font's letters in a private range.
_PRIVATE = {
    0xF000 + code: chr(code).translate(_SYMBOL) for code in (*range(32, 127), 176, 177, 180)
}

STRUCK = Remark(
    "This cell is struck out, and was read like the others.",
    "Delete it if it does not count.",
    SERIOUS,
)


class Font(NamedTuple):
    """Those properties of a font that bear on the meaning."""

    name: str = ""
    raised: bool = False
    struck: bool = False

    @property
    def is_symbol(self) -> bool:
        return self.name.strip("'").casefold() in ("symbol", "symbolmt", "symbol mt")

    def shows(self, text: str) -> str:
        """Return the text of a whole cell as this font shows it."""
        if self.is_symbol:
            text = text.translate(_SYMBOL)
        return text if text.isascii() else text.translate(_PRIVATE)

    def shows_part(self, text: str) -> str:
        """Return a part of a cell as shown. A raised or struck digit must not join a number."""
        text = self.shows(text.translate(_RAISED) if self.raised else text)
        return f"~{text}~" if self.struck and text.strip() else text


def comment(text: str) -> Remark:
    shown = quote(tidy(text[:200]))
    found = f"This cell has a comment, which was not read: {shown}."
    return Remark(found, "See that it changes no result.", MINOR, shown)
