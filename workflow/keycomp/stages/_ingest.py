"""What the first stages of both kinds of study have in common."""

import sys

import pandas as pd

from keycomp.core.problems import Problems
from keycomp.core.processed import Processed, Tables
from keycomp.core.settings import StudySettings


def write_inputs(
    processed: Processed, config: StudySettings, tables: Tables, problems: Problems
) -> None:
    """Show the warnings. Write the settings, the tables, and the files that their rows are from."""
    for warning in problems:
        print(warning, file=sys.stderr)
    sources = (table for name, table in tables.items() if "file" in table and name != "warnings")
    files = {processed.study.settings_file.name}.union(*(table["file"] for table in sources))
    inputs = pd.DataFrame({"file": [name for name in processed.study.inputs() if name in files]})
    processed.write_settings(config)
    listed = {"inputs": inputs} if "inputs" in processed.declared else {}
    processed.write({**tables, **listed}, processed.declared.stages[0])
