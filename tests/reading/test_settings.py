import datetime as dt
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import InputError, Problems
from keycomp.reading.settings import load_settings

BASE = """\
format: 1
id: DEMO-K1
title: Pression à 20 °C
pilot: NO
measurand:
  name: correction
  unit: Pa
points: {pressure: kPa}
"""


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("settings") / "comparison.yaml"

    def load(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_settings(path, Comparison)

    return load


@pytest.fixture
def refusals(load):
    def refusals(content):
        with pytest.raises(InputError) as caught:
            load(content)
        return [str(problem) for problem in caught.value.problems]

    return refusals


def test_names_stay_as_typed(load):
    config = load(BASE + "participants:\n  007:\n  1.10: {aliases: [on, 1e3]}\n  null: {}\n")
    assert config.pilot == "NO"
    assert list(config.participants) == ["007", "1.10", "null"]
    assert config.participants["1.10"].aliases == ["on", "1e3"]


def test_empty_keys_take_their_defaults(load):
    assert load(BASE + "standard:\nlink: null\ndate: ~\nauthors:\n") == load(BASE)
    assert load(BASE.replace("kPa", "")).points == {"pressure": None}


@pytest.mark.parametrize(
    "content",
    [
        BASE.encode("utf-8-sig"),
        BASE.encode("utf-16"),
        BASE.encode("utf-16-be"),
        BASE.replace("\n", "\r\n"),
        BASE.replace("\n", "\r"),
        BASE.replace("  ", "\t").replace(": ", ":\t"),
        BASE.replace("  name", "\tname"),
        BASE.replace("  ", "\xa0\xa0").replace(": ", ":\xa0"),
        BASE.replace("NO", "“NO”").replace("kPa", "‘kPa’"),
        "---\n" + BASE + "...\n",
    ],
)
def test_ordinary_variants_read_alike(load, content):
    assert load(content) == load(BASE)


def test_signs_and_quotes_in_text(load):
    config = load(BASE.replace("Pa\n", "%\n") + "notice: “a: b”\nauthors:\n- “K9”, the “pilot”\n")
    assert (config.measurand.unit, config.notice) == ("%", "a: b")
    assert config.authors == ["“K9”, the “pilot”"]


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1e-6", 1e-6),
        ("0,5", 0.5),
        ("0,125", 0.125),
        ("−1,5E-3", -0.0015),
        ("10 000", 1e4),
        ("1.234", 1.234),
    ],
)
@pytest.mark.parametrize(
    "layout", ["link: {{to: K0, scale: {}, results: a}}", "link:\n to: K0\n results: a\n scale: {}"]
)
def test_numbers(load, layout, text, number):
    assert load(BASE + layout.format(text)).link.scale == number


@pytest.mark.parametrize("text", ["2024-02-20", "20/02/2024", "2/20/2024", "20 Feb 2024"])
def test_dates_with_one_meaning(load, text):
    assert load(f"{BASE}date: {text}").date == dt.date(2024, 2, 20)


def test_choices_dates_flags_and_merges(load):
    config = load(
        BASE + "stage: Draft B\ncoded: Yes\nschedule:\n"
        "- &first {lab: A, start: 2024-3-1, loop: 1}\n- {<<: *first, lab: B}\n"
    )
    assert (config.stage, config.coded) == ("draft-b", True)
    assert (config.schedule[1].lab, config.schedule[1].start) == ("B", dt.date(2024, 3, 1))


@pytest.mark.parametrize(
    ("extra", "expected"),
    [
        ("refrence: {}", "line 9, refrence: 'refrence' is not a setting here. Did you mean 'refe"),
        ("schedule:\n- lab: A\n  strat: 2024-01-01", "line 11, schedule[1].strat: 'strat' is"),
        ("standard: {effects: {tilt: {negligible: yes, reson: x}}}", "Did you mean 'reason'?"),
        ("drift: linear", "It belongs under standard;"),
        ("standard: {drift:linear}", "Put a space after the colon."),
        ("pilot: B", "line 4, pilot: 'pilot' is given again on line 9."),
        ("reference: {method: wieghted-mean}", "Did you mean 'weighted-mean'?"),
        ("verdicts: {pass_limit: 0}", "'0' is out of range. Give a number above 0."),
        ("verdicts: {pass_limit: 1 Pa}", "'1 Pa' stands where a number is expected."),
        ("verdicts: {pass_limit: nan}", "a finite number"),
        ("verdicts: {pass_limit: 2}", "line 9, verdicts: These settings conflict. Make warning"),
        ("verdicts:\n  warning_limit: 1,200", "Write 1.200 or 1200."),
        ("nominal: {pressure: [0,5, 1,5]}", "look like decimal commas"),
        ("date: 03/04/2011", "year-month-day"),
        ("date: 86400", "year-month-day"),
        ("date: 2023-02-29", "year-month-day"),
        ("coded: maybe", "true or false"),
        ("authors: A", "'A' stands where a list is expected."),
        ("youden: {sensors: [M1]}", "Give at least 2."),
        ("link: {to: K0}", "line 9, link.results: 'results' is missing."),
        ("link: {to: K, results: a, correlation: {A: 2}}", "link.correlation.A: '2' is out of"),
        ("link: {to: K, results: a, correlation: 2}", "link.correlation: '2' is out of"),
        ("notice: a: b", "line 9: 'notice: a: b' cannot be read."),
        ("notice: {{7*7}}", "double quotes"),
        ("notice: !!python/name:os.getcwd", "starts with '!'"),
        ('notice: "open\nseed: 1', "line 9: 'notice: \"open' opens a quote"),
        ('notice: "C:\\data"', "backslash"),
        ('notice: "old\\a.csv"', "backslash"),
        ("seed 1\ncoded: no", "line 9: 'seed 1' is not of the form"),
        ("---\nseed: 1", "second document"),
        ("notice: \x07", "line 9: There is a control character."),
    ],
)
def test_one_mistake_gives_one_message(refusals, extra, expected):
    (message,) = refusals(BASE + extra)
    assert message.startswith("error: comparison.yaml, line ")
    assert expected in message


def test_all_problems_come_in_one_pass_by_line(refusals):
    messages = refusals(BASE.replace("title", "titel") + "seed: x\nid: again\nstage: last\n")
    assert [message.split(", ")[1] for message in messages] == [f"line {n}" for n in (2, 3, 9, 11)]


def test_a_newer_format_says_only_to_upgrade(refusals):
    (message,) = refusals(BASE.replace("format: 1", "format: 3") + "novelty: 1")
    assert "Upgrade keycomp" in message


def test_unusable_files(refusals, tmp_path):
    assert "line 3: A character is not in UTF-8" in refusals(BASE.encode("cp1252"))[0]
    assert "'format' is missing" in "".join(refusals(""))
    assert "a group of settings is expected" in refusals("- a")[0]
    with pytest.raises(InputError, match="The file is missing"):
        load_settings(tmp_path / "comparison.yaml", Comparison)


def test_limits(refusals):
    laughs = "a0: &a0 [x]\n" + "".join(
        f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12)
    )
    assert "aliases" in refusals(laughs)[0]
    assert "aliases" in refusals("a: &a [*a]")[0]
    assert "20 levels" in refusals("[" * 5000)[0]
    assert "250 kB" in refusals("#" * 250_001)[0]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.integers(0, len(BASE)), st.text(" \n\t:,-[]{}&*!|>%\"'“”#?<0a\\", max_size=6))
def test_a_damaged_file_never_gives_a_traceback(load, at, noise):
    with suppress(InputError):
        load(BASE[:at] + noise + BASE[at:])


@pytest.mark.parametrize(
    ("title", "is_cut"), [("Gauge #2 test", True), ("'Gauge #2'", False), ("Gauge  # to do", False)]
)
def test_a_text_that_a_hash_cuts_short_is_named(tmp_path, title, is_cut):
    lines = ["```yaml", "format: 2 #now", "id: X", f"title: {title}", "pilot: A"]
    path, problems = tmp_path / "comparison.yaml", Problems()
    path.write_text("\n".join([*lines, "measurand: {name: x, unit: Pa}", "```"]))
    load_settings(path, Comparison, problems)
    expected = ["The text ends at 'Gauge', since # starts a comment."]
    assert [problem.found for problem in problems] == expected * is_cut
