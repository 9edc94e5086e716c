"""What makes a build stale, and what does not."""

import os
import shutil
from pathlib import Path

import pytest

import keycomp
from keycomp.pipeline import software
from keycomp.pipeline.freshness import why_stale, why_tables_stale
from keycomp.pipeline.inventory import stages
from tests.pipeline.projects import SETTINGS, SNAKEMAKE, new_study, succeed, write

BIRCH = "data/raw/demo/submissions/Birch.csv"


@pytest.mark.parametrize(
    "name",
    [
        BIRCH,
        "data/processed/demo/pairwise.csv",
        "data/processed/demo/config.json",
        "reports/demo/results.xlsx",
    ],
)
def test_an_edited_or_deleted_file_is_named(built, name):
    path = built.project / name
    before = path.stat()
    path.write_bytes(path.read_bytes()[::-1])
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert why_tables_stale(built) == f"{name} has changed"
    path.unlink()
    assert why_tables_stale(built) == f"{name} is missing"


@pytest.mark.parametrize(
    "name",
    [
        "data/raw/demo/a{x}.csv",
        "data/raw/demo/text/x.csv",
        "data/raw/demo/text/earlier.zip",
        "data/raw/demo/text/certificate.xml",
        "data/processed/demo/link.csv",
    ],
)
def test_an_added_file_is_named(built, name):
    write(built.project / name, "1")
    assert why_tables_stale(built) == f"{name} is new"


def test_a_deleted_figure_is_missed(built):
    next(built.figures.iterdir()).unlink()
    assert why_tables_stale(built).endswith(".svg is missing")


@pytest.mark.parametrize(
    "name",
    [
        "data/raw/demo/text/abstract.md",
        "data/raw/demo/text/labs/Birch.md",
        "reports/demo/report.html",
    ],
)
def test_prose_and_the_report_leave_the_tables_current(built, name):
    write(built.project / name, "Mine.")
    assert not why_tables_stale(built)
    assert name in why_stale(built)


def test_clutter_and_the_pilots_own_copies_do_not_count(built):
    own = built.reports / "signed.pdf", built.private / "status.html"
    for path in (built.raw / "submissions/~$Birch.xlsx", *own):
        write(path, "1")
    assert not why_stale(built)


def test_another_version_of_a_dependency_counts(built, monkeypatch):
    assert {"numpy", "weasyprint", "fonttools"} < set(software.versions())
    monkeypatch.setitem(software.versions(), "numpy", "1.0")
    assert "a package it uses" in why_tables_stale(built)


def test_changed_templates_rerun_the_report_and_changed_code_everything(built, tmp_path):
    package = tmp_path / "copy" / "keycomp"
    shutil.copytree(Path(keycomp.__file__).parent, package)

    def planned_after_changing(name):
        with (package / name).open("a") as file:
            file.write("\n")
        return succeed([*SNAKEMAKE, "-n"], built.project, PYTHONPATH=package.parent).stdout

    plan = planned_after_changing("report/templates/report.css")
    assert "rule render_report" in plan
    assert "rule draw_figures" not in plan
    assert "rule ingest_inputs" in planned_after_changing("stats/covariance.py")


@pytest.mark.parametrize(
    ("more", "added", "dropped"),
    [
        ("link: {to: K0, results: earlier.csv}", {"compute_link"}, {"compute_reference"}),
        ("link:", set(), set()),
        (
            "youden: {sensors: [A, B]}\nchanges_since: draft-a",
            {"analyse_youden", "list_changes"},
            set(),
        ),
        ("link: [unclosed", set(), set()),
    ],
)
def test_only_the_stages_that_apply_are_planned(tmp_path, more, added, dropped):
    study = new_study(tmp_path)
    plain = set(stages(study))
    write(study.settings_file, SETTINGS + more)
    assert set(stages(study)) == (plain | added) - dropped
    assert "audit_published" not in plain
    write(study.raw / "published/table.csv", "")
    assert "audit_published" in stages(study)
