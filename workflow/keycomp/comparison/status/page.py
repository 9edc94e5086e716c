"""The pilot's status page, as one HTML file that loads nothing."""

from dataclasses import dataclass, field
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from keycomp.comparison.status.chart import stability_charts
from keycomp.comparison.status.grids import SheetGrid, sheet_grid
from keycomp.comparison.status.overview import CirculationStatus
from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.problems import Problem, Problems
from keycomp.report.wording import count

# A browser lays out every cell of an open grid, so only so many are open at first.
_CELLS_OPEN = 5_000


@dataclass
class FileSection:
    """One submitted file with its messages and its sheets."""

    name: str
    problems: list[Problem] = field(default_factory=list)
    sheets: list[SheetGrid] = field(default_factory=list)
    is_open: bool = False

    @property
    def messages(self) -> list[Problem]:
        """Return the problems as `keycomp check` lists them, with those that are alike merged."""
        merged = Problems()
        merged.extend(self.problems)
        return list(merged)

    def number_of(self, severity: str) -> int:
        return sum(problem.severity == severity for problem in self.problems)


def write_page(study: Study, status: CirculationStatus) -> Path:
    """Write pilot/ID/status.html, and return its path."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    charts, charts_left_out = stability_charts(status.config, status.rows_so_far)
    files = _file_sections(study, status)
    names = {file.name for file in files}
    page = environment.get_template("status.html").render(
        status=status,
        config=status.config,
        charts=charts,
        charts_left_out=charts_left_out,
        files=files,
        other_problems=[p for p in status.problems if p.place.file not in names],
        count=count,
    )
    # The project may have no .gitignore of its own, so the folder brings one.
    write_file(study.private / ".gitignore", "*\n")
    write_file(path := study.private / "status.html", page.encode(errors="replace"))
    return path


def _file_sections(study: Study, status: CirculationStatus) -> list[FileSection]:
    files = {name: FileSection(name) for name in study.inputs("submissions")}
    for record in status.records:
        files.setdefault(record.file, FileSection(record.file))
        files[record.file].sheets += [
            sheet_grid(own) for own in record.whole_sheets if own.grid.rows
        ]
    for problem in (problem for problem in status.problems if problem.place.file in files):
        files[problem.place.file].problems.append(problem)
    cells = 0
    for file in (file for file in files.values() if file.number_of("error")):
        cells += sum(sheet.counts.total() for sheet in file.sheets)
        file.is_open = cells <= _CELLS_OPEN
    return list(files.values())
