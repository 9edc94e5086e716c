"""Says which results of a facility `diff` and the list of changes compare."""

from pathlib import Path

from keycomp.core.watch import Watch, Watched


class FacilityWatch(Watch):
    tables = (
        Watched("verdict", "evidence", ("agrees",), by=("kind",)),
        Watched("verdict", "curves", ("consistent",), by=("stage", "meter", "pressure")),
        Watched("reference", "stages", ("U_min", "U_median", "U_max"), "U_min", ("stage",)),
        Watched(
            "equivalence", "deviations", ("deviation", "u"), "u", ("meter", "pressure", "flow")
        ),
    )
    words_file = Path(__file__).with_suffix(".toml")
