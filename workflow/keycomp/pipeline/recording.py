"""How the jobs write the build record.

Each job leaves a receipt, which holds the checksums of the bytes that it wrote. The last job
completes the record from the receipts. So a file that anybody else has written or put back, such
as an old report that Snakemake restored, is never recorded as current.
"""

import json
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from keycomp.core.files import noting_writes, write_file
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem
from keycomp.pipeline import inventory, software
from keycomp.pipeline.freshness import (
    BuildRecord,
    first_change,
    notice,
    post_notice,
    read_record,
    write_record,
)
from keycomp.pipeline.inventory import Sums, last_written, sums
from keycomp.pipeline.kinds import kind_of
from keycomp.pipeline.paths import drawn_file, state_file


def recorded(study: Study, stage: str) -> AbstractContextManager[None]:
    """Return the context in which the job of a stage must run."""
    return _last_stage(study) if stage == "render_report" else _earlier_stage(study, stage)


@contextmanager
def _earlier_stage(study: Study, stage: str) -> Iterator[None]:
    if stage == kind_of(study).TABLES.stages[0]:
        _start_anew(study)
    receipt = study.project / state_file(f"{stage}.receipt", study.name)
    receipt.unlink(missing_ok=True)
    with noting_writes() as written:
        yield
    outputs = (path for path in written if inventory.is_output(study, path))
    write_file(
        receipt, json.dumps({inventory.name_of(study, path): written[path] for path in outputs})
    )


def _start_anew(study: Study) -> None:
    """Record what the build starts from, and delete the tables and figures of the last one.

    Snakemake deletes a rule's outputs only as that rule starts. So it would leave the tables of a
    stage that no longer applies, and after a failure it would leave old tables beside new ones.
    """
    write_record(study, BuildRecord())
    post_notice(study)
    (study.project / drawn_file(study.name)).unlink(missing_ok=True)
    # The folders themselves stay, and keep their permissions.
    for path in [*_receipts(study), *study.processed.glob("*"), *study.figures.glob("*")]:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    data = inventory.data(study)
    written = last_written(data)
    write_record(study, BuildRecord(software.numbers_digest(), sums(study, data), written))


@contextmanager
def _last_stage(study: Study) -> Iterator[None]:
    """Complete the record after the report is written, unless files have changed meanwhile."""
    post_notice(study)
    record = read_record(study)
    # After a change of prose, the tables are those that an earlier build recorded.
    tables = record.tables or _receipted(study)
    templates = software.templates_digest()
    inputs_written = last_written(inventory.prose(study) + inventory.data(study))
    prose = sums(study, inventory.prose(study))
    _check_tables(study, tables)
    with noting_writes() as written:
        yield
    _check_tables(study, tables)
    data = inventory.data(study)
    undisturbed = (
        inputs_written == last_written(inventory.prose(study) + data)
        and record.data == sums(study, data)
        # An input that was changed and put back may have been read in between.
        and (bool(record.tables) or record.data_written == last_written(data))
    )
    if not undisturbed:
        raise _disturbed(study, "The study's files changed during the build.")
    completed = replace(
        record,
        templates=templates,
        prose=prose,
        tables=tables,
        report={inventory.name_of(study, path): written[path] for path in inventory.report(study)},
        system=software.system_libraries(),
    )
    write_record(study, completed)
    notice(study).unlink(missing_ok=True)


def _check_tables(study: Study, receipted: Sums) -> None:
    """Refuse unless every stage has run, and the files are just those that the stages wrote."""
    kind = kind_of(study)
    planned = (name for stage in inventory.stages(study) for name in inventory.made_by(kind, stage))
    found = sums(study, inventory.tables(study))
    expected = {inventory.name_of(study, study.processed / name): "planned" for name in planned}
    if change := first_change(expected | receipted, found):
        raise _disturbed(study, f"The study's files changed during the build: {change}.")


def _disturbed(study: Study, found: str) -> InputError:
    return InputError(Problem(Place(f"data/raw/{study.name}"), found, "Build again."))


def _receipts(study: Study) -> list[Path]:
    return sorted((study.project / state_file("", study.name)).glob("*.receipt"))


def _receipted(study: Study) -> Sums:
    """Return the checksums of all that the jobs since the first stage have written."""
    found: Sums = {}
    for path in _receipts(study):
        with suppress(ValueError, TypeError):  # The files of a damaged receipt count as foreign.
            found |= json.loads(path.read_bytes())
    return found
