import re
from pathlib import Path

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.link import Link
from keycomp.core.settings import meanings
from keycomp.facility.config.facility import Facility
from keycomp.reading.settings import keys_of, walk
from tools.reference_pages import generated_files, reference_page

ROOT = Path(__file__).parents[2]


def test_the_committed_files_agree_with_the_models():
    for name, content in generated_files().items():
        assert (ROOT / name).read_text("utf-8") == content, "Run make docs."


def test_every_setting_is_explained_on_the_page():
    page = reference_page()
    for _, section in (*walk(Comparison), *walk(Facility)):
        for name in section.model_json_schema()["properties"]:
            meaning = meanings(section).get(name)
            assert meaning, f"{section.__name__}.{name} has no docstring."
            assert re.search(rf"[`.]{name}`", page)
            assert " ".join(meaning.split()).replace("|", "") in _words(page)


def test_a_hidden_setting_is_not_on_the_page():
    assert "regional" in keys_of(Link)
    assert "link.regional" not in reference_page()


def test_the_page_gives_ranges_and_defaults():
    row = "| `uncertainty.within_lab_correlation` | number ≥ 0 and ≤ 1 | `1.0` |"
    assert row in reference_page()


def _words(page):
    return " ".join(page.replace(r"\|", "").replace("|", "").split())
