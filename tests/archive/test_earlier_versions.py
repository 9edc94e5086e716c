"""How `verify` judges an archive of an earlier version, whose rules were not today's."""

import json
import tomllib
from dataclasses import replace
from io import BytesIO

import pandas as pd
import pytest

from keycomp.archive import verify
from keycomp.archive.crate import is_input
from keycomp.archive.opened import open_release
from keycomp.archive.verify import Agreement, compare
from keycomp.cli import main
from keycomp.pipeline.kinds import KINDS
from tests.pipeline.projects import ROOT

ARCHIVE = ROOT / "tests/frozen/format-2.zip"
CONFIG = "data/processed/demo/config.json"
TODAY = {"keycomp": "0.3.0", "keycomp-source": "today"}


def judged(table, column, cell, version="0.2.0", source="then", compared="difference"):
    """Verify an archive whose rebuild has another cell in every row of one column."""
    release = open_release(ARCHIVE)
    rebuilt = {name: content for name, content in release.files.items() if not is_input(name)}
    name = f"data/processed/demo/{table}.csv"
    rows = pd.read_csv(BytesIO(rebuilt[name]), dtype=str, keep_default_na=False)
    assert column in rows
    rebuilt[name] = rows.assign(**{column: cell}).to_csv(index=False).encode()
    rebuilt[CONFIG] = json.dumps({"measurand": {"compare": compared}}).encode()
    manifest = replace(release.manifest, software={"keycomp": version, "keycomp-source": source})
    return compare(replace(release, manifest=manifest), rebuilt, TODAY)


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0", "0.2.7"])
def test_each_changed_finding_is_listed_and_the_archive_verifies(version):
    result = judged("equivalence", "finding", "inconclusive", version)
    assert (result.outcome, result.verified) == (Agreement.RULES_CHANGED, True)
    assert len(result.files) == 6
    assert result.files[0].endswith(
        "row 2 ('Alder'), 'finding': 'supported' archived, 'inconclusive' rebuilt"
    )
    assert not result.corrections


@pytest.mark.parametrize("column", ["u_rest", "d_rel"])
def test_a_derived_number_may_differ(column):
    result = judged("equivalence", column, "7")
    assert result.verified
    assert result.files[-1].endswith(f"'{column}' differs in 6 rows in all")


@pytest.mark.parametrize("table", ["equivalence", "pairwise"])
def test_en_may_differ_only_for_ratios(table):
    assert judged(table, "En", "7", compared="ratio").outcome == Agreement.RULES_CHANGED
    assert not judged(table, "En", "7").verified


@pytest.mark.parametrize(
    ("table", "column"),
    [
        *(("equivalence", column) for column in ("d", "u", "U", "lab")),
        ("reference", "value"),
        ("reference", "U"),
        ("pairwise", "U"),
        ("measurements", "value"),
    ],
)
def test_the_values_and_uncertainties_are_held_strictly(table, column):
    result = judged(table, column, "7", compared="ratio")
    assert (result.outcome, result.verified) == (Agreement.CORRECTED, False)


def test_only_the_corrections_since_the_archives_version_are_named():
    def named(version):
        return {text[:3] for text in judged("equivalence", "d", "7", version).corrections}

    assert named("0.1.0") == {"0.2", "0.3"}
    assert named("0.2.0") == {"0.3"}
    assert named("0.3.0") == named("0.10.0") == set()


@pytest.mark.parametrize(("version", "source"), [("0.3.0", "then"), ("0.2.0", "today")])
def test_a_finding_made_by_todays_rules_is_held_strictly(version, source):
    result = judged("equivalence", "finding", "inconclusive", version, source)
    assert result.outcome == Agreement.DIFFERENT


@pytest.mark.parametrize(
    ("column", "status", "said"),
    [("finding", 0, "The rules have changed"), ("U", 1, "0.3: Inhomogeneity is carried by every")],
)
def test_the_terminal_and_the_status(monkeypatch, capsys, column, status, said):
    monkeypatch.setattr(verify, "verify", lambda release: judged("equivalence", column, "7"))
    assert main(["verify", str(ARCHIVE)]) == status
    assert said in capsys.readouterr().out


def test_the_history_names_only_declared_columns():
    history = ROOT / "workflow/keycomp/archive/versions.toml"
    tables = [table for kind in KINDS for table in kind.TABLES.values()]
    declared = {(table.name, column) for table in tables for column in table.columns}
    for entry in tomllib.loads(history.read_text(encoding="utf-8")).values():
        for part in ("derived", "derived_of_ratios"):
            for name, columns in entry.get(part, {}).items():
                assert {(name, column) for column in columns.split()} <= declared
