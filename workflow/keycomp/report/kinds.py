"""Finds the code for a study's kind of report, so that a stage imports only what it needs."""

from importlib import import_module
from types import ModuleType
from typing import Literal

from keycomp.core.layout import Study


def module_for(study: Study, job: Literal["source", "context", "figures"]) -> ModuleType:
    """The module with `open_source(study)`, `content(source)` or `draw(source)`."""
    package = "keycomp.facility.report" if study.is_facility else "keycomp.comparison.report"
    return import_module(f"{package}.{job}")
