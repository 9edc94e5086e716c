from io import BytesIO

import pytest
from fontTools.ttLib import TTFont
from PIL import Image
from PIL.PngImagePlugin import PngInfo
from pypdf import PdfReader

from keycomp.core.problems import InputError
from keycomp.report.fonts import FALLBACK_FACES

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{}</svg>'


def png(author=""):
    info = PngInfo()
    info.add_text("Author", author)
    Image.new("RGB", (8, 8), "red").save(saved := BytesIO(), "PNG", pnginfo=info)
    return saved.getvalue()


def test_pictures_logo_and_stylesheet_reach_the_pdf(sample):
    sample.write("text/the rig é.png", png("rig"))
    sample.write("text/logo.png", png("logo"))
    sample.write("text/mark.svg", SVG.format('<circle r="4"/>'))
    sample.write("text/style.css", 'h2::after { content: " </style>" url("mark.svg") }')
    sample.write("text/results.md", "See {figure:the-rig-é}.\n\n![At {pilot}.](<the rig é.png>)")
    cover, page = PdfReader(BytesIO(sample.pdf(results=""))).pages
    text = " ".join(page.extract_text().split())
    assert "See Figure 1." in text
    assert "Figure 1. At North." in text
    assert "</style>" in text
    assert all(b" Do" in sheet.get_contents().get_data() for sheet in (cover, page))
    assert not list(sample.problems)


@pytest.mark.parametrize(
    ("file", "content"),
    [
        ("results.md", "![x](../../outside.png)"),
        ("results.md", "![x](link.png)"),
        ("results.md", "![x](https://example.invalid/x.png)"),
        ("style.css", "h1 { background: url(../../outside.png) }"),
        ("style.css", '@media print { h1 { background: url("file:outside.png") } }'),
        ("style.css", '@import "other.css";'),
        ("logo.svg", SVG.format('<image href="../../outside.png"/>')),
        ("logo.svg", SVG.format('<style>@import "other.css";</style>')),
        ("logo.svg", SVG.format('<rect fill="url(other.svg#a)"/>')),
    ],
)
def test_nothing_is_taken_from_outside_the_study(sample, file, content):
    outside = sample.study.raw.parent / "outside.png"
    outside.write_bytes(png())
    sample.write(f"text/{file}", content)
    (sample.study.raw / "text" / "link.png").symlink_to(outside)
    with pytest.raises(InputError, match=r"outside the study|fetches nothing") as error:
        sample.compose(results="")
    assert f"text/{file}" in str(error.value)


@pytest.mark.parametrize("file", ["logo.png", "logo.svg", "fonts/own.ttf"])
def test_a_damaged_file_is_named(sample, file):
    sample.write(f"text/{file}", png()[:40])
    with pytest.raises(InputError, match=f"text/{file}: This file cannot be read"):
        sample.compose(results="")


def test_a_coded_report_has_no_logo_and_no_names_in_its_pictures(make_sample):
    sample = make_sample(coded=True)
    sample.write("text/logo.png", png())
    sample.write("text/North.png", png(author="North"))
    sample.write("text/results.md", "![The rig.](North.png)")
    html = sample.compose(results="")
    assert html.count("<img") == 1
    assert "north" not in html.lower()
    (picture,) = (content for content, kind in sample.assets.files.values() if kind == "image/png")
    assert b"North" not in picture

    sample.write("text/map.svg", SVG.format("<text>Nor<tspan>th</tspan></text>"))
    sample.write("text/results.md", "![The map.](map.svg)")
    with pytest.raises(InputError, match="names a laboratory"):
        sample.compose(results="")


def test_a_missing_glyph_is_reported_until_the_pilot_supplies_a_font(make_sample):
    sample = make_sample(labs=("中", "ВНИИМ", "ΕΙΜ ⊕"))
    sample.compose(results="{{ listing(source.labs) }}")
    (warning,) = sample.problems
    assert "for 中 (U+4E2D CJK UNIFIED IDEOGRAPH-4E2D)." in str(warning)
    assert "text/fonts/" in str(warning)

    font = TTFont(FALLBACK_FACES[0].path)
    for table in font["cmap"].tables:
        if table.isUnicode():
            table.cmap[ord("中")] = "A"
    font.save(saved := BytesIO())
    sample = make_sample("other", labs=("中", "B"))
    sample.write("text/fonts/Own.ttf", saved.getvalue())
    page = PdfReader(BytesIO(sample.pdf(results="{{ listing(source.labs) }}"))).pages[-1]
    assert not list(sample.problems)
    assert any("Own" in font["/BaseFont"] for font in page["/Resources"]["/Font"].values())
