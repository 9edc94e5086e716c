"""The Snakefile and the profile with which `snakemake` builds a project outside the checkout."""

from pathlib import Path

import yaml

from keycomp.core.files import write_file

# Every project has a copy of this file. `make` writes the checkout's.
PROFILE = Path(__file__).parents[1] / "rules" / "profile.yaml"

_SNAKEFILE = """\
# Builds the report of every study in data/raw/: snakemake --cores 4
# Rules of your own may follow; add what they make to `rule all`.

from importlib.resources import files


include: str(files("keycomp") / "rules" / "workflow.smk")


rule all:
    default_target: True
    input:
        plan.reports,
"""


def profile_flags() -> list[str]:
    """Return the profile's settings as flags of Snakemake's command line."""
    settings = yaml.safe_load(PROFILE.read_bytes())
    return [f"--{key}" if value is True else f"--{key}={value}" for key, value in settings.items()]


def add_snakefile(project: Path) -> list[Path]:
    """Write a Snakefile and its profile unless the project has its own. Return the new files."""
    names = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")
    if any((project / name).exists() for name in names):
        return []
    contents = {project / "Snakefile": _SNAKEFILE}
    if not (profile := project / "profiles" / "default").exists():
        contents[profile / "profile.yaml"] = PROFILE.read_text(encoding="utf-8")
    for path, content in contents.items():
        write_file(path, content)
    return list(contents)
