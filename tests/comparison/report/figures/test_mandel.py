import numpy as np
from numpy.testing import assert_allclose

from keycomp.comparison.analysis.precision import precision_tables
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.figures import mandel
from keycomp.comparison.report.source import open_source


def test_the_charts_show_each_statistic_under_its_lines(bench):
    bench.source(bench.circulation(["P", "A", "B", "C"], pressure=[1, 2], cycle=[1, 2, 3]))
    processed = ProcessedComparison(bench.study)
    tables = precision_tables(processed.config, processed)
    processed.write(tables)
    source = open_source(bench.study)
    table = tables["mandel"].merge(tables["precision"][["point_no", "h_5", "h_1"]])
    table = table.assign(slot=table["lab"].map(source.labs.index)).sort_values(["slot", "point_no"])
    for name, drawing in zip("hk", mandel.draw(source), strict=True):
        axes = drawing.figure.axes[0]
        x, _, tops = bench.bars(axes).T
        assert_allclose(tops, table[name])
        assert_allclose(np.round(x), table["slot"])
        lines = [line.get_data() for line in axes.lines if line.get_drawstyle() == "steps-post"]
        over = [y[np.searchsorted(edges, x) - 1] for edges, y in lines if y[0] > 0]
        assert_allclose(over, table[[f"{name}_5", f"{name}_1"]].T)
        assert "1 kPa and 2 kPa" in bench.words(drawing)[0]
