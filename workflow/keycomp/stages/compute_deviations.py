"""Compare each laboratory with the pilot, the sensors with each other, and the repeats."""

from keycomp.comparison.analysis.between_labs import between_labs
from keycomp.comparison.analysis.deviations import compute_deviations
from keycomp.comparison.analysis.precision import precision_tables
from keycomp.core.layout import Study
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    processed = run_step(study, compute_deviations)
    processed.write(
        between_labs(processed.config, processed["runs"], processed["sensor_deviations"])
        | precision_tables(processed.config, processed)
    )
