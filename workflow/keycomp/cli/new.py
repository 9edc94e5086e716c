"""Start a study: from the submissions that you have, or with placeholders that build at once."""

import sys
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from keycomp.comparison.forms.designs import DESIGNS
from keycomp.core.problems import Problems


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the name of the new folder under data/raw/")
    start = parser.add_mutually_exclusive_group()
    start.add_argument(
        "--from",
        dest="files",
        nargs="+",
        type=Path,
        metavar="FILES",
        help="submissions, or their folder: they are copied, and the settings guessed from them",
    )
    start.add_argument(
        "--design",
        choices=DESIGNS,
        metavar="NAME",
        help=f"only the settings that a design needs: {', '.join(DESIGNS)}",
    )


def run(options: Namespace) -> int:
    from keycomp.pipeline.project import add_snakefile

    if options.files:
        _from_files(options.id, options.files)
    else:
        _with_placeholders(options.id, options.design)
    add_snakefile(Path())
    return 0


def _with_placeholders(name: str, design: str | None) -> None:
    from keycomp.comparison.forms.scaffold import create_study, with_placeholders

    study = create_study(Path(), name, with_placeholders(name, design))
    print(f"Created {study.raw.as_posix()}/ with simulated placeholders for its submissions.")
    print("Run `keycomp build` to see its report. Its README.md says how to make it yours.")


def _from_files(name: str, arguments: list[Path]) -> None:
    from keycomp.comparison.forms.from_files import gather, guessed_settings, guesses
    from keycomp.comparison.forms.scaffold import create_study
    from keycomp.comparison.inputs.guessing.survey import survey
    from keycomp.core.layout import COMPARISON_FILE

    tables, others = gather(arguments, Path())
    found = survey(tables.values())
    copies = {f"submissions/{file}": path.read_bytes() for file, path in tables.items()}
    plain = guessed_settings(name, replace(found, form=""))
    problems = _tried(name, {COMPARISON_FILE: plain, **copies})
    if found.form and problems.errors:
        problems = _tried(name, {COMPARISON_FILE: f"{plain}{found.form}\n", **copies})
    else:
        found = replace(found, form="")
    study = create_study(Path(), name, {COMPARISON_FILE: guessed_settings(name, found), **copies})
    print(f"Copied the submissions to {study.raw.as_posix()}/submissions/.")
    if others:
        print(f"These are no tables and were not copied: {', '.join(others)}.")
    print(f"Check these guesses in {study.settings_file.as_posix()}:\n")
    print(textwrap.indent(guesses(found), "    "))
    if found.rivals:
        print(f"keycomp cannot tell which column is the value. It could also be {found.rivals[0]}.")
    if found.form:
        print("The files have a layout of their own. Check the `form` at the end of the settings,")
        print('and remove the "# " before its lines.')
    for problem in problems:
        print(problem, file=sys.stderr)
    if problems.errors:
        print("The guesses do not fit all files, so the study cannot be built yet.")
        print("Mend the errors above in the settings. `keycomp check` lists what is left.")
    else:
        print("Then `keycomp build` makes a Draft A.")


def _tried(name: str, contents: Mapping[str, str | bytes]) -> Problems:
    """Return what `keycomp check` would find in a study of these files."""
    from keycomp.comparison.forms.scaffold import create_study
    from keycomp.pipeline.check import check_study

    with TemporaryDirectory() as folder:
        return check_study(create_study(Path(folder), name, contents))
