"""A release and the changes since. The stages run in this process, for speed."""

import json
import shutil
from importlib import import_module

from keycomp.archive import container
from keycomp.archive.changes.collect import all_changes
from keycomp.archive.changes.text import lines
from keycomp.archive.crate import CRATE, Manifest, write_crate
from keycomp.archive.opened import open_release
from keycomp.pipeline.kinds import kind_of

COMPARISON_STAGES = [
    "ingest_inputs",
    "assess_stability",
    "compute_deviations",
    "compute_reference",
    "compute_equivalence",
]
FACILITY_STAGES = ["ingest_facility", "evaluate_chain", "check_evidence"]
STAGES = {"comparison": COMPARISON_STAGES, "facility": FACILITY_STAGES}


def run_stages(study, stages):
    for stage in stages:
        import_module(f"keycomp.stages.{stage}").run(study)


def evaluate(study):
    shutil.rmtree(study.processed, ignore_errors=True)
    run_stages(study, STAGES[kind_of(study).NAME])


def release_tables(study):
    """A release without its report."""
    evaluate(study)
    paths = filter(lambda path: path.is_file(), (study.project / "data").rglob("*"))
    files = {path.relative_to(study.project).as_posix(): path.read_bytes() for path in paths}
    settings = json.loads((study.processed / "config.json").read_bytes())
    files[CRATE] = write_crate(Manifest(study.name, "old", {}), settings, files)
    study.release("old").parent.mkdir(parents=True)
    study.release("old").write_bytes(container.pack(files))
    return study


def diff(study):
    evaluate(study)
    changes = all_changes(study, open_release(study.release("old")))
    return [line.strip() for line in lines(changes, kind_of(study).watch(study))]


def section(found, title):
    start = found.index(f"{title}:") + 1
    ends = (n for n in range(start, len(found)) if found[n].endswith((":", ": no change")))
    return found[start : next(ends, None)]
