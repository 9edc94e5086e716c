"""How the artefacts went round, as the tables of the design record it."""

from functools import cached_property

import pandas as pd

from keycomp.comparison.report.views.agreement import AgreementTests
from keycomp.comparison.report.views.base import View


class Design(View):
    @property
    def shape(self) -> str:
        """Return the kind of design: `samples`, `common`, `loop`, `petals`, `loops` or `star`."""
        return self._artefacts["shape"].iloc[0]

    @property
    def artefacts(self) -> int:
        return len(self._artefacts)

    @property
    def loops(self) -> int:
        return self._travelled["loop"].nunique()

    @property
    def trips(self) -> int:
        return int(self._artefacts["trips"].max())

    @property
    def in_pairs(self) -> bool:
        """Tell whether each artefact was at no more than two laboratories."""
        return bool(self._artefacts["labs"].max() <= 2)

    @property
    def centre(self) -> str:
        """Return the laboratory at the centre of a star."""
        return self._artefacts["centre"].iloc[0]

    @property
    def together(self) -> bool:
        """Tell whether all artefacts made the same journey. A replacement does not."""
        return self.loops == 1 and self._artefacts["labs"].nunique() == 1

    @property
    def in_several_loops(self) -> list[str]:
        return self.labs_in(self.source["tying_labs"]) if "tying_labs" in self.source else []

    @property
    def joining(self) -> str:
        """Return what brings the artefacts onto one scale: `weights`, the `pilot` alone, `labs`, or
        "".
        """
        if (self.source["design"]["joining"] == "weights").any():
            return "weights"
        if not self.in_several_loops:
            return ""
        return "pilot" if self.in_several_loops == [self.config.pilot] else "labs"

    @cached_property
    def agreement(self) -> AgreementTests:
        return AgreementTests(self.source)

    @property
    def incomplete_boxes(self) -> bool:
        """Tell whether a laboratory lacks a result on one of the artefacts that
        travelled together.
        """
        return bool(self.source["design"]["incomplete"].any())

    @property
    def open_trips(self) -> pd.DataFrame:
        """Return the `lab` and `point_no` of each result after which the standard has not come
        back.
        """
        return self.source["travel"].query("open")

    @property
    def open_visitors(self) -> list[str]:
        """Return the laboratories from which the standard has not come back, though it should."""
        return self.labs_in(self.open_trips)

    @property
    def all_closed(self) -> bool:
        return not self.open_visitors

    @cached_property
    def co_pilots(self) -> list[tuple[str, list[str]]]:
        """Return each bracketing laboratory other than the pilot, with the artefacts that it
        brackets.
        """
        rows = self._travelled[~self._travelled["lab"].isin(["", self.config.pilot])]
        return [(lab, own["artefact"].tolist()) for lab, own in rows.groupby("lab", sort=False)]

    @property
    def pilot_brackets(self) -> bool:
        return bool((self._travelled["lab"] == self.config.pilot).any())

    @property
    def controlled(self) -> list[str]:
        """Return the laboratories that made control runs."""
        return self.labs_in(self.source["design"].query("control"))

    @property
    def against_pilot(self) -> bool:
        """Tell whether any run is compared with runs of the pilot or another bracketing
        laboratory.
        """
        return len(self.source["baselines"]) > 0

    @property
    def watcher(self) -> str:
        """Return the words for the laboratory whose runs show how the artefacts behaved."""
        return "the bracketing laboratory" if self.co_pilots else "the pilot"

    @property
    def _artefacts(self) -> pd.DataFrame:
        return self.source["artefacts"]

    @property
    def _travelled(self) -> pd.DataFrame:
        return self._artefacts.query("labs > 1")
