import base64
from io import BytesIO

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from PIL import ExifTags, Image, ImageCms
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


def saved(image, kind="PNG", **options):
    image.save(file := BytesIO(), kind, **options)
    return file.getvalue()


def shown(sample, content, name="picture.png"):
    """A raster as the report holds it."""
    sample.write(f"text/{name}", content)
    sample.write("text/results.md", f"![A picture.]({name})")
    sample.compose(results="")
    (asset,) = (data for data, kind in sample.assets.files.values() if kind.startswith("image/"))
    return asset


RAMP = Image.fromarray(np.array([[0, 0x8000, 0xFFFF]], np.uint16))


def test_sixteen_bit_greys_keep_their_levels(sample):
    shown(sample, saved(RAMP))
    (picture,) = PdfReader(BytesIO(sample.pdf(results=""))).pages[1].images
    assert np.asarray(picture.image.convert("L")).tolist() == [[0, 128, 255]]
    assert not picture.indirect_reference.get_object()["/Interpolate"].value
    assert not list(sample.problems)


def test_sixteen_bit_greys_keep_their_transparency_also_within_an_svg(sample):
    data = base64.b64encode(saved(RAMP, transparency=0x8000)).decode()
    svg = shown(sample, SVG.format(f'<image href="data:image/png;base64,{data}"/>'), "a.svg")
    inner = base64.b64decode(svg.partition(b"base64,")[2].partition(b'"')[0])
    pixels = np.asarray(Image.open(BytesIO(inner)).convert("LA"))
    assert pixels.tolist() == [[[0, 255], [128, 0], [255, 255]]]


def test_a_photograph_is_set_upright(sample):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    photo = shown(sample, saved(Image.new("CMYK", (8, 4)), "JPEG", exif=exif), "photo.jpg")
    assert (Image.open(BytesIO(photo)).size, Image.open(BytesIO(photo)).mode) == ((4, 8), "RGB")


def test_colours_follow_the_pictures_own_profile(sample):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"....").replace(b"bXYZ", b"rXYZ").replace(b"....", b"bXYZ")
    swapped = swapped.replace("sRGB".encode("utf-16-be"), "sBGR".encode("utf-16-be"))
    picture = shown(sample, saved(Image.new("RGB", (1, 1), "red"), icc_profile=swapped))
    assert Image.open(BytesIO(picture)).getpixel((0, 0)) == pytest.approx((0, 0, 255), abs=2)


def test_a_truncated_picture_is_refused_though_weasyprint_is_loaded(sample):
    noise = saved(Image.effect_noise((64, 64), 50))
    with pytest.raises(InputError, match="cannot be read as a picture"):
        shown(sample, noise[: len(noise) // 2])


HTML = (
    '<foreignObject><div xmlns="http://www.w3.org/1999/xhtml">Buffer volume</div></foreignObject>'
)


@pytest.mark.parametrize(
    ("drawing", "lost"),
    [
        (HTML, "'Buffer volume'"),
        (f"<switch>{HTML}<text>Buffer vo...</text></switch>", "'Buffer volume'"),
        (f"<switch>{HTML}<text>Buffer volume</text></switch>", None),
        ("<flowRoot><flowPara>Valve</flowPara></flowRoot>", "'Valve'"),
        ('<text><textPath href="#p">Pipe</textPath></text>', "the curve"),
        ("<filter><feGaussianBlur/></filter>", "filters"),
        ('<text>p<tspan style="baseline-shift: sub">1</tspan></text>', "subscripts"),
        ('<rect fill="var(--red)"/>', "colours"),
        ('<a href="https://example.org"><text baseline-shift="0">Plain</text></a>', None),
    ],
)
def test_what_the_pdf_loses_of_an_svg_is_said(sample, drawing, lost):
    shown(sample, SVG.format(drawing), "rig.svg")
    said = [str(problem) for problem in sample.problems]
    assert len(said) == bool(lost)
    assert all(text.startswith("warning: text/rig.svg") and lost in text for text in said)


def test_an_svg_that_cannot_be_drawn_is_named(sample):
    shown(sample, SVG.format('<rect width="5" height="5" transform="rotate(x)"/>'), "rig.svg")
    sample.pdf(results="")
    (warning,) = sample.problems
    assert "text/rig.svg: This picture cannot be drawn" in str(warning)
