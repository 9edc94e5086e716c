"""Checks a release's sums, rebuilds it from its inputs, and compares."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from tempfile import TemporaryDirectory

from keycomp.archive.container import Files
from keycomp.archive.crate import is_input
from keycomp.archive.numbers import difference, holds_results
from keycomp.archive.opened import Release
from keycomp.archive.provenance import installed_software
from keycomp.core.problems import InputError, Place, Problem
from keycomp.pipeline.build import snakemake_arguments
from keycomp.pipeline.freshness import read_record

# Where Snakemake, matplotlib, Fontconfig and Python keep their caches and scratch files.
_WRITABLE = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR", "TMPDIR")
# What every version makes.
_ESSENTIAL = ("/equivalence.csv", "/budget.csv", "/report.pdf")


class Outcome(Enum):
    IDENTICAL = "Identical bytes: the rebuild gives every archived result, byte for byte."
    EQUAL = "Equal numbers: the rebuild gives the same numbers and verdicts, in other bytes."
    ALTERED = (
        "Altered files: the numbers are equal and the software is the same, "
        "yet these files are not what it makes from the archived inputs."
    )
    DIFFERENT = "Different numbers: the archived results do not follow from the archived inputs."


@dataclass(frozen=True)
class Finding:
    """The outcome, the files that it rests on, and the software that is not the archive's."""

    outcome: Outcome
    files: Sequence[str]
    software: Sequence[str]

    @property
    def verified(self) -> bool:
        return self.outcome in (Outcome.IDENTICAL, Outcome.EQUAL)


def verify(release: Release) -> Finding:
    with TemporaryDirectory(prefix="keycomp-verify-") as folder:
        rebuilt = _rebuild(release, Path(folder).resolve())
    return compare(release, rebuilt, installed_software())


def compare(release: Release, rebuilt: Files, installed: Mapping[str, str]) -> Finding:
    """Judge a release by the outputs that the `installed` software makes from its inputs."""
    archived = {name: content for name, content in release.files.items() if not is_input(name)}
    then = release.manifest.software
    software = [
        f"{name}: {then.get(name, 'none')} then, {installed.get(name, 'none')} now"
        for name in sorted({*then, *installed})
        if then.get(name) != installed.get(name)
    ]
    # Only another version can have added files.
    expected = [name for name in rebuilt if not software or name.endswith(_ESSENTIAL)]
    if lacking := [f"{name}: not in the archive" for name in expected if name not in archived]:
        return Finding(Outcome.DIFFERENT, lacking, software)
    unequal = [name for name in archived if archived[name] != rebuilt.get(name)]
    if not unequal:
        return Finding(Outcome.IDENTICAL, [], software)
    tables = list(filter(holds_results, unequal))
    differences = [
        f"{name}: {found}"
        for name in tables
        if (
            found := difference(archived[name], rebuilt[name]) if name in rebuilt else "not rebuilt"
        )
    ]
    if differences:
        return Finding(Outcome.DIFFERENT, differences, software)
    # With the same software, only another processor's last digits can change any bytes.
    return Finding(Outcome.EQUAL if software or tables else Outcome.ALTERED, unequal, software)


def _rebuild(release: Release, folder: Path) -> Files:
    study = release.extract(folder / "project", "data/raw", "archive")
    study.raw.mkdir(parents=True, exist_ok=True)
    scratch = folder / "scratch"
    scratch.mkdir()
    environment = os.environ | dict.fromkeys(_WRITABLE, str(scratch))
    options = ["--profile=none", "--quiet=all", "--config", "bytecode=False"]
    # The jobs tell their progress and errors on standard error.
    subprocess.run(
        [sys.executable, "-P", "-m", "snakemake", *snakemake_arguments([study]), *options],
        env=environment | {"PYTHONDONTWRITEBYTECODE": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        check=False,
    )
    record = read_record(study)
    if not record.report:
        found = "The checksums match, but the archived inputs do not build here."
        fix = f"Try keycomp {release.manifest.software.get('keycomp')}, which made the archive."
        raise InputError(Problem(Place(release.path.name), found, fix))
    return {name: (study.project / name).read_bytes() for name in record.tables | record.report}
