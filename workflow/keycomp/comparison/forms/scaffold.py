"""A new study that builds at once."""

from collections.abc import Mapping
from pathlib import Path

from keycomp.comparison.forms.designs import DESIGNS
from keycomp.comparison.forms.placeholders import placeholders
from keycomp.comparison.forms.schema import json_schema
from keycomp.core.filenames import MAX_LENGTH, safe_name
from keycomp.core.files import atomic_folder, write_file
from keycomp.core.layout import COMPARISON_FILE, Study
from keycomp.core.problems import InputError, Place, Problem

_STARTER = Path(__file__).with_name("starter.yaml")
_README = """\
# {name}

The files `simulated-*.csv` are simulated placeholders from invented laboratories.

1. Delete the placeholders. Describe the comparison in `comparison.yaml`, without `simulated: true`.
2. `keycomp template {name}` writes a workbook for each participant to fill in.
3. Put the submissions into `submissions/`. `keycomp status {name}` shows how each was read.
4. `keycomp check` lists every problem in the inputs. `keycomp build` makes the report.
"""

_SETTINGS = """\
# yaml-language-server: $schema=.comparison.schema.json
#
# The design `{design}`: {about}.
# `keycomp check` lists every problem, and `keycomp build` makes the report.

format: 2
id: "{name}"
title: A comparison of placeholders
simulated: true  # Remove this once the placeholders are gone.
pilot: LAB-A
{settings}"""


def create_study(project: Path, name: str, contents: Mapping[str, str | bytes]) -> Study:
    """Write the folder data/raw/<name>/. If that fails, no part of it is left."""
    study = Study(project, name)
    _check_name(study)
    with atomic_folder(study.raw) as draft:
        # The schema is a hidden file, so that it does not count as an input of the study.
        write_file(draft / ".comparison.schema.json", json_schema())
        for relative, content in contents.items():
            write_file(draft / relative, content)
    return study


def _check_name(study: Study) -> None:
    place = Place(f"data/raw/{study.name}")
    safe = safe_name(study.name) or "my-comparison"
    if safe != study.name:
        fix = (
            f"Use up to {MAX_LENGTH} letters and digits, with dots, hyphens or underscores "
            f"between them, such as {safe}."
        )
        raise InputError(Problem(place, f"'{study.name}' cannot be a study's ID.", fix))
    for other in study.raw.parent.glob("*"):
        if other.name.casefold() == study.name.casefold():
            found = f"'{other.name}' exists already, and is left as it is."
            raise InputError(Problem(place, found, "Choose another ID."))


def with_placeholders(name: str, design: str | None) -> dict[str, str]:
    """Return the files of a new study. Without a design, comments show the usual settings."""
    chosen = DESIGNS[design or "loop"]
    settings = _SETTINGS.format(name=name, design=design, **vars(chosen))
    if not design:
        settings = _STARTER.read_text("utf-8").replace("STUDY-ID", name)
    texts = {COMPARISON_FILE: settings, "README.md": _README.format(name=name)}
    return texts | placeholders(chosen)
