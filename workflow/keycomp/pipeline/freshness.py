"""Whether a build is current, by the checksums of what went in and came out.

The jobs write this record themselves, so it stays true whatever Snakemake chose to run.
"""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from keycomp.core.files import is_held_open, write_file
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem
from keycomp.pipeline import inventory, software
from keycomp.pipeline.inventory import Sums, last_written, sums
from keycomp.pipeline.kinds import kind_of
from keycomp.pipeline.paths import state_file

_NOTICE = """\
The files in this folder are out of date: a later build failed or has not finished.
Do not circulate them. Run the build again to see why. This note goes when it succeeds.
"""


@dataclass(frozen=True)
class BuildRecord:
    """The first job fills in what it starts from, and the last job the rest."""

    software: str = ""
    data: Sums = field(default_factory=dict)
    data_written: str = ""
    templates: str = ""
    prose: Sums = field(default_factory=dict)
    tables: Sums = field(default_factory=dict)
    report: Sums = field(default_factory=dict)
    system: dict[str, str] = field(default_factory=dict)

    @property
    def files(self) -> Sums:
        return self.data | self.prose | self.tables | self.report


def read_record(study: Study) -> BuildRecord:
    try:
        return BuildRecord(**json.loads(_path(study).read_bytes()))
    except (OSError, ValueError, TypeError):
        return BuildRecord()


def notice(study: Study) -> Path:
    """The file that warns of an old report beside it. It names nobody, as a study may be coded."""
    return study.reports / "OUT-OF-DATE.txt"


def why_tables_stale(study: Study) -> str:
    """Why the tables, figures and workbook do not follow from today's inputs; "" if they do."""
    record = read_record(study)
    if not record.tables:
        return "its build has not finished"
    if record.software != software.numbers_digest():
        return "keycomp or a package it uses has changed"
    now = sums(study, inventory.data(study) + inventory.tables(study))
    return _first_change(record.data | record.tables, now)


def why_stale(study: Study) -> str:
    """Why any output does not follow from today's inputs; "" if all do."""
    return why_tables_stale(study) or why_report_stale(study)


def why_report_stale(study: Study) -> str:
    """Why the report is out of date even if the tables are not."""
    record = read_record(study)
    if notice(study).exists():
        return "its build has not finished"
    if record.templates != software.templates_digest():
        return "keycomp's templates have changed"
    now = sums(study, inventory.prose(study) + inventory.report(study))
    return _first_change(record.prose | record.report, now)


def why_refused(study: Study) -> str:
    """Why no job of the study may start; "" if they may."""
    if not inventory.has_usable_name(study):
        return "Rename its folder, without braces or invisible signs."
    replaced = inventory.report(study) if why_stale(study) else []
    replaced += inventory.tables(study) if why_tables_stale(study) else []
    for path in filter(is_held_open, replaced):
        name = path.relative_to(study.project).as_posix()
        return f"Another program has {name} open. Close it there, then build again."
    return ""


def refuse_if(reason: str, study: Study) -> None:
    """Stop a command that needs a current build, if there is a reason why this one is not."""
    if reason:
        found = f"This study is out of date: {reason}."
        place = Place(f"data/raw/{study.name}")
        raise InputError(Problem(place, found, "Run `keycomp build`, then try again."))


@contextmanager
def first_stage(study: Study) -> Iterator[None]:
    """Around a study's first stage: start from nothing, so that no old table is left over."""
    _path(study).unlink(missing_ok=True)
    post_notice(study)
    for folder in (study.processed, study.figures):
        if folder.exists():
            shutil.rmtree(folder)
    data = inventory.data(study)
    written = last_written(data)
    _write(study, BuildRecord(software.numbers_digest(), sums(study, data), written))
    yield


@contextmanager
def last_stage(study: Study) -> Iterator[None]:
    """Around a study's last stage: complete the record, unless files changed meanwhile."""
    post_notice(study)
    record = read_record(study)
    templates = software.templates_digest()
    written = last_written(inventory.prose(study) + inventory.data(study))
    prose = sums(study, inventory.prose(study))
    tables = sums(study, inventory.tables(study))
    yield
    data = inventory.data(study)
    kind = kind_of(study)
    planned = [name for stage in inventory.stages(study) for name in inventory.made_by(kind, stage)]
    undisturbed = (
        written == last_written(inventory.prose(study) + data)
        and record.data == sums(study, data)
        # After a change of prose, the tables are those that an earlier build recorded.
        and (
            record.tables == tables if record.tables else record.data_written == last_written(data)
        )
        and all((study.processed / name).exists() for name in planned)
    )
    if not undisturbed:
        found = "The study's files changed during the build."
        raise InputError(Problem(Place(f"data/raw/{study.name}"), found, "Build again."))
    report = sums(study, inventory.report(study))
    record = replace(record, system=software.system_libraries())
    _write(study, replace(record, templates=templates, prose=prose, tables=tables, report=report))
    notice(study).unlink(missing_ok=True)


def _first_change(then: Sums, now: Sums) -> str:
    for name in then | now:
        if then.get(name) != now.get(name):
            if name not in then:
                return f"{name} is new"
            return f"{name} has changed" if now.get(name) else f"{name} is missing"
    return ""


def post_notice(study: Study) -> None:
    if any(map(Path.exists, inventory.documents(study))):
        write_file(notice(study), _NOTICE)


def _path(study: Study) -> Path:
    return study.project / state_file("build.json", study.name)


def _write(study: Study, record: BuildRecord) -> None:
    write_file(_path(study), json.dumps(asdict(record), indent=1))
