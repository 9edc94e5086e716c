"""Makes pandoc count the items of a numbered list as Word and LibreOffice do.

A Word file gives each item a `num`, which refers to a definition. Items with one definition count
on, unless their `num` restarts the count. LibreOffice gives the first item of a list its own `num`.
pandoc counts each `num` by itself, and would read such a list as 1, 1, 2.
"""

import re
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_ITEM = re.compile(rb'(<w:ilvl w:val="(\d+)"\s*/>\s*<w:numId w:val=")(\d+)')


def with_lists_joined(docx: bytes) -> bytes:
    """Return the file with one `num` for all the items that count on from one another."""
    with ZipFile(BytesIO(docx)) as zipped:
        parts = {name: zipped.read(name) for name in zipped.namelist()}
    if not {"word/numbering.xml", "word/document.xml"} <= parts.keys():
        return docx
    numbering = ElementTree.fromstring(parts["word/numbering.xml"])
    nums = {num.get(f"{_W}numId"): num for num in numbering.iter(f"{_W}num")}
    counting: dict[tuple[str | None, str], bytes] = {}

    def joined(item: re.Match[bytes]) -> bytes:
        level, num = item[2].decode(), nums.get(item[3].decode())
        if num is None or (definition := num.find(f"{_W}abstractNumId")) is None:
            return item[0]
        key = definition.get(f"{_W}val"), level
        if num.find(f"{_W}lvlOverride[@{_W}ilvl='{level}']/{_W}startOverride") is not None:
            counting[key] = item[3]
        return item[1] + counting.setdefault(key, item[3])

    parts["word/document.xml"] = _ITEM.sub(joined, parts["word/document.xml"])
    with ZipFile(result := BytesIO(), "w") as zipped:
        for name, content in parts.items():
            zipped.writestr(name, content)
    return result.getvalue()
