"""Start a study that builds at once."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the name of the new folder under data/raw/")


def run(options: Namespace) -> int:
    from keycomp.comparison.forms.scaffold import create_study

    study = create_study(Path(), options.id)
    print(f"Created {study.raw.as_posix()}/ with simulated placeholders for its submissions.")
    print("Run `keycomp build` to see its report. Its README.md says how to make it yours.")
    return 0
