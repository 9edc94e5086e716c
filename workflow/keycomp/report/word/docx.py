"""Writes the Word file, with our styles and with the draft's marks at the foot of every page."""

import hashlib
import re
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile, ZipInfo

from markupsafe import Markup

from keycomp.core.problems import Place, Problem, Problems
from keycomp.report.templating import TEMPLATES
from keycomp.report.word.page import Page
from keycomp.report.word.pandoc import pandoc

# The stamp names one export. It is a property of the file and also a bookmark on its cover, since
# a program that saves the file may drop either.
STAMP = re.compile("keycomp_[0-9a-f]{16}")

_FAILURE = Problem(Place("report.docx"), "It cannot be written.", "Install keycomp[word] again.")
# Two parts of pandoc's model document must name the footer. Each entry goes before an end tag.
_FOOTER_ENTRIES = {
    "[Content_Types].xml": (
        "</Types>",
        '<Override PartName="/word/footer1.xml" ContentType="application/'
        'vnd.openxmlformats-officedocument.wordprocessingml.footer+xml"/>',
    ),
    "word/_rels/document.xml.rels": (
        "</Relationships>",
        '<Relationship Id="rId90" Target="footer1.xml" Type="http://schemas.openxmlformats.org/'
        'officeDocument/2006/relationships/footer"/>',
    ),
}


def to_docx(html: str, problems: Problems, pictures: bool = True) -> bytes:
    """Return the Word file of a report. Without `pictures`, each is a blank dot."""
    stamp = stamp_for(html)
    page = Page(html, problems, stamp, pictures)
    with TemporaryDirectory() as folder:
        model = Path(folder, "model.docx")
        model.write_bytes(_model(page, problems))
        # In its sandbox, pandoc fetches nothing and has no clock.
        options = ["--sandbox", "--from=html", "--to=docx", f"--reference-doc={model}", "-o", "-"]
        options.append(f"--metadata=export:{stamp}")
        return pandoc(options, page.html().encode(), _FAILURE, problems)


def stamp_for(html: str) -> str:
    return f"keycomp_{hashlib.sha256(html.encode()).hexdigest()[:16]}"


def _model(page: Page, problems: Problems) -> bytes:
    """Return the document from which pandoc takes the styles, the page's size and the footer."""
    default = pandoc(["--print-default-data-file=reference.docx"], b"", _FAILURE, problems)
    with ZipFile(BytesIO(default)) as zipped:
        parts = {name: zipped.read(name).decode() for name in zipped.namelist()}
    for name, (end, entry) in _FOOTER_ENTRIES.items():
        parts[name] = parts[name].replace(end, entry + end)
    for path in sorted((TEMPLATES / "word").iterdir()):
        parts[f"word/{path.name}"] = Markup(path.read_text("utf-8")).format(marks=page.marks)
    with ZipFile(model := BytesIO(), "w") as zipped:
        for name, text in parts.items():
            zipped.writestr(ZipInfo(name), text)  # without a date
    return model.getvalue()
