"""The build record describes only what the jobs of that build wrote."""

from contextlib import contextmanager

import pytest

from keycomp.core.files import write_file
from keycomp.core.problems import InputError
from keycomp.pipeline import inventory
from keycomp.pipeline.freshness import is_report_disturbed, notice, read_record, why_stale
from keycomp.pipeline.leftovers import tidy
from keycomp.pipeline.recording import recorded
from tests.pipeline.projects import edit, write

BIRCH = "submissions/Birch.csv"


@contextmanager
def first_job(study):
    """Stand for all the jobs before the report's, by writing the same files again."""
    files = {path: path.read_bytes() for path in inventory.tables(study)}
    with recorded(study, "ingest_inputs"):
        for path, content in files.items():
            write_file(path, content)
        yield


@contextmanager
def last_job(study):
    with recorded(study, "render_report"):
        for path in inventory.report(study):
            write_file(path, "the new report")
        yield


def test_an_undisturbed_build_is_current_and_records_nothing_private(built):
    with first_job(built):
        write_file(built.private / "status.html", "private")
    with last_job(built):
        pass
    assert not why_stale(built)
    assert not is_report_disturbed(built)
    assert not any(name.startswith("pilot/") for name in read_record(built).files)


def test_an_old_page_that_is_put_back_during_the_job_is_not_current(built):
    page = built.reports / "report.html"
    old = page.read_bytes()
    with last_job(built):
        page.write_bytes(old)
    assert why_stale(built) == "reports/demo/report.html has changed"
    assert is_report_disturbed(built)


@pytest.mark.parametrize(
    ("name", "said"), [("equivalence.csv", "has changed"), ("link.csv", "is new")]
)
def test_a_table_that_no_job_wrote_is_not_recorded(built, name, said):
    with first_job(built):
        pass
    write(built.processed / name, "written by hand between two jobs")
    with pytest.raises(InputError, match=f"{name} {said}"), last_job(built):
        pass
    assert why_stale(built)
    assert b"the new report" not in (built.reports / "report.html").read_bytes()


def test_the_tables_of_a_job_that_failed_are_not_recorded(built):
    with pytest.raises(KeyError), first_job(built):
        raise KeyError
    with pytest.raises(InputError, match="changed during the build"), last_job(built):
        pass


def test_a_table_edited_while_the_report_is_made_is_not_recorded(built):
    with pytest.raises(InputError), last_job(built):
        edit(built.processed / "equivalence.csv", "pass", "fail")
    assert "equivalence.csv has changed" in why_stale(built)


def test_an_input_saved_during_the_report_is_not_recorded(built):
    with pytest.raises(InputError, match="changed during the build"), last_job(built):
        edit(built.raw / BIRCH, "1.1", "1.4")
    edit(built.raw / BIRCH, "1.4", "1.1")
    assert why_stale(built)


def test_an_input_changed_and_put_back_during_a_build_is_not_recorded(built):
    with first_job(built):
        edit(built.raw / BIRCH, "1.1", "1.4")
        edit(built.raw / BIRCH, "1.4", "1.1")
    with pytest.raises(InputError, match="changed during the build"), last_job(built):
        pass
    assert why_stale(built) == "its build has not finished"


def test_the_first_stage_clears_what_an_earlier_build_left(built):
    with recorded(built, "ingest_inputs"):
        assert not [*built.processed.iterdir(), *built.figures.iterdir()]
        assert notice(built).exists()


def test_half_a_report_of_a_killed_job_is_deleted(built):
    write(partial := built.reports / ".report.pdf.123.partial", "a withdrawn value")
    tidy(built)
    assert not partial.exists()
