"""Lists what changed since the release that a study names in `changes_since`."""

import json

import pandas as pd

from keycomp.archive.changes.change import COLUMNS
from keycomp.archive.changes.collect import reported_changes
from keycomp.archive.opened import find_release
from keycomp.core.layout import Study
from keycomp.core.problems import Place
from keycomp.core.processed import Processed


def list_changes(study: Study) -> None:
    processed = Processed(study)
    label = json.loads(processed.settings_file.read_bytes())["changes_since"]
    release = find_release(study, label, Place(study.settings_file.name, cell="changes_since"))
    rows = [change.as_row() for change in reported_changes(study, release)]
    changes = pd.DataFrame(rows, columns=list(COLUMNS))
    processed.write({"changes": changes.astype({"point_no": "Int64"})})
