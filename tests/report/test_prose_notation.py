"""Equations, subscripts, superscripts, footnotes and numbered lists in the pilot's prose."""

import random
import re
from io import BytesIO

import pypandoc
import pytest
from pypdf import PdfReader

from keycomp.core.problems import InputError
from keycomp.report.word.docx import to_docx


def converted(sample, prose):
    sample.write("text/results.md", prose)
    return sample.body(results="").partition("</h2>")[2].partition("</section>")[0].strip()


@pytest.mark.parametrize(
    ("prose", "html"),
    [
        ("H~2~O and C~6~H~12~O~6~", "H<sub>2</sub>O and C<sub>6</sub>H<sub>12</sub>O<sub>6</sub>"),
        ("m^2^s^-1^ of ^14^C", "m<sup>2</sup>s<sup>-1</sup> of <sup>14</sup>C"),
        (
            "*u*~lab,*i*~ or 10^3^-fold",
            "<em>u</em><sub>lab,<em>i</em></sub> or 10<sup>3</sup>-fold",
        ),
        (r"P~a\ b~ 2^{lab_count}^", "P<sub>a b</sub> 2<sup>3</sup>"),
    ],
)
def test_subscripts_and_superscripts(sample, prose, html):
    assert converted(sample, prose) == f"<p>{html}</p>"


@pytest.mark.parametrize(
    "prose",
    [
        *("$5 and $7", "5$ or 7$", "$5-$7", "US$ 5 (in US$)", "$5 in all, paid in US$."),
        *("in k$ or M$.", "cells $A$1:$B$2", "~5 Pa to ~7 Pa", "(~5%)/(~3%)", "20~25°C,40~60%"),
        *("10~20~30", "~~old~~ new", "kg·m^2·s^-2", "kg^-1m^-3", "x^a+y^b", "10^-6..10^-3"),
        *("10^[-6]", "m^3 and s^2", "(m^2)(s^2)", "e^(a)·e^(b)"),
        *("($/kg) and ($/t)", "$US/$AU", "~5/~.3", "~€5/~€7", "Jan~Mar+Apr~Jun"),
    ],
)
def test_signs_of_ordinary_text_are_printed_as_typed(sample, prose):
    assert converted(sample, prose) == f"<p>{prose}</p>"
    assert not sample.problems.warnings


def test_displayed_equations_are_numbered_among_the_reports_own(sample):
    sample.write(
        "text/results.after.md",
        "With $A_0$, the area is\n$$A = A_0 (1 + \\lambda p)$$ {#eq:area}\nat 5 kPa.\n\n"
        "$$\np = F\n- 5 % b\n$$ (force)\n\n$$x \\label{eq:last}$$\n\n"
        "See {equation:area}, {equation:force} and {equation:last}.",
    )
    generated = '{{ equation("d", "d = 1") }}'
    assert sample.text(results=generated) == (
        "1 Results (1) With , the area is (2) at 5 kPa. (3) (4) "
        "See equation (2), equation (3) and equation (4)."
    )
    assert re.findall('alt="([^"]*)"', sample.body(results=generated)) == [
        *("d = 1", "A_0", r"A = A_0 (1 + \lambda p)", r"p = F - 5 \% b", "x"),
    ]


@pytest.mark.parametrize(
    ("prose", "message"),
    [
        (r"$\frac{a}$", "cannot be typeset"),
        (r"$\lamda$", r"The command \lamda is not known"),
        (r"$$a \tag{7}$$", r"Remove \tag"),
        ("$d = {equivalence.d lab=North pressure=10}$", "cannot stand inside an equation"),
        (r"$\text{温}$", "has no 温"),
        ("$$a$$ (x)\n$$b$$ (x)", "has an equation 'x' already"),
        ("## Title^[A note.]", "cannot have a footnote"),
        ("A[^a]\n\n[^a]: B[^a]", "cannot have a footnote of its own"),
        pytest.param(f"A^[{'word ' * 1000}]", "too long for the foot", id="long"),
        ("A[^a]\n\n[^a]: B\n[^a]: C", "two footnotes [^a]"),
    ],
)
def test_what_would_be_misprinted_is_refused(sample, prose, message):
    with pytest.raises(InputError, match=r"text/results\.md, line \d") as error:
        converted(sample, prose)
    assert message in str(error.value)


def test_a_footnote_without_its_call_or_its_text_gives_a_warning(sample):
    assert converted(sample, "Called.[^a]\n\n[^b]: Defined.") == "<p>Called.[^a]</p>"
    first, second = map(str, sample.problems.warnings)
    assert "line 1: This file has no text for the footnote [^a]" in first
    assert "line 3: The footnote [^b] is not printed" in second


def test_a_coded_report_has_no_name_in_an_equation_a_note_or_a_key(make_sample):
    sample = make_sample(coded=True, code_key="a long secret key")
    html = converted(
        sample,
        "## On North\n\n$u_{North}$ u~North~[^North] {section:on-north} {equation:north}\n\n"
        "$$u_\\text{North}$$ {#eq:north}\n\n[^North]: By North.",
    )
    assert "north" not in html.lower()
    assert "Section 1.1" in html
    assert "equation (1)" in html
    with pytest.raises(InputError, match="This equation names a laboratory"):
        converted(sample, r"$\mathrm{No}\mathrm{rth}$")


def random_prose(seed):
    """Return prose of every construct, its distinct words, and the word of each numbered item."""
    rng, words, numbered, notes = random.Random(seed), [], {}, []

    def word():
        words.append(f"w{len(words)}x")
        return words[-1]

    def note():
        notes.append(f"[^n{len(notes)}]: {word()} $a_1$\n\n    {word()}")
        return f"[^n{len(notes) - 1}]"

    def text():
        forms = ["{}", "*{}*", "**{}**", "`{}`", "a~{}~", "b^{}^", "$x^2$ {}", "[{}](https://a.b)"]
        body = " ".join(rng.choice(forms).format(word()) for _ in range(rng.randint(1, 25)))
        return body + rng.choice([note, lambda: f"^[{word()}]", str, str])()

    def steps(indent=""):
        lines, number = [], 1 if indent else rng.randint(0, 20)
        for _ in range(rng.randint(1, 4)):
            numbered[first := word()] = number
            lines.append(f"{indent}{number}. {first} {text()}")
            if not indent and rng.random() < 0.3:
                lines.append(steps(" " * (len(str(number)) + 2)))
            number += rng.choice([1, 1, 3])
        return "\n".join(lines)

    makers = [
        text,
        steps,
        lambda: f"## {word()}",
        lambda: f"### {word()}",
        lambda: f"- {text()}\n- {text()}",
        lambda: f"> {text()}",
        lambda: f"{text()}\n$$y = \\frac{{a}}{{b}}$$\n{text()}",
        lambda: f"| {word()} | $u$ {word()} |\n|-|-|\n| {word()} | {word()}{note()} |",
        lambda: f"![{word()}{note()}](plan.svg)",
    ]
    blocks = [f"{make()}\n\n{word()}" for make in rng.sample(makers * 3, 3 * len(makers))]
    return "\n\n".join([*blocks, *notes]), words, numbered


@pytest.mark.parametrize("seed", [1, 2])
def test_every_word_and_list_number_reaches_the_pdf_the_html_and_word(sample, seed):
    prose, words, numbered = random_prose(seed)
    sample.write("text/results.md", prose)
    sample.write(
        "text/plan.svg",
        '<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="110mm">'
        '<rect width="100%" height="100%"/></svg>',
    )
    pdf = PdfReader(BytesIO(sample.pdf(results="")))
    html = sample.assets.embed(sample.compose(results=""))
    docx = sample.study.project / "report.docx"
    docx.write_bytes(to_docx(html, sample.problems))
    assert not sample.problems.warnings

    on_screen = re.sub(r'<span class="footnote".*?</span>|<img[^>]*>', "", html.split("</nav>")[1])
    texts = {
        "pdf": "\n".join(page.extract_text(extraction_mode="layout") for page in pdf.pages),
        "html": pypandoc.convert_text(on_screen, "commonmark_x", "html", ["--wrap=none"]),
        "word": pypandoc.convert_file(docx, "commonmark_x", extra_args=["--wrap=none"]),
    }
    for output, text in texts.items():
        assert set(re.findall(r"w\d+x", text)) == set(words), output
        found = {word: int(number) for number, word in re.findall(r"(\d+)\.\s+(w\d+x)", text)}
        assert {word: found.get(word) for word in numbered} == numbered, output
