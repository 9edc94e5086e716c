import random
import re
import shutil
from io import BytesIO

import pytest
from pypdf import PdfReader

from validation.full_pages import MOST_BLANK, blanks

pytestmark = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Poppler's pdftoppm")

PICTURE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="150mm" height="{}mm">'
    '<rect width="100%" height="100%" fill="grey"/></svg>'
)
TABLE = """{{ table("t%d", source["equivalence"][:%d], [column("lab"), column("d", u="U")]) }}"""


def typeset(sample, **templates):
    """The text of each page, and the blank of all but the first and the last."""
    path = sample.study.project / "report.pdf"
    path.write_bytes(sample.pdf(**templates))
    pages = PdfReader(BytesIO(path.read_bytes())).pages
    return [" ".join(page.extract_text().split()) for page in pages], blanks(path)[1:-1]


def picture(sample, height):
    sample.write(f"text/{height}.svg", PICTURE.format(height))
    return f"![Picture.]({height}.svg)"


@pytest.mark.parametrize("seed", range(3))
def test_pages_are_full_and_nothing_is_lost_or_out_of_order(make_sample, seed):
    sample, chance, templates, kinds = make_sample(points=14), random.Random(seed), {}, []
    for section in "abcde":
        prose, templates[section] = [], ""
        for kind in ["Text", *chance.choices(["Text", "Figure", "Table"], k=5)]:
            kinds.append(kind)
            number = kinds.count(kind)
            if kind == "Text":
                prose.append(f"Text {number}. " + "Some words. " * chance.randint(5, 60))
            elif kind == "Figure":
                prose.append(picture(sample, chance.randint(40, 150)))
            else:
                templates[section] += TABLE % (number, chance.choice([5, 16, 16, 40]))
                prose.append(f"{{show table:t{number}}}")
        sample.write(f"text/{section}.after.md", "\n\n".join(prose))
    pages, blank = typeset(sample, **templates)
    assert max(blank) < MOST_BLANK
    for kind in ("Text", "Figure", "Table"):
        numbers = re.findall(rf"{kind} (\d+) ?\.", " ".join(pages))
        assert numbers == [str(n + 1) for n in range(kinds.count(kind))]
    for number, title in enumerate("ABCDE", start=1):
        page = int(re.search(rf"{number} ?{title} (\d+)", pages[1])[1])
        assert f"{number} {title} Text" in pages[page - 1]


def test_text_passes_a_figure_that_does_not_fit(sample):
    prose = [picture(sample, 110), picture(sample, 190), "Follows."]
    sample.write("text/results.md", "\n\n".join(prose))
    (_, first, second), _ = typeset(sample, results="")
    assert "Follows." in first
    assert "Figure 2" in second


def test_photographs_alone_shrink_to_share_a_page(sample):
    sample.write("text/results.md", "\n\n".join([picture(sample, 120)] * 6))
    pages, blank = typeset(sample, results="")
    assert max(blank) < MOST_BLANK
    assert len(pages) <= 5


def test_the_pilots_own_page_break_is_kept_and_no_figure_crosses_it(sample):
    sample.write("text/style.css", ".appendix { break-before: page }")
    sample.write("text/results.md", f"{picture(sample, 100)}\n\n{picture(sample, 200)}\n\nEnd.")
    pages, _ = typeset(sample, results="", appendix="<p>Last.</p>")
    assert ["Figure 2" in page for page in pages] == [False, False, True, False]
    assert "Last." in pages[3]


def test_a_figure_that_does_not_fit_stays_before_the_next_section(sample):
    sample.write("text/a.md", f"Text.\n\n{picture(sample, 170)}\n\n{picture(sample, 190)}")
    sample.write("text/b.md", "Follows.")
    text = " ".join(typeset(sample, a="", b="")[0])
    assert text.index("Figure 2") < text.index("Follows.")
