"""A new study that builds at once, with simulated placeholders for its submissions."""

import random
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from keycomp.core.filenames import MAX_LENGTH, safe_name
from keycomp.core.files import write_file
from keycomp.core.layout import COMPARISON_FILE, Study
from keycomp.core.problems import InputError, Place, Problem

_README = """\
# {name}

The files `submissions/simulated-*.csv` are simulated placeholders from invented laboratories.

1. Delete the placeholders. Describe the comparison in `comparison.yaml`, without `simulated: true`.
2. `keycomp template {name}` writes a workbook for each participant to fill in.
3. Put the submissions into `submissions/`.
4. `keycomp check` lists every problem in the inputs. `keycomp build` makes the report.
"""

# Each placeholder's standard uncertainty at 100 kPa, in Pa, and the dates of its runs.
_PLACEHOLDERS = {
    "LAB-A": (0.4, ["2025-01-13", "2025-05-12"]),
    "LAB-B": (0.6, ["2025-02-10"]),
    "LAB-C": (0.5, ["2025-03-10"]),
    "LAB-D": (0.9, ["2025-04-07"]),
}
_CORRECTIONS = {10: 1.2, 50: 2.0, 100: 3.1}  # Pa, by pressure in kPa


def create_study(project: Path, name: str) -> Study:
    """Write data/raw/<name>/, whole or not at all."""
    study = Study(project, name)
    _check_name(study)
    study.raw.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".new-", dir=study.raw.parent) as hidden:
        draft = Path(hidden, name)
        for relative, content in _contents(name).items():
            write_file(draft / relative, content)
        draft.rename(study.raw)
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


def _contents(name: str) -> dict[str, str]:
    package = files("keycomp.comparison.forms")
    settings = (package / "starter.yaml").read_text("utf-8")
    contents = {
        COMPARISON_FILE: settings.replace("STUDY-ID", name),
        # Hidden, so that it is no input of the study.
        ".comparison.schema.json": (package / "comparison.schema.json").read_text("utf-8"),
        "README.md": _README.format(name=name),
    }
    for lab, (u, dates) in _PLACEHOLDERS.items():
        contents[f"submissions/simulated-{lab}.csv"] = _placeholder(lab, u, dates)
    return contents


def _placeholder(lab: str, u_full_scale: float, dates: list[str]) -> str:
    generator = random.Random(lab)
    systematic = generator.gauss()
    lines = ["lab,date,pressure (kPa),value (Pa),u (Pa)"]
    for date in dates:
        for pressure, correction in _CORRECTIONS.items():
            u = u_full_scale * (0.4 + 0.006 * pressure)
            value = correction + u * (0.96 * systematic + 0.28 * generator.gauss())
            lines.append(f"{lab},{date},{pressure},{value:.2f},{u:.2f}")
    return "\n".join(lines) + "\n"
