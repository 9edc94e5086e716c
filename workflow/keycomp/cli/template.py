"""Write a blank submission workbook for each participant, into templates/ID/."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from keycomp.core.files import write_file
from keycomp.core.problems import Place, Problems


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder under data/raw/")
    for name, example in (("sensor", "S1 S2"), ("direction", "up down"), ("cycle", "1 2 3")):
        parser.add_argument(
            f"--{name}s",
            nargs="+",
            default=[],
            metavar="NAME",
            help=f"such as {example} (default: those of the submissions so far)",
        )


def run(options: Namespace) -> int:
    from keycomp.comparison.config.comparison import Comparison
    from keycomp.comparison.forms.template import workbook
    from keycomp.comparison.forms.template_rows import blank_rows
    from keycomp.comparison.inputs.submissions import read_submissions
    from keycomp.core.filenames import file_names
    from keycomp.pipeline.kinds import find_comparison
    from keycomp.reading.settings import load_settings

    study = find_comparison(Path(), options.id, "participants")
    config = load_settings(study.settings_file, Comparison)
    unread = Problems()
    submitted = read_submissions(study, config, unread)
    if unread.errors and study.inputs("submissions"):
        print("warning: Some submissions cannot be read; see `keycomp check`.", file=sys.stderr)

    given = {"sensor": options.sensors, "direction": options.directions, "cycle": options.cycles}
    rows = blank_rows(config, submitted[~submitted["superseded"]], given)
    problems = Problems()
    for lab, name in file_names(rows, ".xlsx").items():
        path = Path("templates", study.name, name)
        content = workbook(config, lab, rows[lab])
        if path.exists() and path.read_bytes() != content:
            found = "This file differs from the new template and may be filled in, so it is kept."
            problems.error(Place(path.as_posix()), found, "Move or delete it to get a new one.")
        else:
            write_file(path, content)
            print(path.as_posix())
    problems.raise_errors()
    return 0
