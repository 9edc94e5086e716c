"""Check a release's checksums, rebuild it from its inputs, and compare."""

import argparse
import sys
from pathlib import Path


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("zip", metavar="ZIP", type=Path, help="a file made by `keycomp release`")


def run(options: argparse.Namespace) -> int:
    sys.dont_write_bytecode = True  # Nothing is written outside the temporary folder.
    from keycomp.archive.opened import open_release
    from keycomp.archive.verify import verify

    release = open_release(options.zip)
    name = f"Release {release.manifest.label} of {release.manifest.study}"
    print(f"{name}: all {len(release.files)} files match their checksums.", flush=True)
    result = verify(release)
    print(result.outcome.value, *result.files, sep="\n    ")
    if result.corrections:
        version = release.manifest.software["keycomp"]
        title = f"These corrections since keycomp {version} can move d or U:"
        print(title, *result.corrections, sep="\n    ")
        print(f"To check the archive as it was issued, verify it with keycomp {version}.")
    if result.software:
        print("The software here is not the archive's:", *result.software, sep="\n    ")
    return 0 if result.verified else 1
