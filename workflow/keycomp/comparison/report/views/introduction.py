"""When the comparison took place, for its cover and its introduction."""

from functools import cached_property

from keycomp.comparison.report.views.base import View
from keycomp.report.wording import date_span


class Period(View):
    """The dates of the measurements or, where some have none, those of the schedule."""

    @cached_property
    def rests_on(self) -> str:
        """Return the source of the dates: `readings`, `schedule`, `some readings`, or none."""
        dated = self.source["measurements"]["date"] != ""
        if dated.all():
            return "readings"
        if self.config.schedule:
            return "schedule"
        return "some readings" if dated.any() else ""

    @cached_property
    def _dates(self) -> list[str]:
        dates = set(self.source["measurements"]["date"])
        if self.rests_on == "schedule":
            dates = {*self.source["schedule"]["start"], *self.source["schedule"]["end"]}
        return sorted(day[:10] for day in dates if day)

    @property
    def span(self) -> str:
        return date_span(self._dates[0], self._dates[-1]) if self._dates else ""

    @property
    def is_one_day(self) -> bool:
        return len(set(self._dates)) == 1

    @property
    def for_cover(self) -> dict[str, str]:
        titles = {"schedule": "Schedule", "some readings": "Dated measurements"}
        return {titles.get(self.rests_on, "Measurements"): self.span}
