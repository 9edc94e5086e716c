"""Bring the co-authors' edits of report.docx back into the study's text/."""

import argparse
from functools import partial
from pathlib import Path

from keycomp.cli.export import todays_export, word_extra
from keycomp.core.layout import find_study


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder in data/raw/")
    parser.add_argument("file", metavar="FILE.docx", type=Path, help="the edited file")


def run(options: argparse.Namespace) -> int:
    study = find_study(Path.cwd(), options.id)
    with word_extra():
        from keycomp.report.word.importing import import_edits
    print(import_edits(study, options.file, partial(todays_export, study)))
    return 0
