"""List the errors and warnings that a build would give, without building."""

import argparse
import sys
from pathlib import Path

from keycomp.core.layout import chosen_studies
from keycomp.core.problems import Place, Problems


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "project", nargs="?", type=Path, default=Path(), metavar="PROJECT", help="has data/raw/"
    )
    parser.add_argument("--study", action="append", metavar="ID", help="only this; may be repeated")


def run(options: argparse.Namespace) -> int:
    from keycomp.archive.listing import list_changes
    from keycomp.pipeline.check import rehearse

    failed = False
    for study in chosen_studies(options.project, options.study):
        problems = rehearse(study, list_changes)
        for problem in problems:
            print(f"{study.name}: {problem}", file=sys.stderr)
        print(f"{study.name}: errors: {len(problems.errors)}, warnings: {len(problems.warnings)}")
        if _lacks_only_submissions(problems):
            print(
                f"{study.name}: The settings are in order, as far as they can be checked without "
                f"results. `keycomp status {study.name}` and `keycomp template {study.name}` "
                "work already."
            )
        failed |= bool(problems.errors)
    return int(failed)


def _lacks_only_submissions(problems: Problems) -> bool:
    """Return whether the only error is the empty folder, as it is before the circulation."""
    return [error.place for error in problems.errors] == [Place("submissions/")]
