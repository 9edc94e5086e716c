"""What lets `snakemake` build a project outside the checkout."""

from pathlib import Path

from keycomp.core.files import write_file

# `keycomp build` gives these as flags, and a project's profile as keys.
SETTINGS = {
    "keep-going": True,
    "nolock": True,  # keycomp has its own lock, which dies with its process
    "rerun-incomplete": True,
    "rerun-triggers": "mtime",  # the stamps are dated by content
    "scheduler": "greedy",
}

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


def add_snakefile(project: Path) -> list[Path]:
    """Write a Snakefile and its profile, unless the project has its own, and give what is new."""
    names = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")
    if any((project / name).exists() for name in names):
        return []
    contents = {project / "Snakefile": _SNAKEFILE}
    if not (profile := project / "profiles" / "default").exists():
        lines = (f"{key}: {value}\n".lower() for key, value in SETTINGS.items())
        contents[profile / "profile.yaml"] = "# Snakemake reads this by itself.\n" + "".join(lines)
    for path, content in contents.items():
        write_file(path, content)
    return list(contents)
