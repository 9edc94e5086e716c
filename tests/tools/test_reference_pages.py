from pathlib import Path

from keycomp.comparison.config.comparison import Comparison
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
        for name in keys_of(section):
            assert meanings(section).get(name), f"{section.__name__}.{name} has no docstring."
            assert f"| `{name}` |" in page


def test_the_page_gives_ranges_and_defaults():
    assert "| `within_lab_correlation` | number ≥ 0 and ≤ 1 | `1.0` |" in reference_page()
