"""Compare each laboratory with the pilot, and the sensors with each other."""

from keycomp.comparison.analysis.between_labs import between_labs
from keycomp.comparison.analysis.deviations import compute_deviations
from keycomp.core.layout import Study
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    processed = run_step(study, compute_deviations)
    processed.write(
        between_labs(processed.config, processed["runs"], processed["sensor_deviations"])
    )
