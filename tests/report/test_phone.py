"""report.html in a real browser, in a frame as wide as a small phone."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from keycomp.report.drawing import Drawing, new_figure
from keycomp.report.figure_files import write_figures

WIDTH = 340
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)
RESULTS = r"""<p>{{ "Some words. " * 30 }}</p>
{{ matrix("d", source["equivalence"], column("lab"), column("point"), column("d", u="U")) }}
{{ figure("wide", "A caption.") }}{{ equation("long", "x_i + " * 20 ~ "1") }}"""
# The report allows no script, so the page around it takes the measures.
MEASURE = """<pre></pre><iframe style="width: %dpx; height: 700px; border: 0" srcdoc="%s" onload="
  const page = this.contentDocument, all = query => [...page.querySelectorAll(query)];
  const type = e => parseFloat(getComputedStyle(e).fontSize) * (e.getScreenCTM?.().a ?? 1);
  const scrolls = e => e && (getComputedStyle(e).overflowX == 'auto' || scrolls(e.parentElement));
  const width = page.documentElement.clientWidth;
  document.querySelector('pre').textContent = JSON.stringify({
    sideways: page.documentElement.scrollWidth - width,
    cut: all('body *').filter(e => e.getBoundingClientRect().right > width && !scrolls(e)).length,
    spilt: all('td').filter(e => e.scrollWidth > e.clientWidth + 1).length,
    text: Math.min(...all('section > p').map(type)),
    small: Math.min(...all('td, .caption, nav a').map(type)),
    figures: Math.min(...all('svg text').map(type)),
  })"></iframe>"""


def measures(page, folder):
    (folder / "phone.html").write_text(MEASURE % (WIDTH, html.escape(page)), "utf-8-sig")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    command = [CHROMIUM, *OFFLINE, *["--no-sandbox"] * as_root, f"--user-data-dir={folder}/profile"]
    command += ["--dump-dom", (folder / "phone.html").as_uri()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120)
    return json.loads(re.search("<pre>(.*?)</pre>", done.stdout)[1])


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")
def test_the_page_is_readable_on_a_phone(make_sample, tmp_path):
    def drawings():
        figure, axes = new_figure(50)
        axes.plot([0, 1])
        yield Drawing("wide", figure)

    sample = make_sample(points=9, title="Interlaboratory " + "W" * 30, stage="draft-a")
    write_figures(sample.source, drawings())
    prose = f"https://example.org/{'x' * 90}\n\n|{'Heading|' * 9}\n|{'-|' * 9}\n|{'927.11204|' * 9}"
    sample.write("text/results.after.md", prose)
    page = sample.compose(results=RESULTS)
    seen = measures(sample.assets.embed(page), tmp_path)
    assert (seen["sideways"], seen["cut"], seen["spilt"]) == (0, 0, 0)
    assert seen["text"] >= 16
    assert seen["small"] >= 13
    assert seen["figures"] >= 10
