"""Start a study that builds at once."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from keycomp.comparison.forms.designs import DESIGNS


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the name of the new folder under data/raw/")
    parser.add_argument(
        "--design",
        choices=DESIGNS,
        metavar="NAME",
        help=f"only the settings that a design needs: {', '.join(DESIGNS)}",
    )


def run(options: Namespace) -> int:
    from keycomp.comparison.forms.scaffold import create_study, with_placeholders
    from keycomp.pipeline.project import add_snakefile

    study = create_study(Path(), options.id, with_placeholders(options.id, options.design))
    add_snakefile(Path())
    print(f"Created {study.raw.as_posix()}/ with simulated placeholders for its submissions.")
    print("Run `keycomp build` to see its report. Its README.md says how to make it yours.")
    return 0
