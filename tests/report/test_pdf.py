import re
import shutil
import subprocess
import time
from io import BytesIO

import pytest
from pypdf import PdfReader
from weasyprint import HTML
from weasyprint.formatting_structure.boxes import TableCellBox, TextBox
from weasyprint.text.fonts import FontConfiguration

from keycomp.report.assets import Assets
from keycomp.report.packing import pack_tables
from keycomp.report.pdf import AssetFetcher, write_pdf
from keycomp.report.source import Attachment

MATRIX = """{{ heading("all", "All") }}
{{ matrix("d", source["equivalence"], column("lab", "Laboratory"), column("point"),
   [column("d", "d", "Pa", u="U", mark="verdict"), column("En", "E", digits=2)]) }}"""


def test_structure_of_pdf_a_3b(make_sample):
    labs = [f"L{n}" for n in range(70)]
    sample = make_sample(labs=labs, stage="draft-a", simulated=True, date="2024-05-06")
    (sample.study.processed / "warnings.csv").write_text("found\nsecret\n")
    html, sent = sample.compose(results=MATRIX), "inputs/submissions/a{x} é.csv"
    attached = [*sample.source.attachments(), Attachment(sent, b"lab,value\n", "Source")]
    pdf = PdfReader(BytesIO(write_pdf(html, sample.assets, attached, sample.problems)), strict=True)
    assert not list(sample.problems)

    xmp = pdf.root_object["/Metadata"].get_data().decode()
    assert 'pdfaid:part="3"' in xmp
    assert 'pdfaid:conformance="B"' in xmp
    assert pdf.root_object["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"
    assert pdf.trailer["/ID"]
    for font in pdf.pages[0]["/Resources"]["/Font"].values():
        assert "Source-Serif" in font["/BaseFont"]
        assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]
    files = {file["/UF"]: file["/AFRelationship"] for file in pdf.root_object["/AF"]}
    assert files["inputs--submissions--a{x} é.csv"] == "/Source"
    assert files["results--equivalence.csv"] == "/Data"
    assert "results--warnings.csv" not in files
    assert pdf.attachments[sent] == [b"lab,value\n"]
    assert pdf.attachments["results/equivalence.csv"] == [
        (sample.study.processed / "equivalence.csv").read_bytes()
    ]

    pages = [page.extract_text() for page in pdf.pages]
    assert all("Draft A · Confidential · Simulated data" in page for page in pages)
    assert all(f"Page {n} of 3" in page for n, page in enumerate(pages[1:], start=2))
    assert all("Laboratory" in page for page in pages[1:])
    contents, results, (subsection,) = pdf.outline
    assert [contents.title, results.title, subsection.title] == ["Contents", "1 Results", "1.1 All"]


@pytest.mark.skipif(not shutil.which("pdfdetach"), reason="needs pdfdetach, of Poppler")
def test_a_viewer_can_save_the_attachments(sample, tmp_path):
    (tmp_path / "report.pdf").write_bytes(sample.pdf())
    subprocess.run(["pdfdetach", "-saveall", "report.pdf"], cwd=tmp_path, check=True)
    saved = (tmp_path / "results--equivalence.csv").read_bytes()
    assert saved == sample.source.csv("equivalence")


def test_equal_bytes_in_another_folder_at_another_time(make_sample, monkeypatch):
    first = make_sample("one").pdf(results=MATRIX)
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert make_sample("two é").pdf(results=MATRIX) == first


def test_a_font_of_the_machine_is_never_used(sample):
    sample.write(
        "text/style.css", 'h1 { font-family: "DejaVu Sans", "Liberation Sans", monospace }'
    )
    fonts = PdfReader(BytesIO(sample.pdf(results="x"))).pages[0]["/Resources"]["/Font"].values()
    assert all("Source-Serif" in font["/BaseFont"] for font in fonts)


def test_a_rule_that_weasyprint_ignores_is_reported(sample):
    sample.write("text/style.css", "h1 { colour: red }")
    sample.pdf(results="x")
    (warning,) = sample.problems
    assert "colour: red" in str(warning)


def test_the_fetcher_serves_only_assets(tmp_path):
    assets = Assets()
    fetcher = AssetFetcher(assets)
    assert fetcher.fetch(assets.add(b"known", "image/png")).read() == b"known"
    (tmp_path / "file").write_text("unknown")
    with pytest.raises(ValueError, match="disallowed protocol"):
        fetcher.fetch((tmp_path / "file").as_uri())


def laid_out(sample, html):
    document = HTML(string=html, url_fetcher=AssetFetcher(sample.assets)).render(
        FontConfiguration()
    )
    boxes = (box for page in document.pages for box in page._page_box.descendants())
    return [box for box in boxes if isinstance(box, TableCellBox)]


def test_nothing_leaves_its_cell_and_decimal_points_are_in_line(make_sample):
    labs = ("A", "Всероссийский институт метрологии имени Менделеева", "W" * 60, *"BCDEFGHIJK")
    sample = make_sample(labs=labs, points=9)
    points = {}
    for cell in laid_out(sample, sample.compose(results=MATRIX)):
        assert cell.position_x + cell.border_width() <= 185.1 * 96 / 25.4
        for text in (box for box in cell.descendants() if isinstance(box, TextBox)):
            assert text.position_x >= cell.position_x - 0.1
            assert text.position_x + text.width <= cell.position_x + cell.border_width() + 0.1
            if cell.element.get("class", "").startswith("pad") and text.text[-1].isdigit():
                _, point, decimals = text.text.partition(".")
                after = (0.3 * len(point) + 0.5 * len(decimals)) * text.style["font_size"]
                column = cell.element_tag, cell.position_x, cell.border_width()
                points.setdefault(column, []).append(text.position_x + text.width - after)
    assert len(points) >= 6
    assert all(max(xs) - min(xs) < 1.2 for xs in points.values())


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext, of Poppler")
def test_packed_tables_look_the_same(make_sample):
    sample = make_sample(labs=tuple("ABCDEFGHIJKL"), points=6)
    html = sample.compose(results=MATRIX)
    packed = pack_tables(html)
    assert packed.count("<td") < html.count("<td") / 3
    assert packed.count("<th ") + packed.count("<th>") < html.count("<th>")

    def words(html):
        pdf = write_pdf(html, sample.assets, [], sample.problems)
        boxes = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True)
        found = re.findall(r'xMin="(\S+)" yMin="(\S+)".*>(\S+)</word', boxes.stdout.decode())
        return sorted((round(float(y)), float(x), word) for x, y, word in found)

    ours, theirs = words(packed), words(html)
    assert len(ours) > 12 * 12
    assert [(y, word) for y, _, word in ours] == [(y, word) for y, _, word in theirs]
    assert [x for _, x, _ in ours] == pytest.approx([x for _, x, _ in theirs], abs=0.5)
