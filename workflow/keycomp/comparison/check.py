"""Everything that can be wrong with a comparison. Some faults show only in its evaluation."""

from keycomp.comparison.alternatives import evaluate_alternatives
from keycomp.comparison.analysis.audit import audit_published
from keycomp.comparison.analysis.between_labs import between_labs
from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.analysis.notes import warnings_in
from keycomp.comparison.analysis.precision import precision_tables
from keycomp.comparison.analysis.sensitivity import compare_methods
from keycomp.comparison.inputs.load import load_comparison
from keycomp.comparison.processed import ProcessedComparison
from keycomp.core.layout import Study
from keycomp.core.problems import Problems


def check_comparison(study: Study, problems: Problems, scratch: Study | None) -> None:
    config, inputs = load_comparison(study, problems)
    tables = evaluate_study(config, inputs, problems)
    if "published" in tables:
        tables |= audit_published(config, tables)
    alternatives = evaluate_alternatives(study, config)
    if scratch:
        tables |= between_labs(config, tables["runs"], tables["sensor_deviations"])
        tables |= precision_tables(config, tables)
        tables |= compare_methods(config, tables, alternatives)
        processed = ProcessedComparison(scratch)
        processed.write_settings(config)
        processed.write(tables)
    problems.extend(warnings_in(tables))
