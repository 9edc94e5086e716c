"""Write for each laboratory a sheet of its own data as read, into reports/ID/confirm/."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from keycomp.core.filenames import file_names
from keycomp.core.files import write_file
from keycomp.core.problems import Problems


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder under data/raw/")


def run(options: Namespace) -> int:
    from keycomp.comparison.report.confirmation import Submissions
    from keycomp.pipeline.kinds import find_comparison
    from keycomp.report.assets import Assets
    from keycomp.report.output import pdf_of

    study, problems = find_comparison(Path(), options.id, "participants"), Problems()
    submissions = Submissions(study, problems)
    for lab, name in file_names(submissions.labs, ".pdf").items():
        path, assets = study.reports / "confirm" / name, Assets()
        if page := submissions.page(lab, assets):
            write_file(path, pdf_of(page, assets, problems))
            print(path.as_posix())
        else:
            path.unlink(missing_ok=True)  # from before it withdrew
    for warning in problems.warnings:
        print(warning, file=sys.stderr)
    print("Send each sheet to its own laboratory alone. Do not circulate this folder.")
    return 0
