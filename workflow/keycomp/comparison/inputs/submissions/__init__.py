"""The laboratories' submissions as one table, a row for each reading."""

from keycomp.comparison.inputs.submissions.folder import read_submissions
from keycomp.comparison.inputs.submissions.scale import relative_scale

__all__ = ["read_submissions", "relative_scale"]
