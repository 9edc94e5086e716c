from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from PIL import Image, ImageOps

from keycomp.report.drawing import Drawing, new_figure
from keycomp.report.figure_files import write_figures
from keycomp.report.word.docx import to_docx

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
RESULTS = r"""{{ heading("first", "First part") }}<p>See {{ ref("table:d") }}.</p>
{{ table("d", source["equivalence"][:3], [column("lab"), column("d", u="U")], "The caption.") }}
{{ figure("line", "A line.") }}
{{ equation("mean", "x_\\mathrm{ref} = \\frac{1}{n} \\sum_j (V^{-1})_{ij}") }}"""


def export(sample, results=RESULTS):
    def drawings():
        figure, axes = new_figure(50)
        axes.plot([0, 1])
        yield Drawing("line", figure)

    write_figures(sample.source, drawings())
    page = sample.compose(results=results)
    return ZipFile(BytesIO(to_docx(sample.assets.embed(page), sample.problems)))


def part(docx, name="document"):
    return ElementTree.fromstring(docx.read(f"word/{name}.xml"))


def text(element):
    return "".join(element.itertext()).strip().replace("\u00a0", " ")


def styled(body, style):
    paragraphs = body.iter(f"{W}p")
    return [text(p) for p in paragraphs if p.find(f"*/{W}pStyle[@{W}val='{style}']") is not None]


def test_the_parts_of_a_report_become_words_own(make_sample):
    sample = make_sample(stage="draft-a", simulated=True)
    docx = export(sample)
    body = part(docx)
    assert not sample.problems.warnings
    assert styled(body, "Title") == ["Gas pressure"]
    assert styled(body, "Heading1") == ["1 Results"]
    assert styled(body, "Heading2") == ["1.1 First part"]
    assert styled(body, "TableCaption") == ["Table 1. The caption."]
    assert styled(body, "ImageCaption") == ["Figure 1. A line."]
    assert "Draft A · Confidential · Simulated data" in text(part(docx, "footer1"))
    assert body.find(f".//{W}sectPr/{W}footerReference") is not None

    _, *rows = body.findall(f".//{W}tbl")[-1].iter(f"{W}tr")
    cells = [[text(cell) for cell in row.iter(f"{W}tc")] for row in rows]
    assert cells == [["North", "−0.86"], ["East", "0.14"], ["South", "1.14"]]

    (equation,) = body.findall(".//{*}oMath")
    assert text(equation.find("{*}f/{*}den")) == "n"
    assert text(equation.find("{*}nary/{*}e/{*}sSub/{*}e/{*}d")) == "V−1"
    assert text(equation).endswith("(1)")

    (name,) = (name for name in docx.namelist() if "media/" in name)
    picture = Image.open(BytesIO(docx.read(name)))
    assert picture.width / picture.height == pytest.approx(160 / 50, rel=0.15)
    assert ImageOps.grayscale(picture).getextrema()[0] < 100


def test_the_pilots_text_stays_text_and_their_pictures_come_along(make_sample):
    sample = make_sample(title="A <b>{marks}</b> & $x$")
    Image.new("RGB", (4000, 1000), "red").save(photo := BytesIO(), "JPEG")
    sample.write("text/rig.jpg", photo.getvalue())
    sample.write(
        "text/plan.svg",
        '<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="20mm">'
        '<rect width="100%" height="100%"/></svg>',
    )
    prose = (
        "<svg a></svg> \\$a_1$\n\n![Rig.](rig.jpg)\n\n![Plan.](plan.svg)\n\n|A|B|\n|-|-|\n|x|1.5|"
    )
    sample.write("text/results.after.md", prose)
    body = part(export(sample, ""))
    assert styled(body, "Title") == ["A <b>{marks}</b> & $x$"]
    assert "<svg a></svg> $a_1$" in text(body)
    assert text(body.findall(f".//{W}tbl")[-1]) == "ABx1.5"
    millimetres = [int(size.get("cx")) / 36000 for size in body.findall(".//{*}extent")]
    assert millimetres == pytest.approx([160, 40], abs=0.5)
