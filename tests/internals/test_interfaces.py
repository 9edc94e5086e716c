"""Each test fails when an interface moves that workflow/keycomp/internals/ relies on.

A module that only imports a private name fails in the first test. Others are tested by what they
do: in tests/report/ (test_floats, test_painting, test_pdf), and in whole builds (tests/pipeline/).
"""

import inspect
import json
import pkgutil
import re
import sys
from importlib import import_module
from io import BytesIO

import GTC
import matplotlib as mpl
import openpyxl
import pytest
import xlsxwriter
from matplotlib.figure import Figure
from matplotlib.text import Text

from keycomp import internals
from keycomp.internals.gtc_types import UncertainReal
from keycomp.internals.matplotlib_fonts import KnownLineHeight, bundled_font
from keycomp.internals.weasyprint_pdf import system_libraries
from keycomp.internals.xlsxwriter_page import EMPTY, TablePage
from keycomp.report.svg import Renderer
from tests.pipeline.projects import ROOT, run, succeed, write


@pytest.mark.parametrize("name", [each.name for each in pkgutil.iter_modules(internals.__path__)])
def test_a_module_imports_and_is_documented(name):
    import_module(f"keycomp.internals.{name}")
    readme = ROOT / "workflow/keycomp/internals/README.md"
    assert f"`{name}.py`" in readme.read_text(encoding="utf-8")


def test_gtc_makes_numbers_of_this_class():
    assert type(GTC.ureal(1, 0.1)) is UncertainReal


def test_matplotlib_keeps_its_fonts_there():
    font = bundled_font("DejaVuSerif.ttf")
    assert font.is_file()
    assert font.is_relative_to(mpl.get_data_path())


@pytest.mark.skipif(mpl.__version_info__ < (3, 11), reason="It did not ask before 3.11.")
def test_matplotlib_asks_the_renderer_for_the_height_of_a_line():
    renderer = Renderer(100, 100)
    assert isinstance(renderer, KnownLineHeight)
    renderer.line_metrics = (5.0, 2.0, 0.0)
    text = Text(0, 0, "x", fontsize=10, figure=Figure(dpi=72))
    assert text.get_window_extent(renderer).height == pytest.approx(70)


def test_weasyprint_lays_out_a_page_through_this_function():
    from weasyprint.layout import page

    parameters = list(inspect.signature(page.remake_page).parameters)
    assert parameters == ["index", "context", "root_box", "html"]
    assert "remake_page" in page.make_all_pages.__code__.co_names


def test_weasyprint_chooses_its_subsetter_as_we_record_it():
    from weasyprint.pdf.fonts import Font

    condition = "if harfbuzz_subset and harfbuzz.hb_version_atleast(4, 1, 0):"
    assert condition in inspect.getsource(Font.subset)
    assert "Using fontTools instead of HarfBuzz" in inspect.getsource(Font.subset)
    versions = system_libraries()
    for name in ("fontconfig", "harfbuzz", "pango"):
        assert re.fullmatch(r"[1-9]\d*\.\d+\.\d+", versions[name])


def test_a_page_written_by_columns_reads_back():
    with xlsxwriter.Workbook(stream := BytesIO(), {"in_memory": True}) as book:
        page = book.add_worksheet("table", TablePage)
        page.write_row(0, 0, ["lab", "d"])
        names = [page.pattern(page.write_string, name) for name in ("Alder", "Birch")]
        page.append_column(names, [None, None])
        number = page.number_pattern(book.add_format({"num_format": "0.00"}))
        page.append_column([EMPTY, number], [None, 1.5])
    sheet = openpyxl.load_workbook(stream).active
    assert list(sheet.values) == [("lab", "d"), ("Alder", None), ("Birch", 1.5)]
    assert sheet["B3"].number_format == "0.00"


def test_a_timer_does_not_hold_up_the_exit(tmp_path):
    script = (
        "import threading; from keycomp.internals.snakemake_run import cancel_timers_at_exit;"
        "cancel_timers_at_exit(); threading.Timer(30, print, ['It waited.']).start()"
    )
    assert succeed([sys.executable, "-c", script], tmp_path).stdout == ""


SNAKEFILE = """
import atexit, json
from keycomp.internals.snakemake_log import Quiet
from keycomp.internals.snakemake_run import SnakemakeRun

quiet, this = Quiet("refused"), SnakemakeRun(workflow)
quiet.install()
before = [this.is_main_process, this.is_dry, this.has_built]
atexit.register(lambda: print(json.dumps([before, this.has_built, this.calls_hooks, quiet.failed])))

rule refuse:
    output: "refused"
    shell: "exit 1"
rule own:
    output: "own"
    shell: "exit 3"
"""


def test_snakemake_answers_our_questions_and_logs_in_these_words(tmp_path):
    write(tmp_path / "Snakefile", SNAKEFILE)
    script = (
        "from keycomp.internals.snakemake_run import run_snakemake;"
        "run_snakemake(['refused', 'own', '-c1', '-k', '--no-hooks', '--scheduler=greedy'])"
    )
    result = run([sys.executable, "-c", script], tmp_path)
    assert json.loads(result.stdout) == [[True, False, False], True, False, ["own"]]
    assert "Error in rule own" in result.stderr
    for echo in ("rule refuse", "exit status 1", "Exiting because", "At least one job"):
        assert echo not in result.stderr
