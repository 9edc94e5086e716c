"""Projects outside the checkout, with rules of their own."""

import sys

import pytest

from keycomp.archive.release import release
from keycomp.core.problems import InputError
from keycomp.pipeline.build import SNAKEFILE
from keycomp.pipeline.freshness import why_stale
from keycomp.pipeline.locks import project_lock
from keycomp.pipeline.project import PROFILE, add_snakefile, profile_flags
from tests.pipeline.projects import ROOT, run, stages_run, write

PLAIN = [sys.executable, "-m", "snakemake", "--cores=4"]
OWN_RULES = """
rule copy_to_share:
    input: "reports/demo/report.pdf"
    output: "shared.pdf"
    shell: "exit 3"

rule freeze:
    input: "reports/demo/report.pdf"
    output: "changes.txt"
    shell:
        "{sys.executable:q} -m keycomp release demo a && "
        "{sys.executable:q} -m keycomp diff demo a > {output}"

rule build_again:
    output: "never.txt"
    shell: "{sys.executable:q} -m keycomp build || touch {output}"
"""


def test_every_way_to_build_has_the_same_settings(tmp_path):
    add_snakefile(tmp_path)
    for project in (ROOT, tmp_path):
        assert (project / "profiles/default/profile.yaml").read_bytes() == PROFILE.read_bytes()
    assert {"--nolock", "--keep-going", "--rerun-triggers=mtime"} < set(profile_flags())


def test_a_projects_own_snakefile_and_profile_are_left_alone(tmp_path):
    write(tmp_path / "profiles/default/config.yaml", "cores: 1")
    assert add_snakefile(tmp_path) == [tmp_path / "Snakefile"]
    write(tmp_path / "Snakefile", "mine")
    assert add_snakefile(tmp_path) == []
    assert (tmp_path / "Snakefile").read_bytes() == b"mine"


def test_a_users_rules_may_release_but_not_build_and_one_that_fails_is_named(built):
    add_snakefile(built.project)
    with (built.project / "Snakefile").open("a", encoding="utf-8") as snakefile:
        snakefile.write(OWN_RULES)
    write(built.raw / "text/abstract.md", "The gauge travelled by bicycle.")
    result = run([*PLAIN, "all", "shared.pdf", "changes.txt", "never.txt"], built.project)
    assert (result.returncode, stages_run(result)) == (1, ["render_report"])
    assert not why_stale(built)
    assert "Error in rule copy_to_share" in result.stderr
    assert "exit status 3" in result.stderr
    assert result.stderr.splitlines()[-1] == "error: The rule copy_to_share failed; see above."
    assert (built.project / "changes.txt").read_text() == "Nothing has changed since a.\n"
    assert "error: Snakefile: A rule has started a build of its own project." in result.stderr


def test_a_rule_that_releases_too_early_is_told_which_input_it_needs(built):
    write(built.raw / "text/abstract.md", "New words.")
    with project_lock(built.project), pytest.raises(InputError, match="input reports/demo/report"):
        release(built, "a")


def test_the_rules_work_as_a_module_under_other_names_and_a_table_is_a_target(built):
    snakefile = f"""
module keycomp:
    snakefile: {str(SNAKEFILE)!r}
use rule * from keycomp as kc_*
"""
    write(built.project / "Snakefile", snakefile)
    before = (built.processed / "runs.csv").read_bytes()
    write(built.processed / "runs.csv", "edited by hand")
    result = run([*PLAIN, "data/processed/demo/runs.csv"], built.project)
    assert (result.returncode, stages_run(result)) == (0, ["ingest_inputs", "assess_stability"])
    assert "rule kc_assess_stability" in result.stderr
    assert (built.processed / "runs.csv").read_bytes() == before
    assert "The old reports/demo/report.pdf is out of date" in result.stderr
