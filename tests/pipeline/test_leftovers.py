"""Files in reports/ that no longer follow from a study."""

import os

from keycomp.cli import main
from keycomp.pipeline.freshness import notice, why_stale
from keycomp.pipeline.leftovers import mark_orphans
from keycomp.pipeline.summary import summary
from tests.pipeline.projects import SNAKEMAKE, succeed, write


def test_the_report_of_a_study_that_is_gone_is_marked_until_it_is_back(built):
    write(built.project / "reports/mine/report.pdf", "not keycomp's")
    assert list(mark_orphans(built.project)) == []
    moved = built.raw.rename(built.project / "elsewhere")
    said = succeed(SNAKEMAKE, built.project).stderr
    assert "reports/demo/ is left over and out of date" in said
    assert "their study is gone" in notice(built).read_text(encoding="utf-8")
    assert not list(built.project.glob("reports/mine/*.txt"))
    moved.rename(built.raw)
    assert why_stale(built)  # so the next build takes the notice away


def test_the_last_study_to_go_leaves_a_marked_report_too(built):
    built.raw.rename(built.project / "elsewhere")
    assert main(["build", str(built.project)]) == 1
    assert notice(built).exists()


def test_the_summary_says_when_the_word_file_is_from_an_earlier_build(built):
    write(built.reports / "report.docx", "edited by the co-authors")
    assert "docx" not in summary(built)
    os.utime(built.reports / "report.docx", (10**9, 10**9))
    assert "report.docx is older than this report" in summary(built)
