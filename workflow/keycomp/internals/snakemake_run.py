"""Starts Snakemake in this process, and tells what kind of run it is making."""

import atexit
import json
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any


def run_snakemake(arguments: list[str]) -> None:
    """Do what the command `snakemake` does with these arguments, but do not exit afterwards."""
    from snakemake.cli import args_to_api, parse_args

    parser, options = parse_args(arguments)
    args_to_api(options, parser)


@dataclass(frozen=True)
class SnakemakeRun:
    """The questions that we ask of a Snakefile's variable `workflow`."""

    workflow: Any

    @property
    def is_main_process(self) -> bool:
        """This is false where Snakemake has started itself again for one job, as on a cluster."""
        return self.workflow.is_main_process

    @property
    def is_dry(self) -> bool:
        return self.workflow.output_settings.dryrun

    @property
    def has_built(self) -> bool:
        """This is false after a run that only drew a graph, made an archive or deleted outputs."""
        return self.workflow.scheduler is not None

    @property
    def calls_hooks(self) -> bool:
        """This is false with `--no-hooks`. Ask it only of a run that has built."""
        return not self.workflow.execution_settings.no_hooks


def heal_metadata(project: Path) -> None:
    """Empty each of Snakemake's records of earlier jobs that is damaged, as by a power cut.

    Some kinds of damage would stop every later run. Snakemake writes the record anew with its job.
    """
    for folder in ("metadata", "incomplete"):
        for path in filter(Path.is_file, (project / ".snakemake" / folder).rglob("*")):
            try:
                json.loads(path.read_text(encoding="utf-8"))
            except ValueError:
                path.write_text("{}", encoding="utf-8")


def cancel_timers_at_exit() -> None:
    """Spare the second for which Snakemake's limit on the rate of jobs would hold up the exit."""
    # Unlike those of `atexit`, these handlers run before Python waits for its threads.
    getattr(threading, "_register_atexit", atexit.register)(_cancel_timers)


def _cancel_timers() -> None:
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()
