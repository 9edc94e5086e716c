"""Keeps Snakemake from repeating what keycomp's jobs say themselves."""

import logging
import re

from keycomp.pipeline.paths import REFUSAL

# How Snakemake repeats that a job of keycomp has failed, after the job has said why.
_ECHO = re.compile(
    r"(-m keycomp\.stages \w+ .*|[' ]exit 1)['\"] returned non-zero exit status 1\."
    r"|Exiting because a job execution failed|At least one job did not complete successfully"
    r"|(Restored previous version of|Cannot restore) \S*reports[/\\]"
)
_DENIED = re.compile(r"PermissionError: .*: (['\"].+)")


class Quiet(logging.Filter):
    """Lets through Snakemake's own troubles, and the errors of a user's rules."""

    def __init__(self) -> None:
        super().__init__()
        self.failed: dict[str, None] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        details = vars(record)
        if details.get("event") == "job_error":
            if "-m keycomp.stages" in str(details["shellcmd"]) or REFUSAL in details["output"]:
                return False
            self.failed[details["rule_name"]] = None
        elif denied := _DENIED.search(str(record.msg)):
            record.msg = f"error: {denied[1]} cannot be replaced. Close it in any other program."
        return record.levelno >= logging.WARNING and not _ECHO.search(str(record.msg))
