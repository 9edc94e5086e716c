import re
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest

from keycomp.report.drawing import Drawing, label, new_figure, plain_log, series, style
from keycomp.report.figure_files import write_figures
from keycomp.report.notation import header, sym
from keycomp.report.svg import to_svg

NAMES = ["$x^$", "<b>R&D</b>", "中国", "{{7*7}}"]


def example():
    figure, axes = new_figure(50)
    axes.errorbar(range(4), [1, 2, 3, 4], 0.5, **series(0))
    axes.set_xticks(range(4), NAMES)
    axes.set_ylabel(label(header(sym("E_n"), "1e-6")))
    return figure


def texts(svg):
    return ["".join(node.itertext()) for node in ElementTree.fromstring(svg).findall("{*}text")]


def test_names_are_literal_and_symbols_are_set():
    with style():
        svg = to_svg(example())
    assert set(NAMES) <= set(texts(svg))
    assert re.search(r'italic">E</tspan><tspan font-size="6.12" dy="1.53">n</tspan>', svg)
    assert re.search(r'dy="-3.23">−6</tspan>', svg)


def test_shapes_land_where_matplotlib_puts_them():
    with style():
        figure, axes = new_figure(50)
        axes.plot([0, 1], [0, 3], color="#123456")
        axes.plot([0.25, 0.5], [1, 9], color="#654321")
        axes.set(xlim=(0, 1), ylim=(0, 3))
        svg = to_svg(figure)
    inside, leaving = (re.search(f'<path[^>]*"#{rgb}".*', svg)[0] for rgb in (123456, 654321))
    box, height = axes.get_window_extent(), figure.bbox.height
    ends = [float(x) for x in re.findall(r"[\d.]+", inside.partition(' d="')[2])]
    assert ends == pytest.approx([box.x0, height - box.y0, box.x1, height - box.y1], abs=0.01)
    assert "clip-path" in leaving


def test_a_users_matplotlibrc_changes_nothing():
    with style():
        first = to_svg(example())
    with matplotlib.rc_context({"xtick.direction": "in", "text.usetex": True}), style():
        assert to_svg(example()) == first


def test_a_log_axis_has_plain_labels():
    with style():
        figure, axes = new_figure(50)
        axes.semilogx([15, 600], [0, 0])
        axes.set_yticks([])
        plain_log(axes.xaxis)
        assert texts(to_svg(figure)) == ["20", "50", "100", "200", "500"]


@pytest.mark.parametrize("stage", ["draft-a", "final"])
def test_each_drawing_is_a_file_whose_marks_the_report_leaves_out(make_sample, stage):
    sample = make_sample(stage=stage, simulated=stage != "final")
    write_figures(sample.source, (Drawing("doe", example(), f"At <{n}>.") for n in (1, 2)))
    file = (sample.study.figures / "doe-1.svg").read_text("utf-8")
    assert ("Draft A · Confidential · Simulated data" in texts(file)) == (stage != "final")
    assert sorted(path.name for path in sample.study.figures.iterdir()) == [
        "doe-1.svg",
        "doe-2.svg",
    ]
    html = sample.body(results='{{ ref("figure:doe") }}{{ figure("doe", "Results.") }}')
    assert "Figures 1 and 2" in html
    assert "<b>Figure 2.</b> Results. At &lt;2&gt;." in html
    with style():
        assert sample.assets.embed(html).count(to_svg(example())) == 2


def test_only_figures_import_matplotlib():
    code = "import sys, keycomp.stages.render_report; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
