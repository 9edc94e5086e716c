"""Show what changed in a study since one of its releases."""

import argparse
from pathlib import Path

from keycomp.core.layout import find_study


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder in data/raw/")
    parser.add_argument("label", metavar="LABEL", help="the label of the release")


def run(options: argparse.Namespace) -> int:
    from keycomp.archive.changes.collect import all_changes
    from keycomp.archive.changes.text import lines
    from keycomp.archive.opened import find_release
    from keycomp.pipeline.freshness import (
        read_record,
        refuse_if,
        refuse_if_rebuilt,
        why_tables_stale,
    )
    from keycomp.pipeline.kinds import kind_of

    study = find_study(Path.cwd(), options.id)
    release = find_release(study, options.label)
    record = read_record(study)
    refuse_if(why_tables_stale(study), study)
    changes = all_changes(study, release)
    refuse_if_rebuilt(study, record)
    if not changes:
        print(f"Nothing has changed since {options.label}.")
        return 0
    if all(change.key == "finding" and change.kind == "verdict" for change in changes):
        print(f"Nothing has changed since {options.label} but the rules for the findings.")
    elif not any(change.kind in ("input", "setting") for change in changes):
        version = release.manifest.software.get("keycomp")
        print(
            f"The inputs and settings are those of {options.label}, which keycomp {version} made."
        )
        print("What differs comes from later corrections or rules, or from other software.")
    print(*lines(changes, kind_of(study).watch(study)), sep="\n")
    return 0
