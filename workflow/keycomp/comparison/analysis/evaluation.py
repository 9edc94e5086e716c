"""The stages from ingested tables to degrees of equivalence, in one go and without files."""

import pandas as pd

from keycomp.comparison.analysis.deviations import compute_deviations
from keycomp.comparison.analysis.equivalence import compute_equivalence
from keycomp.comparison.analysis.link import compute_link
from keycomp.comparison.analysis.reference import compute_reference
from keycomp.comparison.analysis.regional import compute_regional
from keycomp.comparison.analysis.stability import assess_stability
from keycomp.comparison.analysis.youden import analyse
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.tables import TABLES
from keycomp.core.problems import Problems
from keycomp.core.processed import Tables


def evaluate_study(
    config: Comparison, inputs: Tables, problems: Problems | None = None
) -> dict[str, pd.DataFrame]:
    tables = dict(inputs)
    if config.youden:
        tables |= analyse(config, tables["points"], tables["measurements"], problems)
    reference = compute_link if config.link else compute_reference
    for step in (assess_stability, compute_deviations, reference, compute_equivalence):
        tables |= step(config, tables)
    if config.link and config.link.regional:
        tables |= compute_regional(config, tables)
    return tables


def inputs_of(tables: Tables, *stages: str) -> dict[str, pd.DataFrame]:
    """Return the tables of ingestion and of these stages. Others may still be being written."""
    names = (name for stage in ("ingest_inputs", *stages) for name in TABLES.of(stage))
    return {name: tables[name] for name in names if name in tables}
