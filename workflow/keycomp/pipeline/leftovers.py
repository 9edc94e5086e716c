"""What is left in reports/ that no rule looks after."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.pipeline import inventory
from keycomp.pipeline.freshness import notice
from keycomp.pipeline.paths import state_file

_ORPHAN = """\
The files in this folder are out of date: their study is gone from data/raw/.
It was renamed or removed, and nothing keeps them current. Do not circulate them.
"""


def mark_orphans(project: Path) -> Iterator[str]:
    """Put a notice beside each report whose study is gone, and give a line for the terminal."""
    for folder in sorted(project.glob("reports/*/")):
        study = Study(project, folder.name)
        ours = study.processed.exists() or study.figures.exists()
        if ours and not study.raw.is_dir() and any(map(Path.exists, inventory.documents(study))):
            write_file(notice(study), _ORPHAN)
            yield (
                f"warning: reports/{study.name}/ is left over and out of date: "
                f"there is no study data/raw/{study.name}/. Delete it, or move it elsewhere."
            )


def html_without_pdf(study: Study) -> Path:
    """Where a job that cannot typeset keeps its page, as Snakemake undoes a failed job's files."""
    return study.project / state_file("report.html", study.name)


def tidy(study: Study) -> None:
    """After Snakemake has run, or has deleted the outputs."""
    with suppress(OSError):
        html_without_pdf(study).replace(study.reports / "report.html")
    for folder in (study.figures, study.processed / "notes"):
        (folder / ".snakemake_timestamp").unlink(missing_ok=True)
    if not any(map(Path.exists, inventory.documents(study))):
        notice(study).unlink(missing_ok=True)
    for folder in (study.processed, study.reports):
        with suppress(OSError):
            folder.rmdir()
