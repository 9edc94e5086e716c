"""The laboratories' submissions as one table, a row for each reading."""

from keycomp.comparison.inputs.submissions.folder import (
    SubmittedFiles,
    read_folder,
    read_submissions,
)
from keycomp.comparison.inputs.submissions.scale import relative_scale

__all__ = ["SubmittedFiles", "read_folder", "read_submissions", "relative_scale"]
