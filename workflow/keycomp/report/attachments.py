"""What the PDF carries beside its pages, by the setting `attach`."""

import posixpath
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from keycomp.report.finished import csv_texts
from keycomp.report.wording import plural

if TYPE_CHECKING:
    from keycomp.report.source import ReportSource


@dataclass(frozen=True)
class Attachment:
    """A file to embed in the PDF: an input (`ReportSource`) or a result (`Data`)."""

    name: str
    content: bytes
    relationship: str


class Attachments:
    """The files of a PDF. Ask for them after composing it, which shows what prose was read."""

    def __init__(self, source: "ReportSource") -> None:
        self._source = source
        self._tables = [] if source.config.attach == "none" else source.names
        self._with_inputs = source.config.attach == "inputs" and not source.coded

    def files(self) -> list[Attachment]:
        source, inputs = self._source, self._inputs.items()
        files = [
            *(Attachment(f"results/{name}.csv", source.csv(name), "Data") for name in self._tables),
            *(Attachment(f"inputs/{name}", data, "Source") for name, data in inputs if data),
        ]
        for file in files:
            source.refuse_names(f"report.pdf, attachment {file.name}", csv_texts(file.content))
        return files

    def note(self) -> str:
        """Return the line that tells the pilot what was attached."""
        if not self._tables:
            return "attached to the PDF: nothing"
        said = f"attached to the PDF: {len(self._tables)} result tables"
        if not self._with_inputs:
            return f"{said}, and no input file"
        given = [name for name, data in self._inputs.items() if data]
        kept = [name for name in self._inputs if name not in given]
        files = plural(len(given), "input file")
        said += f", and {len(given)} {files} with all their cells and comments: {', '.join(given)}"
        return said + (f"; left out as possibly confidential: {', '.join(kept)}" if kept else "")

    @cached_property
    def _inputs(self) -> dict[str, bytes | None]:
        if not self._with_inputs:
            return {}
        source, study = self._source, self._source.study
        prose = (posixpath.normpath(name) for name in study.opened if name.startswith("text/"))
        read = {study.settings_file.name, *source.files_read(), *prose}
        names = (n for n in study.inputs() if n in read and not n.startswith("text/fonts/"))
        # Beside its tables, a zip may hold any file at all.
        return {n: None if n.lower().endswith(".zip") else source.input_file(n) for n in names}
