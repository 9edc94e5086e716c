"""Snakemake goes by dates and keycomp by content. A stamp turns new content into a new date."""

import os
import time
from pathlib import Path

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.pipeline.freshness import why_report_stale, why_tables_stale
from keycomp.pipeline.paths import stamp_file

_LONG_AGO = 10**9  # This is in 2001. Some file systems have no dates before 1980.


def stamp(study: Study) -> None:
    """Date a study's two stamps so that what is stale reruns."""
    tables = why_tables_stale(study)
    report = tables or why_report_stale(study)
    _date(study, "tables", tables, study.processed / "config.json")
    _date(study, "report", report, study.reports / "report.html")


def _date(study: Study, part: str, reason: str, output: Path) -> None:
    path = study.project / stamp_file(part, study.name)
    # The time makes the content new, because Snakemake overlooks an input whose checksum it knows.
    write_file(path, f"{time.time_ns()} {reason!a}\n")
    if not reason:
        os.utime(path, (_LONG_AGO, _LONG_AGO))
    elif output.exists() and output.stat().st_mtime >= path.stat().st_mtime:
        # Dated by a clock that runs ahead, the output would pass for newer than its stamp.
        os.utime(output, (_LONG_AGO, _LONG_AGO))
