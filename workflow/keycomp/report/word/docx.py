"""Runs pandoc, with our styles and with the draft's marks at the foot of every page."""

import subprocess
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile, ZipInfo

import pypandoc
from markupsafe import Markup

from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.report.templating import TEMPLATES
from keycomp.report.word.page import Page

_PLACE = Place("report.docx")
# Where each part of pandoc's model document is told of the footer.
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


def to_docx(html: str, problems: Problems) -> bytes:
    page = Page(html, problems)
    with TemporaryDirectory() as folder:
        model = Path(folder, "model.docx")
        model.write_bytes(_model(page, problems))
        # In its sandbox, pandoc fetches nothing and has no clock.
        options = ["--sandbox", "--from=html", "--to=docx", f"--reference-doc={model}", "-o", "-"]
        return _pandoc(options, problems, page.html())


def is_edited(path: Path) -> bool:
    """Whether someone has saved the file since it was exported. That gives it a date."""
    try:
        with ZipFile(path) as zipped:
            return b"1970-01-01T00:00:00Z</dcterms:modified>" not in zipped.read(
                "docProps/core.xml"
            )
    except (BadZipFile, KeyError):
        return True


def _model(page: Page, problems: Problems) -> bytes:
    """The document from which pandoc takes the styles, the size of a page and the footer."""
    default = _pandoc(["--print-default-data-file=reference.docx"], problems)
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


def _pandoc(options: list[str], problems: Problems, text: str = "") -> bytes:
    done = subprocess.run(
        [pypandoc.get_pandoc_path(), *options], input=text.encode(), capture_output=True
    )
    said = " ".join(done.stderr.decode(errors="replace").split())[:300]
    if done.returncode:
        fix = "Install keycomp[word] again."
        raise InputError(Problem(_PLACE, f"pandoc has failed: {said}", fix))
    if said:
        problems.warn(_PLACE, f"pandoc says: {said}", "Compare that part with report.pdf.")
    return done.stdout
