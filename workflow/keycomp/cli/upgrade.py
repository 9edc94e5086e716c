"""Rewrite a study's settings in the present format, with the same numbers."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from keycomp.core.layout import find_study


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder under data/raw/")


def run(options: Namespace) -> int:
    from keycomp.core.settings import FORMAT
    from keycomp.pipeline.kinds import kind_of
    from keycomp.reading.upgrade import upgrade_settings

    study = find_study(Path(), options.id)
    file = study.settings_file
    written = upgrade_settings(file, kind_of(study).model())
    if written is None:
        print(f"{file.as_posix()} is in format {FORMAT} already.")
        return 0
    print(f"{file.as_posix()} is now in format {FORMAT}, and gives the same numbers.")
    if written:
        print("It spells out these defaults of format 1. Remove one to take the present default.")
        print(*(f"    {setting}" for setting in written), sep="\n")
    return 0
