"""All inputs of a comparison, checked, as the tidy tables that the evaluation starts from."""

import pandas as pd

from keycomp.comparison.config.alternatives import settings_under
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.budgets.tabulation import tabulate_enclosures
from keycomp.comparison.inputs.entries import name_entries
from keycomp.comparison.inputs.mistakes import warn_of_mistakes
from keycomp.comparison.inputs.names import check_names
from keycomp.comparison.inputs.published import read_published
from keycomp.comparison.inputs.roster import list_labs
from keycomp.comparison.inputs.series import read_series, series_files
from keycomp.comparison.inputs.side_tables import read_side_tables
from keycomp.comparison.inputs.submissions import read_folder
from keycomp.comparison.inputs.tabulation import tabulate
from keycomp.core.layout import COMPARISON_FILE, Study
from keycomp.core.problems import Place, Problems
from keycomp.reading.settings import load_settings


def load_comparison(study: Study, problems: Problems) -> tuple[Comparison, dict[str, pd.DataFrame]]:
    """Return the settings and the tables. All errors are raised; warnings stay in `problems`."""
    config = load_settings(study.input(COMPARISON_FILE), Comparison, problems)
    for name in config.alternatives:
        with problems.collecting():
            settings_under(config, name)
    return read_inputs(study, config, problems)


def read_inputs(
    study: Study, config: Comparison, problems: Problems
) -> tuple[Comparison, dict[str, pd.DataFrame]]:
    """Read and check all files of the study. The settings come back with the names of entries."""
    units: dict[str, str] = {}
    folder = read_folder(study, config, problems, units)
    submitted = folder.rows
    if submitted.empty:
        if not problems.errors:
            problems.error(Place("submissions"), "There are no results.", "Put the files here.")
        problems.raise_errors()
    config, submitted, laboratories = name_entries(config, submitted, problems)
    if not problems.errors:
        # A name may be missing only because its file was refused.
        check_names(config, submitted, problems, laboratories)
    tables = tabulate(config, submitted, problems, laboratories)
    tables["file_settings"] = folder.file_settings
    points = tables["points"]
    with problems.collecting():
        files = series_files(study, config, problems)
        tables["series"] = read_series(study, config, files, tables, units, problems)
    tables |= read_side_tables(study, config, set(submitted["lab"]), tables, problems, laboratories)
    with problems.collecting():
        published = read_published(study, config, set(submitted["lab"]), points, problems)
        tables |= {} if published is None else {"published": published}
    warn_of_mistakes(tables["measurements"].assign(superseded=False), config, problems)
    problems.raise_errors()
    linking = set(tables["earlier"].query("not passed_over")["lab"]) if config.link else set()
    if config.link and config.link.method == "chain":
        linking = {config.pilot}
    tables["labs"] = list_labs(config, tables["measurements"], linking, laboratories)
    readings = tables["measurements"], tables["set_aside"]
    tables |= tabulate_enclosures(config, folder.enclosures, *readings, problems, laboratories)
    return config, tables
