"""Freeze a study's current build as archive/ID/LABEL.zip."""

import argparse
import json
import sys
from pathlib import Path

from keycomp.core.files import sha256
from keycomp.core.labels import checked_label
from keycomp.core.layout import find_study

_SECRETS = {
    "coded": "the laboratories' names",
    "code_key": "the key to the codes",
    "withdrawn": "any withdrawn values",
    "changes_since": "the earlier release",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the study's folder in data/raw/")
    parser.add_argument("label", metavar="LABEL", type=checked_label, help="such as draft-a")


def run(options: argparse.Namespace) -> int:
    from keycomp.archive.release import release

    study = find_study(Path.cwd(), options.id)
    path = release(study, options.label)
    print(f"{path.relative_to(study.project)}\nSHA-256: {sha256(path)}")
    settings = json.loads((study.processed / "config.json").read_bytes())
    if secrets := [words for key, words in _SECRETS.items() if settings.get(key)]:
        print(
            "This archive is the pilot's record and not for circulation: it holds "
            f"{'; '.join(secrets)}. Circulate report.pdf and results.xlsx.",
            file=sys.stderr,
        )
    return 0
