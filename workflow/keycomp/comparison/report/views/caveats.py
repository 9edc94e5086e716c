"""Whatever weakens the result, for the abstract and the conclusions."""

from dataclasses import dataclass

from keycomp.comparison.report.views.base import View


@dataclass(frozen=True)
class Consistency:
    """A χ² test over all points. `where` is where it failed or, if nowhere, where it was made."""

    tested: bool
    failed: bool
    where: str


class Caveats(View):
    @property
    def consistency(self) -> Consistency:
        """That of the link laboratories, or of the results in the reference value."""
        tested = self.source["link" if self.config.link else "reference"].query("p.notna()")
        failed = tested[~tested["consistent"].astype(bool)]
        where = self.where((failed if len(failed) else tested)["point_no"])
        return Consistency(len(tested) > 0, len(failed) > 0, where)

    @property
    def by_method(self) -> int:
        """The number of results whose verdict depends on the choice of method."""
        changed = self.source["sensitivity_labs"].query("changed")
        return len(changed.drop_duplicates(["lab", "point_no"]))
