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
    from keycomp.pipeline.freshness import refuse_if, why_tables_stale
    from keycomp.pipeline.locks import project_lock

    study = find_study(Path.cwd(), options.id)
    release = find_release(study, options.label)
    with project_lock(study.project):
        refuse_if(why_tables_stale(study), study)
        changes = all_changes(study, release)
    if changes:
        print(*lines(changes, study.is_facility), sep="\n")
    else:
        print(f"Nothing has changed since {options.label}.")
    return 0
