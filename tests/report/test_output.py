from types import SimpleNamespace

import pytest

from keycomp.core.problems import InputError
from keycomp.report import output
from keycomp.report.assets import Assets
from keycomp.report.content import Content, ReportSection
from keycomp.report.document import compose_letter


@pytest.fixture
def content(sample):
    (sample.study.project / "own.html").write_text("<p>{{ view }}</p>", "utf-8")
    return Content(
        "A letter", sample.study.project, [ReportSection("own", "Own", "front", "Seen.")]
    )


@pytest.mark.parametrize(
    ("system", "fix"), [("linux", "apt install"), ("darwin", "brew"), ("win32", "pacman -S")]
)
def test_without_pango_the_page_is_still_written(sample, content, monkeypatch, capsys, system, fix):
    def fail(name):
        print("WeasyPrint could not import some external libraries.")
        raise OSError("cannot load library 'libpango-1.0-0'")

    monkeypatch.setattr(output, "import_module", fail)
    monkeypatch.setattr(output, "sys", SimpleNamespace(platform=system))
    with pytest.raises(InputError, match=f"needs the library Pango.*{fix}"):
        output.write_report(sample.source, content, sample.problems)
    assert "Seen." in (sample.study.reports / "report.html").read_text("utf-8")
    assert not capsys.readouterr().out


def test_a_letter_has_the_marks_but_no_cover_or_prose(make_sample, content):
    sample = make_sample("draft", stage="draft-a")
    sample.write("text/own.after.md", "Prose.")
    body = compose_letter(sample.source, content, Assets(), sample.problems).partition("<body>")[2]
    assert "Seen." in body
    assert "Draft A" in body
    assert not any(word in body for word in ("Prose.", "Contents", "Status"))
