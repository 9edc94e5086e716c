import pytest

from keycomp.core.problems import InputError

RESULTS = """<p>Generated.</p>{{ heading("detail", "Detail") }}
{{ table("names", source["labs"], [column("lab")], caption="Names.") }}
{{ table("axes", source["points"], [column("point")], caption="Points.") }}"""


def test_prose_goes_before_after_and_between_sections(sample):
    sample.write("text/results.before.md", "First *of all*.".encode("utf-16"))
    sample.write("text/Results.after.md", "\ufeff## Remark\r\n\r\nLast, see {section:thanks}.")
    sample.write("text/results.next.md", "# Thanks\n\nTo all {cite:gum}.")
    sample.write("text/references.next.md", "# Protocol\n\nAs {section:remark} says.")
    sample.write("text/README.md", "{not} for the report")
    text = sample.text(results="<p>Generated.</p>", end="<p>The end.</p>")
    assert text.startswith(
        "1 Results First of all. Generated.1.1 Remark Last, see Section 2. "
        "2 Thanks To all [1]. 3 End The end. References [1]JCGM"
    )
    assert text.endswith("Appendix A Protocol As Section 1.1 says.")


def test_a_replaced_section_keeps_only_what_is_referred_to(sample):
    sample.write("text/results.md", "# Findings\n\nMine.")
    text = sample.text(
        results=RESULTS, end='{{ ref("table:axes") }} in {{ ref("section:detail") }}'
    )
    assert text == "1 Findings Mine. Table 1. Points. 10 kPa 20 kPa 2 End Table 1 in Section 1"


def test_a_table_can_be_moved_into_the_prose(sample):
    sample.write("text/results.before.md", "{show table:axes}\n\nBetween.")
    text = sample.text(results=RESULTS)
    assert text.count("Points.") == 1
    assert text.index("Table 1. Points.") < text.index("Between.") < text.index("Table 2. Names.")


@pytest.mark.parametrize(
    ("prose", "text"),
    [
        ("{equivalence.d lab=north pressure=10}", "−0.86 Pa"),
        ('{equivalence.U lab="East" pressure=2e1}', "0.50 Pa"),
        ("{equivalence.En lab=South pressure=20}", "2.57"),
        ("{equivalence.verdict lab=South pressure=20}", "fail"),
        ("{lab_count}: {labs} at {points}", "3: North, East and South at 10 kPa and 20 kPa"),
        (r"{{7*7}} \{labs} `{labs}` {1, 2}", "{{7*7}} {labs} {labs} {1, 2}"),
        ("<script>x</script>", "&lt;script&gt;x&lt;/script&gt;"),
        ("| {pilot} |\n|-|\n| {symbol E_n} |", "North En"),
    ],
)
def test_placeholders(sample, prose, text):
    sample.write("text/results.md", prose)
    assert sample.text(results="") == f"1 Results {text}"


@pytest.mark.parametrize(
    ("prose", "message"),
    [
        ("{lab_cuont}", "Did you mean 'lab_count'?"),
        ("{equivalense.d}", "Did you mean 'equivalence'?"),
        ("{equivalence.verdikt}", "Did you mean 'verdict'?"),
        ("{equivalence.d lab=Nort}", "Did you mean 'North'?"),
        (
            "{equivalence.d lab=North}",
            "2 rows of equivalence match. Choose one, as in pressure=10.",
        ),
        ("{equivalence.d pressure=10 kPa}", "'kPa' does not choose a row."),
        ("{table:name}", "Use one of: table:names, table:axes."),
        ("{cite:7}", "The report has no cite:7."),
        ("{show table:axes} here", "with an empty line above and below"),
        ("![A picture](absent.png)", "There is no file text/absent.png."),
    ],
)
def test_a_wrong_placeholder_names_file_line_and_fix(sample, prose, message):
    sample.write("text/results.after.md", f"One.\n\nThree\n{prose}\n")
    with pytest.raises(InputError) as error:
        sample.compose(results=RESULTS)
    assert str(error.value).startswith("error: text/results.after.md, line 4: ")
    assert message in str(error.value)


def test_all_wrong_files_are_reported_at_once(sample):
    sample.write("text/resluts.md", "x")
    sample.write("text/results.afer.md", "x")
    sample.write("text/results.next.md", "No title.")
    sample.write("text/results.md", "é".encode("cp1252"))
    sample.write("text/results.docx", "x")
    with pytest.raises(InputError) as error:
        sample.compose(results=RESULTS)
    for message in ("mean 'results'", "mean 'after'", "needs a title", "as UTF-8", "as Markdown"):
        assert message in str(error.value)


def test_only_web_addresses_become_links(sample):
    sample.write("text/results.md", "[a](https://example.org/x) [b](../../comparison.yaml)")
    assert '<a href="https://example.org/x">a</a> <a>b</a>' in sample.body(results="")


def test_an_empty_section_is_left_out_unless_text_refers_to_it(sample):
    sample.write("text/results.md", "")
    assert sample.text(results=RESULTS, end="The end.") == "1 End The end."
    sample.write("text/end.after.md", "See {section:unused}.")
    with pytest.raises(InputError) as error:
        sample.compose(results=RESULTS, unused="", end='{{ ref("section:detail") }}')
    assert "text/results.md: This file is empty" in str(error.value)
    assert "line 1: The section 'unused' does not apply" in str(error.value)


def test_a_spare_table_is_printed_only_if_text_refers_to_it(sample):
    spare = '<p>Text.</p>{{ table("names", source["labs"], [column("lab")], "All.", spare=true) }}'
    assert sample.text(results=spare) == "1 Results Text."
    sample.write("text/results.after.md", "See {table:names}.")
    assert "Table 1. All." in sample.text(results=spare)


LABS = """{% for lab in source.labs[:2] %}
{{ heading("lab-%d" % loop.index, lab) }}<p>Details.</p>{{ lab_prose(lab) }}
{% endfor %}"""


def test_a_laboratorys_prose_stands_under_its_heading(make_sample):
    sample = make_sample(labs=("North", "BEV/E+E", "South"), attach="inputs")
    sample.write("text/labs/north.md", "# Our rig\n\nIt is in a cellar.")
    sample.write("text/labs/BEV-E-E.md", "One of {lab_count}.")
    sample.write("text/labs/South.md", "Unseen.")
    assert sample.text(appendix=LABS).endswith(
        "A.1 NorthDetails.Our rig It is in a cellar. A.2 BEV/E+EDetails.One of 3."
    )
    (warning,) = sample.problems
    assert "text/labs/South.md: This text is left out" in str(warning)
    assert "text/labs/South.md" not in sample.study.opened  # and so it is not attached

    sample.write("text/labs/Nort.md", "Lost.")
    with pytest.raises(InputError, match=r"Nort\.md: .* Did you mean 'North'"):
        sample.compose(appendix=LABS)


def test_a_coded_report_leaves_the_laboratories_prose_out(make_sample):
    sample = make_sample(coded=True, code_key="a long secret key")
    sample.write("text/labs/North.md", "It is in a cellar.")
    sample.write("text/labs/Lab 1.md", "It is in a cellar.")
    assert "cellar" not in sample.compose(appendix=LABS)
    assert "which laboratory has which code" in str(sample.problems.warnings)
