"""Looks after the files in reports/ that no rule does."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from keycomp.core.files import write_file
from keycomp.core.layout import Study, is_clutter
from keycomp.core.problems import InputError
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
        if ours and not study.raw.is_dir() and inventory.has_documents(study):
            write_file(notice(study), _ORPHAN)
            yield (
                f"warning: reports/{study.name}/ is left over and out of date: "
                f"there is no study data/raw/{study.name}/. Delete it, or move it elsewhere."
            )


def html_without_pdf(study: Study) -> Path:
    """Return where a job that cannot make the PDF keeps its page.

    In reports/, Snakemake would replace the page of a failed job by the old one.
    """
    return study.project / state_file("report.html", study.name)


def clear_after_a_kill(study: Study) -> None:
    """Delete the unfinished documents that a killed job may have left."""
    html_without_pdf(study).unlink(missing_ok=True)
    for document in inventory.documents(study):
        for partial in study.reports.glob(f".{document.name}.*.partial"):
            partial.unlink(missing_ok=True)


def tidy(study: Study) -> None:
    """Put a page without a PDF in its place, and delete what Snakemake or a killed job left."""
    if html_without_pdf(study).exists():
        with suppress(OSError, InputError):
            write_file(study.reports / "report.html", html_without_pdf(study).read_bytes())
    clear_after_a_kill(study)
    for folder in (study.figures, study.processed / "notes"):
        (folder / ".snakemake_timestamp").unlink(missing_ok=True)


def after_deletion(study: Study) -> Iterator[str]:
    """Finish `--delete-all-output`, and give a line for the terminal if any files are left.

    No rule makes the Word file or the confirmation sheets, and people may have written in them.
    So they stay, and so does any notice that they are out of date.
    """
    paths = (path for path in sorted(study.reports.glob("*")) if path != notice(study))
    if left := [path.name for path in paths if not is_clutter(path.name)]:
        yield (
            f"warning: reports/{study.name}/ still holds {', '.join(left)}, which no rule makes. "
            "Delete by hand what you no longer need."
        )
    else:
        notice(study).unlink(missing_ok=True)
    for folder in (study.processed, study.reports):
        with suppress(OSError):
            folder.rmdir()
