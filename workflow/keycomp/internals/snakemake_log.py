"""Keeps Snakemake from repeating what keycomp's jobs say themselves."""

import logging
import re

# With these words Snakemake repeats that a job of keycomp has failed, after the job has said why.
_ECHO = re.compile(
    r"(-m keycomp\.stages \w+ .*|[' ]exit 1)['\"] returned non-zero exit status 1\."
    r"|Exiting because a job execution failed|At least one job did not complete successfully"
    r"|(Restored previous version of|Cannot restore) \S*reports[/\\]"
)
_DENIED = re.compile(r"PermissionError: .*: (['\"].+)")


class Quiet(logging.Filter):
    """Lets through only Snakemake's own troubles, and the errors of a user's rules.

    `refusal` is the output of the rule that fails on purpose. `failed` collects the names of the
    user's rules that have failed.
    """

    def __init__(self, refusal: str) -> None:
        super().__init__()
        self._refusal = refusal
        self.failed: list[str] = []

    def install(self) -> None:
        """Leave the terminal to the jobs, unless Snakemake was asked for details."""
        logger = logging.getLogger("snakemake.logging")
        if not logger.isEnabledFor(logging.DEBUG):
            logger.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        job = vars(record)
        if job.get("event") == "job_error":
            if "-m keycomp.stages" in str(job["shellcmd"]) or self._refusal in job["output"]:
                return False
            if job["rule_name"] not in self.failed:
                self.failed.append(job["rule_name"])
        elif denied := _DENIED.search(str(record.msg)):
            record.msg = f"error: {denied[1]} cannot be replaced. Close it in any other program."
        return record.levelno >= logging.WARNING and not _ECHO.search(str(record.msg))
