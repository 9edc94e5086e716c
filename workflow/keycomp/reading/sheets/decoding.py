"""The bytes of a text file, turned into text."""

import re
from math import inf

from charset_normalizer import from_bytes
from charset_normalizer.utils import iana_name

from keycomp.core.problems import Place, Problems
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.sheets.cell import quote
from keycomp.reading.sheets.grid import UnreadableError, tidy

# Signs that another code page would turn into no number or unit, so they need no warning.
_BEYOND_SIGNS = re.compile(r"[^\x00-\x7f°µ±×·²³‰–—‘’“”\xa0]")
_SAVE_AS_UTF_8 = "If its text is garbled, save it as CSV UTF-8, or name its encoding."
_NAME_CODE_PAGE = settle(
    "If its text is garbled, name its code page, such as cp1251 or shift_jis:", encoding=FILL_IN
)
NO_TABLE = (
    "This is no table of text and no workbook, whatever its name says.",
    "Open it in a spreadsheet program and save it as .xlsx or CSV.",
)


def decode(content: bytes, code_page: str | None, place: Place, problems: Problems) -> str:
    """Return the text under the first encoding that the bytes are valid in."""
    legacy = iana_name((code_page or "cp1252").replace(" ", "_"), strict=False)
    order = ["utf_8", "utf_32", "utf_16", legacy, "utf_16_le", "utf_16_be"]
    # The library would rank the encodings by how much each looks like prose, and a table does not.
    matches = from_bytes(content, cp_isolation=order, threshold=inf, preemptive_behaviour=False)
    # A submatch need not have the text of its match: the library compares only their hashes, and
    # Western European text has the same hash as its bytes read as UTF-16.
    texts = {each.encoding: str(each) for match in matches for each in (match, *match.submatch)}
    valid = [name for name in order if name in texts]
    if not (encoding := next((name for name in valid if _is_text(texts[name], name)), None)):
        if b"\0" in content:
            raise UnreadableError(*NO_TABLE)
        found = f"The file is neither Unicode nor {legacy} text."
        raise UnreadableError(found, _SAVE_AS_UTF_8, remedy=_NAME_CODE_PAGE)
    text = texts[encoding]
    if encoding == legacy and not code_page and (letter := _BEYOND_SIGNS.search(text)):
        near = text[max(letter.start() - 20, 0) : letter.end() + 20]
        sample = tidy(next(line for line in near.split("\n") if letter[0] in line))
        found = f"The file is not Unicode. Read as Western European, it has {quote(sample)}."
        problems.warn(place, found, _SAVE_AS_UTF_8, remedy=_NAME_CODE_PAGE)
    return text


def _is_text(text: str, encoding: str) -> bool:
    """Tell whether the bytes, read in this encoding, can be a table."""
    # Nearly any bytes are valid UTF-16, but only the right reading has lines or delimiters.
    is_unmarked = encoding in ("utf_16_le", "utf_16_be")
    return "\0" not in text and (not is_unmarked or any(sign in text for sign in "\r\n,;\t"))
