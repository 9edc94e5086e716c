"""The reference value that a linked comparison has of its own, and the differences from it."""

from collections import ChainMap

from keycomp.comparison.analysis.equivalence import compute_equivalence
from keycomp.comparison.analysis.reference import compute_reference
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables

_ONLY_REGIONAL = "This concerns the regional reference value only, and not the link."


def compute_regional(config: Comparison, tables: Tables) -> Tables:
    """Evaluate the study as if it had no link, and keep the outcome under other names."""
    unlinked = config.model_copy(update={"link": None, "cmc": None})
    own = compute_reference(unlinked, tables)
    equivalence = compute_equivalence(unlinked, ChainMap(dict(own), tables))  # type: ignore[arg-type]
    notes = own["reference_notes"]
    return {
        "reference": own["reference"],
        "ties": own["ties"],
        "regional": equivalence["equivalence"],
        "regional_notes": notes.assign(note=[f"{note} {_ONLY_REGIONAL}" for note in notes["note"]]),
    }
