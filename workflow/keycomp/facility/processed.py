"""A facility's folder in data/processed/."""

from functools import cached_property

from keycomp.core.processed import Processed
from keycomp.facility.config.facility import Facility
from keycomp.facility.tables import TABLES


class ProcessedFacility(Processed):
    """The tables of a facility, and the settings that they were made with."""

    declared = TABLES

    @cached_property
    def config(self) -> Facility:
        return Facility.model_validate_json(self.settings_file.read_bytes())
