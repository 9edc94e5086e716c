"""Checks a release's sums, rebuilds it from its inputs, and compares."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from keycomp.archive.container import Files
from keycomp.archive.crate import is_input
from keycomp.archive.numbers import (
    difference,
    differences_in,
    differs_in_last_digits,
    holds_results,
    is_table,
)
from keycomp.archive.opened import Release
from keycomp.archive.provenance import software_of
from keycomp.archive.versions import changes_since
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem
from keycomp.pipeline.build import snakemake_arguments
from keycomp.pipeline.freshness import read_record
from keycomp.pipeline.paths import processed_file

# These name the folders where Snakemake, matplotlib, Fontconfig and Python keep their caches.
_WRITABLE = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR", "TMPDIR")
# Every version makes these files.
_ESSENTIAL = ("/equivalence.csv", "/budget.csv", "/report.pdf")


class Agreement(Enum):
    IDENTICAL = "Identical bytes: the rebuild gives every archived result, byte for byte."
    EQUAL = "Equal numbers: the rebuild gives the same numbers and verdicts, in other bytes."
    RULES_CHANGED = (
        "Equal numbers, changed rules: the rebuild gives the same values, d, u and U. The rules "
        "have changed since the archive was made, so these results that follow from them differ."
    )
    ALTERED = (
        "Altered files: the numbers are equal and the software is the same, "
        "yet these files are not what it makes from the archived inputs."
    )
    DIFFERENT = "Different numbers: the archived results do not follow from the archived inputs."
    CORRECTED = (
        "Different numbers: this version of keycomp does not give the archived results. "
        "A later correction may be the cause."
    )


@dataclass(frozen=True)
class Verification:
    """The outcome, the files that it rests on, and the software that is not the archive's."""

    outcome: Agreement
    files: Sequence[str]
    software: Sequence[str]
    corrections: Sequence[str] = ()
    """The corrections since the archive's version, if a number differs."""

    @property
    def verified(self) -> bool:
        return self.outcome in (Agreement.IDENTICAL, Agreement.EQUAL, Agreement.RULES_CHANGED)


def verify(release: Release) -> Verification:
    with TemporaryDirectory(prefix="keycomp-verify-") as folder:
        study = _rebuild(release, Path(folder).resolve())
        record = read_record(study)
        names = record.tables | record.report
        rebuilt = {name: (study.project / name).read_bytes() for name in names}
    return compare(release, rebuilt, software_of(record))


def compare(release: Release, rebuilt: Files, installed: Mapping[str, str]) -> Verification:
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
        return Verification(Agreement.DIFFERENT, lacking, software)
    unequal = [name for name in archived if archived[name] != rebuilt.get(name)]
    if not unequal:
        return Verification(Agreement.IDENTICAL, [], software)

    settings = json.loads(rebuilt[processed_file("config.json", release.manifest.study)])
    ratios = settings.get("measurand", {}).get("compare") == "ratio"
    since = changes_since(then, installed, ratios)
    moved, derived = [], []
    for name in filter(holds_results, unequal):
        columns = since.derived.get(PurePosixPath(name).stem, set())
        if name not in rebuilt:
            moved.append(f"{name}: not rebuilt")
        elif found := difference(archived[name], rebuilt[name], but=columns):
            moved.append(f"{name}: {found}")
        else:
            cells = differences_in(columns, archived[name], rebuilt[name])
            derived += [f"{name}: {cell}" for cell in cells]
    if moved:
        outcome = Agreement.CORRECTED if since.corrections else Agreement.DIFFERENT
        return Verification(outcome, moved, software, since.corrections)
    if derived:
        return Verification(Agreement.RULES_CHANGED, derived, software)

    # With the same software, only another processor's last digits can change any bytes.
    tables = (name for name in unequal if is_table(name) and name in rebuilt)
    explained = software or any(differs_in_last_digits(archived[n], rebuilt[n]) for n in tables)
    return Verification(Agreement.EQUAL if explained else Agreement.ALTERED, unequal, software)


def _rebuild(release: Release, folder: Path) -> Study:
    """Build the archived inputs in the folder, and write nothing outside it."""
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
    if not read_record(study).report:
        found = "The checksums match, but the archived inputs do not build here."
        fix = f"Try keycomp {release.manifest.software.get('keycomp')}, which made the archive."
        raise InputError(Problem(Place(release.path.name), found, fix))
    return study
