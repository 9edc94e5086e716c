"""The pictures and fonts of a report. Nothing but these is ever loaded."""

import base64
import hashlib
import re
from xml.etree import ElementTree

_URL = re.compile("asset:[0-9a-f]{32}")
_IMAGE = re.compile(f'<img src="({_URL.pattern})"[^>]*>')


class Assets:
    """Files by a URL made from their content, so that no path of the machine enters a report."""

    def __init__(self) -> None:
        self.files: dict[str, tuple[bytes, str]] = {}
        self.drawings: dict[str, bytes] = {}
        self.names: dict[str, str] = {}
        self._inline: dict[str, str] = {}

    def add(self, content: bytes, media_type: str, name: str = "") -> str:
        """Register a file and return its URL. Messages call it by `name`."""
        url = f"asset:{hashlib.sha256(content).hexdigest()[:32]}"
        self.files[url] = content, media_type
        self.names[url] = name
        return url

    def add_drawing(self, svg: str, inline: bool = True) -> str:
        """Register one of our own figures or equations, and return its URL."""
        url = self.add(svg.encode(), "image/svg+xml")
        self.drawings[url] = svg.encode()
        if inline:
            self._inline[url] = svg
        return url

    def svg_text(self) -> str:
        """Return the characters that the SVG pictures need from the fonts."""
        pictures = (data for data, kind in self.files.values() if kind == "image/svg+xml")
        texts = (svg for svg in pictures if b"text" in svg)
        return "".join(text for svg in texts for text in ElementTree.fromstring(svg).itertext())

    def embed(self, html: str) -> str:
        """Make a page self-contained. Figures go inline, where a browser gives them its fonts."""
        html = _IMAGE.sub(lambda match: self._inline.get(match[1], match[0]), html)
        return _URL.sub(lambda match: self._data_url(match[0]), html)

    def _data_url(self, url: str) -> str:
        return data_url(*self.files[url]) if url in self.files else url


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
