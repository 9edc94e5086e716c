import ctypes.util
from types import SimpleNamespace

import pytest

from keycomp.core.problems import InputError, Problems
from keycomp.report import output
from keycomp.report.assets import Assets
from keycomp.report.content import Content, Section
from keycomp.report.document import compose_letter


@pytest.fixture
def content(sample):
    (sample.study.project / "own.html").write_text("<p>{{ view }}</p>", "utf-8")
    return Content("A letter", sample.study.project, [Section("own", "Own", "front", "Seen.")])


@pytest.mark.parametrize(
    ("system", "fix"), [("linux", "apt install"), ("darwin", "brew"), ("win32", "pacman -S")]
)
def test_without_pango_the_page_is_still_written(sample, content, monkeypatch, capsys, system, fix):
    def fail(name):
        print("WeasyPrint could not import some external libraries.")
        raise OSError("cannot load library 'libpango-1.0-0'")

    monkeypatch.setattr(output, "import_module", fail)
    monkeypatch.setattr(output, "sys", SimpleNamespace(platform=system, modules={}))
    with pytest.raises(InputError, match=f"needs the library Pango.*{fix}"):
        output.write_report(sample.source, content, sample.problems)
    assert "Seen." in (sample.study.reports / "report.html").read_text("utf-8")
    assert not capsys.readouterr().out


def test_a_library_that_only_a_search_finds_is_loaded(monkeypatch):
    monkeypatch.setattr(ctypes.util, "find_library", lambda name: f"/opt/{name}.so")

    def load(name):
        if not ctypes.util.find_library("pango"):
            raise OSError("cannot load library")
        return SimpleNamespace(write_pdf=lambda *arguments: b"%PDF")

    monkeypatch.setattr(output, "import_module", load)
    assert output.pdf_of("", Assets(), Problems()) == b"%PDF"


def test_a_template_that_changes_after_it_was_compiled_is_read_anew(sample):
    assert "Before." in sample.text(results="<p>Before.</p>")
    assert "After." in sample.text(results="<p>After.</p>")


def test_a_letter_has_the_marks_but_no_cover_or_prose(make_sample, content):
    sample = make_sample("draft", stage="draft-a")
    sample.write("text/own.after.md", "Prose.")
    body = compose_letter(sample.source, content, Assets(), sample.problems).partition("<body>")[2]
    assert "Seen." in body
    assert "Draft A" in body
    assert not any(word in body for word in ("Prose.", "Contents", "Status"))
