"""What Snakemake's own process does before, during and after the jobs."""

import atexit
import gc
import logging
import os
import sys
import threading
from contextlib import ExitStack
from typing import Any

from keycomp.pipeline import forkclient, forkserver
from keycomp.pipeline.freshness import post_notice, why_refused
from keycomp.pipeline.leftovers import html_without_pdf, mark_orphans, tidy
from keycomp.pipeline.locks import project_lock
from keycomp.pipeline.plan import Plan
from keycomp.pipeline.quiet import Quiet
from keycomp.pipeline.stamps import stamp
from keycomp.pipeline.summary import summary

_held = ExitStack()
_prepared: list[Any] = []
_quiet = Quiet()


def prepare(plan: Plan, workflow: Any, bytecode: bool) -> None:
    """Take the lock and write the stamps, before Snakemake looks at any file."""
    if not workflow.is_main_process:
        # A cluster's job runs where the cluster put it, while the main process holds the lock.
        os.environ.pop(forkclient.SWITCH, None)
        return
    if workflow in _prepared:  # Each `use rule` of a module reads the rules again.
        return
    _prepared.append(workflow)
    # Unlike those of `atexit`, these handlers run before Python waits for its threads.
    getattr(threading, "_register_atexit", atexit.register)(_cancel_timers)
    if bytecode:
        allow_bytecode()
    _held.enter_context(project_lock(plan.project))
    if not workflow.output_settings.dryrun:
        _held.callback(_conclude, plan, workflow)
        # First, so that it imports while this process plans.
        _held.enter_context(forkserver.serving(plan.project, [s.name for s in plan.studies]))
    for study in plan.studies:
        html_without_pdf(study).unlink(missing_ok=True)  # of a build that was killed
        stamp(study)


def allow_bytecode() -> None:
    """Jobs that may not save bytecode all compile their imports anew."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def quieten() -> None:
    """Leave the terminal to the jobs, unless Snakemake was asked for details."""
    logger = logging.getLogger("snakemake.logging")
    if not logger.isEnabledFor(logging.DEBUG):
        logger.addFilter(_quiet)


atexit.register(gc.freeze)  # spares Python's last collection


@atexit.register
def finish() -> None:
    """Undo `prepare`. Snakemake calls no hook in a module, or with nothing to do."""
    _held.close()


def _cancel_timers() -> None:
    """Snakemake's limit on the rate of jobs leaves a timer, which holds up the end for a second."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


def _conclude(plan: Plan, workflow: Any) -> None:
    for study in plan.studies:
        tidy(study)
    # It has no scheduler if it only drew a graph or deleted outputs.
    if workflow.scheduler and not workflow.execution_settings.no_hooks:
        for study in filter(why_refused, plan.studies):
            post_notice(study)
        failures = [f"error: The rule {name} failed; see above." for name in _quiet.failed]
        for line in [*mark_orphans(plan.project), *map(summary, plan.studies), *failures]:
            print(line, file=sys.stderr)
