"""The names under which the report compares other evaluations with its own."""

from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.vocabulary import VARIANTS

_RULES = {
    "drift none": "no correction for drift",
    "drift bracket": "drift from the runs before and after",
    "drift linear": "drift along a straight line",
    "travel half-range": "half-range rule for travel",
    "travel full-range": "full-range rule for travel",
    "travel shared": "shared-step rule for travel",
}


def variant_names(source: ComparisonSource) -> dict[str, str]:
    """Return the words for each variant that the report prints. The official one is the first."""
    rows = source["sensitivity_summary"].query("printed")
    names = {
        variant: alternative or (VARIANTS | _RULES)[variant]
        for variant, alternative in zip(rows["variant"], rows["alternative"], strict=True)
    }
    return names | {next(iter(names)): "this report"} if source.config.alternatives else names
