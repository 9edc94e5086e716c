from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.mistakes import simulate, warnings_of
from keycomp.comparison.inputs.load import load_comparison
from keycomp.comparison.inputs.mistakes import warn_of_mistakes
from keycomp.comparison.inputs.mistakes.peers import peers
from keycomp.core.layout import Study
from keycomp.core.problems import Problems


def changed(table, rows, column, change):
    return table.assign(**{column: table[column].mask(table.eval(rows), change(table[column]))})


def with_second_run(table, **columns):
    return pd.concat([table, table[table["lab"] == "L0"].assign(run="2", **columns)])


@pytest.mark.parametrize(
    ("factor", "finding"),
    [
        (1000, "too large by a factor of 1000"),
        (10, "too large by a factor of 10."),
        (0.1, "too small by a factor of 10."),
        (-1, "opposite sign"),
        (4, "is far from that"),
    ],
)
def test_one_wrong_value_is_found_in_its_cell(factor, finding):
    rows = "lab == 'L3' and p == 2 and sensor == 'S2'"
    (warning,) = warnings_of(changed(simulate(), rows, "value", lambda value: factor * value))
    assert warning.startswith("warning: L3.xlsx, sheet 'Results', D8: ")
    assert finding in warning


@pytest.mark.parametrize("labs", [3, 8])
def test_a_whole_wrong_submission_gives_one_warning(labs):
    (warning,) = warnings_of(changed(simulate(labs=labs), "lab == 'L1'", "value", np.negative))
    assert "L1.xlsx" in warning
    assert "opposite sign. Likewise 9 more such as D3; D4; D5" in warning


def test_of_two_laboratories_either_may_be_wrong():
    table = changed(simulate(labs=2), "lab == 'L1'", "value", np.negative)
    first, second = warnings_of(table)
    assert "the only other laboratory" in first
    assert "opposite sign" in second


def test_small_corrections_in_too_large_a_unit():
    (warning,) = warnings_of(changed(simulate(size=2), "lab == 'L3'", "value", lambda v: v / 1000))
    assert "too small by a factor of 1000" in warning


def test_swapped_sensors():
    table = changed(simulate(), "lab == 'L2'", "sensor", lambda s: s.map({"S1": "S2", "S2": "S1"}))
    (warning,) = warnings_of(table)
    assert "L2.xlsx" in warning
    assert "swapped" in warning


@pytest.mark.parametrize(("column", "pair"), [("p", (2, 4)), ("artefact", ("S1", "S2"))])
def test_swapped_samples_are_named(column, pair):
    table = simulate().assign(artefact=lambda table: table["sensor"], sensor="")
    swap = dict([pair, pair[::-1]])
    table = changed(table, "lab == 'L2'", column, lambda cells: cells.replace(swap))
    (warning,) = [warning for warning in warnings_of(table) if "value" in warning]
    assert "L2's value" in warning
    assert "may be swapped" in warning
    assert all(str(name) in warning.partition(" for ")[2] for name in pair)


def drifting(values):
    """The pilot L0 measures first and last, and each other laboratory once between them."""
    labs = ["L0", *(f"L{n}" for n in range(1, len(values) - 1)), "L0"]
    rows = simulate(labs=1).iloc[[0] * len(values)].reset_index(drop=True)
    dates = [f"2024-{month + 1:02}-10" for month in range(len(values))]
    return rows.assign(lab=labs, value=values, u=0.01, date=dates, run=dates)


@pytest.mark.parametrize(
    "values", [(1, 5, 10), (-4, -3, 4), (1, 1.9, 2, 10), (0, 4.9, 5, 5.1, 10), (1, 2, 2, 2, 9, 10)]
)
def test_drift_alone_raises_no_alarm(values):
    assert warnings_of(drifting(np.array(values, float))) == []


@pytest.mark.parametrize(
    ("values", "lab"), [((1, 1, 1, 1, 10), "L0"), ((1, 1.5, 1.5, 150, 1.5, 1.6, 2), "L3")]
)
def test_a_mistake_is_not_taken_for_drift(values, lab):
    (warning,) = warnings_of(drifting(np.array(values, float)))
    assert f"{lab}'s value" in warning


def test_an_uncertainty_copied_down():
    (warning,) = warnings_of(changed(simulate(), "lab == 'L4'", "u", lambda u: 3.0))
    assert "L4.xlsx, sheet 'Results', E2: L4's uncertainty is the same" in warning
    assert warnings_of(simulate().assign(u=4.0)) == []
    assert warnings_of(changed(simulate(), "no < 3", "u", lambda u: 3.0)) == []


def test_expanded_given_as_standard():
    alike = simulate().assign(u=lambda table: table["p"] * (2 + table["no"] / 20))
    (warning,) = warnings_of(changed(alike, "lab == 'L5'", "u", lambda u: 2 * u))
    assert "L5.xlsx, sheet 'Results', E2" in warning
    assert "U was not given as u" in warning
    (warning,) = warnings_of(
        with_second_run(simulate(), u=lambda run: 2 * run["u"], file="again.xlsx")
    )
    assert "again.xlsx" in warning
    assert "in another of its runs" in warning


def test_an_uncertainty_in_the_wrong_unit():
    (warning,) = warnings_of(changed(simulate(), "lab == 'L4'", "u", lambda u: u / 1000))
    assert "Check its unit" in warning


def test_a_date_outside_the_schedule():
    table = simulate(labs=3)
    schedule = [{"lab": f"L{i}", "start": f"2024-0{i + 1}-01"} for i in range(3)]
    assert warnings_of(table, schedule=schedule) == []
    late = changed(table, "lab == 'L1'", "date", lambda _: "2024-09-02")
    (warning,) = warnings_of(late, schedule=schedule)
    assert "L1.xlsx, sheet 'Results', F2: 2024-09-02 is outside" in warning


def test_dates_out_of_order():
    table = simulate(labs=3)
    assert warnings_of(with_second_run(table, date="2024-12-01")) == []
    (warning,) = warnings_of(with_second_run(table, date="2023-12-01"))
    assert "run '1' is dated 2024-01-10, but its next run is dated earlier" in warning
    early = changed(table, "lab == 'L2'", "date", lambda _: "2023-03-10")
    (warning,) = warnings_of(with_second_run(early, date="2024-12-01"))
    assert "2023-03-10 is before the pilot's first run" in warning
    schedule = [{"lab": "A", "start": "2012-12-01"}, {"lab": "B", "start": "2012-01-15"}]
    (warning,) = warnings_of(table, schedule=schedule)
    assert "comparison.yaml, schedule[1].start" in warning


@pytest.mark.parametrize("flag", ["superseded", "derived"])
def test_rows_that_are_set_aside_or_derived_raise_nothing(flag):
    table = changed(simulate(), "lab == 'L1'", "value", np.negative)
    assert warnings_of(changed(table, "lab == 'L1'", flag, np.logical_not)) == []


def test_bare_tables():
    table = simulate().assign(date="", run="")
    assert (
        warnings_of(table[:0])
        == warnings_of(table[:1])
        == warnings_of(table.assign(value=0.0))
        == []
    )
    assert warnings_of(table.query("p == 1 and sensor == 'S1'"), points={}) == []


@pytest.mark.parametrize("size", [0, 1, 3, 1e6])
def test_honest_results_raise_no_alarm(size):
    for seed, labs in enumerate([2, 3, 4, 6, 10, 20]):
        assert warnings_of(simulate(seed, labs, size)) == []


def test_peers_agree_with_leaving_each_laboratory_out():
    table = simulate(labs=6).sample(frac=0.7, random_state=1)
    found = peers(table, "value", ["p", "sensor"])
    for index, row in table.iterrows():
        same = (table["p"] == row["p"]) & (table["sensor"] == row["sensor"])
        others = table.loc[same & (table["lab"] != row["lab"]), "value"]
        low, median, high = others.quantile([0.25, 0.5, 0.75])
        expected = [len(others), others.min(), median, others.max(), (high - low) / 1.349]
        assert found.loc[index].tolist() == pytest.approx(expected, nan_ok=True)


def test_real_corrections_near_zero_raise_no_alarm_until_one_is_spoilt():
    problems = Problems()
    config, tables = load_comparison(Study(Path(__file__).parents[3], "apmp-m-p-k9"), problems)
    table = tables["measurements"].assign(superseded=False)
    warn_of_mistakes(table, config, problems)
    assert list(problems) == []
    warn_of_mistakes(changed(table, "lab == 'MSL'", "value", np.negative), config, problems)
    assert {problem.place.file for problem in problems} == {"submissions/MSL.csv"}


@pytest.mark.parametrize("year", ["2067", "2014", "2567"])
def test_a_date_years_from_all_others_is_named(year):
    table = changed(simulate(), "lab == 'L2'", "date", lambda date: year + date.str[4:])
    (warning,) = warnings_of(table)
    assert f"L2's date was read as {year}-03-10, which is years from all other" in warning


def test_a_late_participant_that_the_schedule_names_is_no_mistake():
    table = changed(simulate(), "lab == 'L7'", "date", lambda date: "2029" + date.str[4:])
    assert not warnings_of(table, schedule=[{"lab": "L7", "start": "2029-08-01"}])


def test_uncertainties_far_above_the_values_and_their_spread_are_named():
    warnings = warnings_of(changed(simulate(labs=3), "u > 0", "u", lambda u: 1e4 * u))
    assert len(warnings) == 3
    assert all("far more than the results differ" in warning for warning in warnings)


def test_an_uncertainty_that_a_double_cannot_resolve_is_refused():
    table = simulate(labs=3).assign(value=1.314159265358979, u=1e-17)
    assert warnings_of(table)[0].startswith("error: L0.xlsx, sheet 'Results', E2: The standard")
    assert not warnings_of(table.assign(u=1e-14))
