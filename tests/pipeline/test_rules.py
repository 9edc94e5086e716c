"""The rules, as Snakemake's own tools see them."""

import os
import re
import shutil
import tarfile
import time
from importlib import import_module
from itertools import pairwise, product

import pytest

from keycomp.core.layout import Study
from keycomp.core.processed import Processed
from keycomp.pipeline.freshness import post_notice
from keycomp.pipeline.inventory import stages
from keycomp.pipeline.kinds import kind_of
from tests.pipeline.projects import ROOT, SETTINGS, SNAKEMAKE, new_study, run, succeed, write

# What `snakemake --lint` finds in our rules, and why we leave it.
REJECTED = {
    "Specify a conda environment or container for each rule.": "A job must run with the Python "
    "that started the build, whose packages the build records. envs/ has one environment for all.",
    "Shell command directly uses variable sys from outside of the rule": "Given any `params`, "
    "Snakemake imports pandas to record them, which adds half a second to every build.",
    "No log directive defined": "Only `refuse_study`, which does nothing but fail.",
}


def test_lint_finds_only_what_we_reject_with_a_reason(tmp_path):
    said = run([*SNAKEMAKE, "--lint"], tmp_path).stderr
    found = re.findall(r"(?m)^ +\* (.+):$", said)
    assert set(found) == set(REJECTED)
    assert found.count("No log directive defined") == 1


def test_deleting_all_output_leaves_only_what_no_rule_makes_and_names_it(built):
    post_notice(built)
    for folder in (built.raw, built.processed, built.reports):
        shutil.copytree(folder, folder.with_name("other"))
    write(built.project / "reports/other/report.docx", "edited by the co-authors")
    said = succeed([*SNAKEMAKE, "--delete-all-output"], built.project).stderr
    assert not list(built.project.glob("data/processed/*"))
    left = {path.as_posix().split("reports/")[-1] for path in built.project.glob("reports/**/*")}
    assert left == {"other", "other/report.docx", "other/OUT-OF-DATE.txt"}
    assert "reports/other/ still holds report.docx, which no rule makes" in said


@pytest.mark.skipif(not shutil.which("git"), reason="Snakemake's archive needs git.")
def test_snakemakes_archive_holds_the_raw_files(tmp_path):
    study = new_study(tmp_path)
    for name in ("text/labs/Birch.md", "letters/{first}/a{x}.csv", "tomorrow/late.csv"):
        write(study.raw / name, "1")
    os.utime(study.raw / "tomorrow/late.csv", (time.time() + 10**5,) * 2)
    write(study.private / "status.html", "private")
    write(study.release("draft-a"), "a release")
    write(study.settings_file, SETTINGS + "changes_since: draft-a")
    succeed(["git", "init"], tmp_path)
    succeed([*SNAKEMAKE, "--archive", "all.tar"], tmp_path)
    with tarfile.open(tmp_path / "all.tar") as archive:
        held = {file.name for file in archive if file.isfile() and ".snakemake" not in file.name}
    assert held == {"archive/demo/draft-a.zip", *(f"data/raw/demo/{n}" for n in study.inputs())}


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """The examples' project, and the edges of its rule graph."""
    project = tmp_path_factory.mktemp("examples")
    shutil.copytree(ROOT / "data/raw", project / "data/raw")
    for name in ("comparison", "facility"):
        write(project / f"data/raw/later-{name}/{name}.yaml", "changes_since: draft-a")
    # Only a study with a link and a reference value of its own has every arrow.
    both = "link: {}\nreference: {method: mean}\nchanges_since: draft-a"
    write(project / "data/raw/regional/comparison.yaml", both)
    write(project / "data/raw/regional/published/table.csv", "")
    graph = succeed([*SNAKEMAKE, "--rulegraph"], project).stdout
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    return project, {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}


# Between them, these have every stage that needs no release.
@pytest.mark.parametrize(
    "name", ["apmp-m-p-k9", "gas-flow-bilateral", "gas-flow-facility", "lamp-star"]
)
def test_a_stage_reads_and_writes_what_its_rule_names(examples, name, monkeypatch):
    project, edges = examples
    study = Study(project, name)
    declared, read, as_filed = kind_of(study).TABLES, set(), Processed.as_filed
    monkeypatch.setattr(Processed, "as_filed", lambda s, n: read.add(n) or as_filed(s, n))
    for stage in stages(study):
        before = {path.stem for path in study.processed.glob("*.csv")}
        read.clear()
        import_module(f"keycomp.stages.{stage}").run(study)
        written = {path.stem for path in study.processed.glob("*.csv")} - before
        assert written == set(declared.of(stage))
        named = {table for source, to in edges if to == stage for table in declared.of(source)}
        assert read - written - named == set(), stage


def test_the_picture_in_the_docs_is_the_rule_graph(examples):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    chains = (line.strip().split(" --> ") for line in page.splitlines() if " --> " in line)
    steps = (step for chain in chains for step in pairwise(chain))
    drawn = {edge for a, b in steps for edge in product(a.split(" & "), b.split(" & "))}
    real = {edge for edge in examples[1] if "all" not in edge}
    assert drawn <= real

    def below(rule):
        return {far for a, b in drawn if a == rule for far in {b, *below(b)}}

    assert all(b in below(a) for a, b in real)
