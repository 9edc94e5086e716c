"""Build the reports that are out of date."""

import argparse
import sys
from pathlib import Path

from keycomp.core.layout import chosen_studies


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "project",
        metavar="PROJECT",
        nargs="?",
        type=Path,
        default=Path(),
        help="the folder that has data/raw/ (default: this one)",
    )
    parser.add_argument(
        "--study", metavar="ID", action="append", help="build only this study; may be repeated"
    )
    parser.add_argument(
        "--cores", metavar="N", type=_cores, help="how many jobs may run at once (default: all)"
    )


def run(options: argparse.Namespace) -> int:
    from keycomp.pipeline.build import build
    from keycomp.pipeline.leftovers import mark_orphans

    orphans = list(mark_orphans(options.project))
    current = build(chosen_studies(options.project, options.study), options.cores)
    for warning in orphans:
        print(warning, file=sys.stderr)
    return 0 if current else 1


def _cores(text: str) -> int | None:
    if text == "all":
        return None
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number from 1 up, or 'all'")
    return int(text)
