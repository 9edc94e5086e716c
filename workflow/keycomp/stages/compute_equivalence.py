"""Give the degrees of equivalence their verdicts, and draft a note for each anomalous result."""

from keycomp.comparison.analysis.equivalence import compute_equivalence
from keycomp.comparison.forms.notes import anomaly_notes
from keycomp.comparison.inputs.roster import laboratory_of
from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    processed = run_step(study, compute_equivalence)
    anomalous = processed["summary"].query("anomalous")["lab"]
    (study.processed / "notes").mkdir(exist_ok=True)
    notes = anomaly_notes(processed.config, anomalous, laboratory_of(processed["labs"]))
    for name, text in notes.items():
        write_file(study.processed / "notes" / name, text)
