"""Write for each laboratory a sheet of its own data as read, into reports/ID/confirm/."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from keycomp.core.filenames import file_names
from keycomp.core.files import csv_rows, sha256, write_file
from keycomp.core.layout import Study
from keycomp.core.problems import Place, Problems


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder under data/raw/")


def run(options: Namespace) -> int:
    import pandas as pd

    from keycomp.comparison.report.confirmation import Submissions
    from keycomp.core.tables import write_table
    from keycomp.pipeline.kinds import find_comparison
    from keycomp.report.assets import Assets
    from keycomp.report.output import pdf_of

    study, problems = find_comparison(Path(), options.id, "participants"), Problems()
    # The old sheets go first, so that none is left if a submission is refused.
    _remove_old_sheets(study)
    submissions, written = Submissions(study, problems), []
    for lab, name in file_names(submissions.labs, ".pdf").items():
        path, assets = _folder(study) / name, Assets()
        if page := submissions.page(lab, assets):
            write_file(path, pdf_of(page, assets, problems))
            files = ", ".join(submissions.files_of(lab))
            written.append({"lab": lab, "sheet": name, "files": files, "sha256": sha256(path)})
            write_table(_register(study), pd.DataFrame(written))
            print(f"{path.as_posix()} is for {lab}, from {files}")
        else:
            path.unlink(missing_ok=True)  # It is from before the laboratory withdrew.
    _warn_of_other_sheets(study, {sheet["sheet"] for sheet in written}, problems)
    for warning in problems.warnings:
        print(warning, file=sys.stderr)
    print("Send each sheet to its own laboratory alone. Do not circulate this folder.")
    return 0


def _folder(study: Study) -> Path:
    return study.reports / "confirm"


def _register(study: Study) -> Path:
    """Return the pilot's list of which sheet is whose. It names all, so it is not beside them."""
    return study.private / "confirm.csv"


def _remove_old_sheets(study: Study) -> None:
    """Remove the files that an earlier run wrote. One that was signed since then is kept."""
    ours = {(row.get("sheet"), row.get("sha256")) for row in csv_rows(_register(study))}
    for path in _folder(study).glob("*.pdf"):
        if (path.name, sha256(path)) in ours:
            path.unlink()
    _register(study).unlink(missing_ok=True)


def _warn_of_other_sheets(study: Study, current: set[str], problems: Problems) -> None:
    for path in sorted(_folder(study).glob("*.pdf")):
        if path.name not in current:
            found = "This file is left over. It may hold old data, or that of another laboratory."
            problems.warn(Place(path.as_posix()), found, "Do not send it. Move or delete it.")
