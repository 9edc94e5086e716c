"""The receipt of a build: the checksums of what went in and came out.

The jobs write it themselves, so it stays true whatever Snakemake chose to run.
"""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem
from keycomp.pipeline import inventory, software
from keycomp.pipeline.inventory import Sums, last_written, sums
from keycomp.pipeline.plan import main_tables, state_file

_NOTICE = """\
The files in this folder are out of date: a later build failed or has not finished.
Do not circulate them. Run the build again to see why. This note goes when it succeeds.
"""


@dataclass(frozen=True)
class Receipt:
    """The first job fills in what it starts from, and the last job the rest."""

    software: str = ""
    data: Sums = field(default_factory=dict)
    data_written: str = ""
    templates: str = ""
    prose: Sums = field(default_factory=dict)
    tables: Sums = field(default_factory=dict)
    report: Sums = field(default_factory=dict)

    @property
    def files(self) -> Sums:
        return self.data | self.prose | self.tables | self.report


def read_receipt(study: Study) -> Receipt:
    try:
        return Receipt(**json.loads(_path(study).read_bytes()))
    except (OSError, ValueError, TypeError):
        return Receipt()


def notice(study: Study) -> Path:
    """The file that warns of an old report beside it. It names nobody, as a study may be coded."""
    return study.reports / "OUT-OF-DATE.txt"


def why_tables_stale(study: Study) -> str:
    """Why the tables, figures and workbook do not follow from today's inputs; "" if they do."""
    receipt = read_receipt(study)
    if not receipt.tables:
        return "its build has not finished"
    if receipt.software != software.numbers_digest():
        return "keycomp or a package it uses has changed"
    now = sums(study, inventory.data(study) + inventory.tables(study))
    return _first_change(receipt.data | receipt.tables, now)


def why_stale(study: Study) -> str:
    """Why any output does not follow from today's inputs; "" if all do."""
    return why_tables_stale(study) or why_report_stale(study)


def why_report_stale(study: Study) -> str:
    """Why the report is out of date even if the tables are not."""
    receipt = read_receipt(study)
    if notice(study).exists():
        return "its build has not finished"
    if receipt.templates != software.templates_digest():
        return "keycomp's templates have changed"
    now = sums(study, inventory.prose(study) + inventory.report(study))
    return _first_change(receipt.prose | receipt.report, now)


def refuse_if(reason: str, study: Study) -> None:
    """Stop a command that needs a current build, if there is a reason why this one is not."""
    if reason:
        found = f"This study is out of date: {reason}."
        place = Place(f"data/raw/{study.name}")
        raise InputError(Problem(place, found, "Run `keycomp build`, then try again."))


@contextmanager
def opening(study: Study) -> Iterator[None]:
    """Around a study's first stage: start from nothing, so that no old table is left over."""
    _path(study).unlink(missing_ok=True)
    _post_notice(study)
    for folder in (study.processed, study.figures):
        if folder.exists():
            shutil.rmtree(folder)
    data = inventory.data(study)
    written = last_written(data)
    _write(study, Receipt(software.numbers_digest(), sums(study, data), written))
    yield


@contextmanager
def signing(study: Study) -> Iterator[None]:
    """Around a study's last stage: complete the receipt, unless files changed meanwhile."""
    _post_notice(study)
    receipt = read_receipt(study)
    templates = software.templates_digest()
    written = last_written(inventory.prose(study) + inventory.data(study))
    prose = sums(study, inventory.prose(study))
    tables = sums(study, inventory.tables(study))
    yield
    data = inventory.data(study)
    undisturbed = (
        written == last_written(inventory.prose(study) + data)
        and receipt.data == sums(study, data)
        # After a change of prose, the tables are those that an earlier build signed for.
        and (
            receipt.tables == tables
            if receipt.tables
            else receipt.data_written == last_written(data)
        )
        and all((study.processed / f"{name}.csv").exists() for name in main_tables(study))
    )
    if not undisturbed:
        found = "The study's files changed during the build."
        raise InputError(Problem(Place(f"data/raw/{study.name}"), found, "Build again."))
    report = sums(study, inventory.report(study))
    _write(study, replace(receipt, templates=templates, prose=prose, tables=tables, report=report))
    notice(study).unlink(missing_ok=True)


def _first_change(then: Sums, now: Sums) -> str:
    for name in then | now:
        if then.get(name) != now.get(name):
            if name not in then:
                return f"{name} is new"
            return f"{name} has changed" if now.get(name) else f"{name} is missing"
    return ""


def _post_notice(study: Study) -> None:
    if any(path.exists() for path in [*inventory.report(study), study.reports / "results.xlsx"]):
        write_file(notice(study), _NOTICE)


def _path(study: Study) -> Path:
    return study.project / state_file("receipt.json", study.name)


def _write(study: Study, receipt: Receipt) -> None:
    write_file(_path(study), json.dumps(asdict(receipt), indent=1))
