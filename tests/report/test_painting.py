import shutil
import subprocess
from io import BytesIO

import numpy as np
import pytest
from PIL import Image, ImageFilter

from keycomp.internals.weasyprint_painting import can_paint
from keycomp.report.assets import Assets
from keycomp.report.drawing import label, new_figure, series, style
from keycomp.report.equations import equation_svg
from keycomp.report.notation import header, sym
from keycomp.report.pdf import write_pdf
from keycomp.report.svg import to_svg


def figure():
    with style():
        figure, axes = new_figure(50)
        axes.errorbar(range(4), [1, 2, 3, 9], 0.5, **series(1), label="Ω <b>")
        axes.plot([0, 3], [0, 8], "--", linewidth=2)
        axes.fill_between([0, 3], 1, 3, alpha=0.4)
        axes.set(ylim=(0, 5), ylabel=label(header(sym("E_n"), "1e-6")))
        axes.set_xticks(range(4), ["North", "East", "South", "West"], rotation=45)
        axes.legend()
        return to_svg(figure)


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Poppler's pdftoppm")
@pytest.mark.parametrize("make", [figure, lambda: equation_svg(r"\frac{\sum_i x_i}{\sqrt{n}}")])
def test_a_painting_looks_as_weasyprint_would_draw_it(sample, make):
    svg, page = make(), sample.compose(results="").partition("<body>")[0]
    assert can_paint(svg.encode())

    def pixels(add):
        assets = Assets()
        assets.files |= sample.assets.files
        html = f'{page}<body><img style="width: 150mm" src="{add(assets)}">'
        pdf = write_pdf(html, assets, [], sample.problems)
        command = ["pdftoppm", "-r", "100", "-l", "1"]
        shot = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
        return np.asarray(Image.open(BytesIO(shot)).filter(ImageFilter.BoxBlur(1)), float)

    ours = pixels(lambda assets: assets.add_drawing(svg))
    theirs = pixels(lambda assets: assets.add(svg.encode(), "image/svg+xml"))
    assert (theirs < 200).sum() > 5000
    # Letters may differ by a fraction of a pixel.
    assert float(np.abs(ours - theirs).max()) < 64
