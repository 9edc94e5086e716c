"""What Snakemake's own process does before, during and after the jobs."""

import atexit
import gc
import os
import sys
from contextlib import ExitStack
from typing import Any

from keycomp.core.layout import Study
from keycomp.internals.snakemake_log import Quiet
from keycomp.internals.snakemake_run import SnakemakeRun, cancel_timers_at_exit, heal_metadata
from keycomp.pipeline import forkclient, forkserver, inventory, leftovers
from keycomp.pipeline.freshness import is_report_disturbed, post_notice, why_refused
from keycomp.pipeline.locks import inside_build, project_lock
from keycomp.pipeline.paths import REFUSAL
from keycomp.pipeline.plan import Plan
from keycomp.pipeline.stamps import stamp
from keycomp.pipeline.summary import summary

quiet = Quiet(REFUSAL)

_held = ExitStack()
_prepared: list[Any] = []


def prepare(plan: Plan, workflow: Any, bytecode: bool) -> None:
    """Take the lock and write the stamps, before Snakemake looks at any file."""
    if workflow in _prepared:  # Each `use rule` of a module reads the rules again.
        return
    _prepared.append(workflow)
    run = SnakemakeRun(workflow)
    if not run.is_main_process:
        # A cluster's job runs where the cluster put it, while the main process holds the lock.
        os.environ.pop(forkclient.SWITCH, None)
        _held.enter_context(inside_build(plan.project))
        return
    cancel_timers_at_exit()
    if bytecode:
        allow_bytecode()
    _held.enter_context(project_lock(plan.project))
    if not run.is_dry:
        reported = [study for study in plan.studies if inventory.has_documents(study)]
        _held.callback(_conclude, plan, run, reported)
        # The server starts first, so that it imports while this process plans.
        _held.enter_context(forkserver.serving(plan.project, [s.name for s in plan.studies]))
    heal_metadata(plan.project)
    for study in plan.studies:
        leftovers.clear_after_a_kill(study)
        stamp(study)


def allow_bytecode() -> None:
    """Let the jobs save bytecode, or each of them would compile its imports anew."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


atexit.register(gc.freeze)  # This spares Python's last collection of garbage.


@atexit.register
def finish() -> None:
    """Undo `prepare`. Snakemake's own hooks are not called in a module, or with nothing to do."""
    _held.close()


def _conclude(plan: Plan, run: SnakemakeRun, reported: list[Study]) -> None:
    """Tidy up, and print the last lines. The studies in `reported` had a report at the start."""
    for study in plan.studies:
        leftovers.tidy(study)
        if run.has_built and (why_refused(study) or is_report_disturbed(study)):
            post_notice(study)
    if not run.has_built:
        deleted = (study for study in reported if not inventory.has_documents(study))
        lines = [line for study in deleted for line in leftovers.after_deletion(study)]
    elif run.calls_hooks:
        failures = [f"error: The rule {name} failed; see above." for name in quiet.failed]
        lines = [*leftovers.mark_orphans(plan.project), *map(summary, plan.studies), *failures]
    else:
        lines = []
    for line in lines:
        print(line, file=sys.stderr)
