"""Tells whether a build is current, by the checksums of what went in and came out.

The jobs write this record themselves, so it stays true whatever Snakemake chose to run.
recording.py has their side of it.
"""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from keycomp.core.files import is_held_open, write_file
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem
from keycomp.pipeline import inventory, software
from keycomp.pipeline.inventory import Sums, sums
from keycomp.pipeline.locks import is_inside_build
from keycomp.pipeline.paths import state_file

_NOTICE = """\
The files in this folder are out of date: a later build failed or has not finished.
Do not circulate them. Run the build again to see why. This note goes when it succeeds.
"""


@dataclass(frozen=True)
class BuildRecord:
    """What a build read and wrote. Its first job fills in the first three fields."""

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


def write_record(study: Study, record: BuildRecord) -> None:
    write_file(_path(study), json.dumps(asdict(record), indent=1))


def notice(study: Study) -> Path:
    """Return the file that warns of an old report. It names nobody, as a study may be coded."""
    return study.reports / "OUT-OF-DATE.txt"


def why_tables_stale(study: Study) -> str:
    """Say why the tables, figures and workbook are out of date, or return "" if they are not."""
    record = read_record(study)
    if not record.tables:
        return "its build has not finished"
    if record.software != software.numbers_digest():
        return "keycomp or a package it uses has changed"
    now = sums(study, inventory.data(study) + inventory.tables(study))
    return first_change(record.data | record.tables, now)


def why_stale(study: Study) -> str:
    """Say why any output is out of date, or return "" if none is."""
    return why_tables_stale(study) or why_report_stale(study)


def why_report_stale(study: Study) -> str:
    """Say why the report is out of date even if the tables are not, or return ""."""
    record = read_record(study)
    if notice(study).exists():
        return "its build has not finished"
    if record.templates != software.templates_digest():
        return "keycomp's templates have changed"
    now = sums(study, inventory.prose(study) + inventory.report(study))
    return first_change(record.prose | record.report, now)


def is_report_disturbed(study: Study) -> bool:
    """Tell whether the report's files are not those that its last finished build wrote."""
    recorded = read_record(study).report
    return bool(recorded) and recorded != sums(study, inventory.report(study))


def why_refused(study: Study) -> str:
    """Say why no job of the study may start, or return "" if they may."""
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
        fix = "Run `keycomp build`, then try again."
        if is_inside_build(study.project):
            fix = f"Give the rule that runs this command the input reports/{study.name}/report.pdf."
        raise InputError(Problem(Place(f"data/raw/{study.name}"), found, fix))


def refuse_if_rebuilt(study: Study, record: BuildRecord) -> None:
    """Stop a command if a build has started since the command read this record."""
    if read_record(study) != record:
        refuse_if("a build has changed its files meanwhile", study)


def first_change(then: Sums, now: Sums) -> str:
    """Name the first file whose checksum differs, or return "" if there is none."""
    for name in then | now:
        if then.get(name) != now.get(name):
            if name not in then:
                return f"{name} is new"
            return f"{name} has changed" if now.get(name) else f"{name} is missing"
    return ""


def post_notice(study: Study) -> None:
    """Mark the study's documents as out of date, if it has any."""
    if inventory.has_documents(study):
        write_file(notice(study), _NOTICE)


def _path(study: Study) -> Path:
    return study.project / state_file("build.json", study.name)
