"""Digital calibration certificates, with invented values."""

import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from keycomp.comparison.inputs.submissions import read_submissions
from keycomp.core.problems import Problems
from keycomp.reading.dsi import symbol_of
from keycomp.reading.units import factor
from tests.reading.kit import comparison

MASS = {"measurand": {"name": "conventional mass", "unit": "g"}, "points": {}}


def named(name):
    german = '<dcc:content lang="de">Name</dcc:content>'
    return f'<dcc:name>{german}<dcc:content lang="en">{name}</dcc:content></dcc:name>'


def quantity(name, value, unit, uncertainty="", kind="", end=""):
    """`end` is XMLList for a list of values."""
    parts = f"<si:value{end}>{value}</si:value{end}><si:unit{end}>{unit}</si:unit{end}>"
    tag = "si:realListXMLList" if end else "si:real"
    real = f"<{tag}>{parts}{uncertainty}</{tag}>"
    return f'\n<dcc:quantity refType="{kind}">{named(name)}{real}</dcc:quantity>'


def expanded(size, k=2, end=""):
    parts = f"<si:uncertainty{end}>{size}</si:uncertainty{end}>"
    parts += f"<si:coverageFactor{end}>{k}</si:coverageFactor{end}>"
    return f"<si:expandedUnc{end}>{parts}</si:expandedUnc{end}>"


def certificate(*data, prolog=""):
    results = "".join(f"<dcc:result><dcc:data>{one}</dcc:data></dcc:result>" for one in data)
    return {
        "B.xml": f"""<?xml version="1.0"?>{prolog}
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">
<dcc:administrativeData><dcc:customer>{named("A")}</dcc:customer>
<dcc:coreData><dcc:beginPerformanceDate>2024-03-11+01:00</dcc:beginPerformanceDate></dcc:coreData>
<dcc:calibrationLaboratory><dcc:contact>{named("B")}</dcc:contact></dcc:calibrationLaboratory>
</dcc:administrativeData><dcc:measurementResults><dcc:measurementResult><dcc:results>{results}
</dcc:results></dcc:measurementResult></dcc:measurementResults></dcc:digitalCalibrationCertificate>"""
    }


WEIGHT = quantity("Conventional mass", "0.50000231", r"\kilogram", expanded("1.2E-7"))
TABLE = "<dcc:list>{}</dcc:list>".format(
    quantity("Set", "0.1 1", r"\bar", kind="basic_nominalValue", end="XMLList")
    + quantity("Indicated", "10001 100002", r"\pascal", end="XMLList")
    + quantity(
        "Deviation", "1250 2400", r"\milli\pascal", expanded("400 600", 2, "XMLList"), end="XMLList"
    )
)


def test_a_result_has_its_laboratory_date_and_line(read):
    found = read(certificate(WEIGHT), **MASS)
    assert found.rows("lab", "date", "value", "u", "cell") == [
        ("B", "2024-03-11", 500.00231, 6e-5, "line 7")
    ]
    assert not found.warnings


def test_a_list_gives_a_row_for_each_nominal_value(read):
    assert read(certificate(TABLE)).rows() == [("B", 10, 1.25, 0.2), ("B", 100, 2.4, 0.3)]


def test_a_standard_uncertainty_in_the_newer_notation(read):
    inner = "<si:standardMU><si:valueStandardMU>0.03</si:valueStandardMU></si:standardMU>"
    stated = f"<si:measurementUncertaintyUnivariate>{inner}</si:measurementUncertaintyUnivariate>"
    found = read(certificate(quantity("Mass", 5, "gram", stated)), **MASS)
    assert found.rows("value", "u") == [(5, 0.03)]


def test_of_several_results_the_measurand_is_read_and_the_rest_named(read):
    others = [quantity("Mass", 500.1, r"\gram", expanded(1))]
    others += [quantity("Volume", 62.5, r"\centi\metre\tothe{3}", expanded(1))]
    found = read(certificate(*others, WEIGHT), **MASS)
    assert found.rows("value") == [(500.00231,)]
    assert "'Mass', line 7: This result was not read" in found.warnings
    assert "'Volume'" in found.warnings
    assert read(certificate(*others, WEIGHT), **MASS, form={"sheet": "Mass"}).rows("value") == [
        (500.1,)
    ]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (certificate(WEIGHT, WEIGHT), "line 8: This is a duplicate"),
        (certificate(quantity("Mass", 5, r"\gram")), "no result with an uncertainty"),
        (certificate(quantity("Mass", "1,250", r"\gram", expanded(1))), "is not a number"),
        (certificate(quantity("Mass", 5, r"\stone", expanded(1))), "is not known"),
        (certificate(TABLE.replace("0.1 1", "1 2 3")), "differ in length"),
        (certificate(WEIGHT[:-3]), "XML is damaged"),
    ],
    ids=["twice", "no u", "comma", "unit", "lists", "cut"],
)
def test_what_is_unclear_is_refused(read, files, message):
    assert message in read(files, **MASS).errors


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_entity_is_resolved(read, tmp_path, encoding):
    (tmp_path / "outside.txt").write_text("7.654321")
    prolog = f'<!DOCTYPE d [<!ENTITY x SYSTEM "{(tmp_path / "outside.txt").as_uri()}">]>'
    text = certificate(quantity("Mass", "&x;", r"\gram", expanded(1)), prolog=prolog)["B.xml"]
    found = read({"B.xml": text.encode(encoding)}, **MASS)
    assert "line 1: The certificate has a DOCTYPE" in found.errors
    assert found.table.empty


@pytest.mark.parametrize(
    ("unit", "to", "size"),
    [
        (r"\kilo\metre\hour\tothe{-1}", "m/s", 1 / 3.6),
        (r"\metre\tothe{3}\per\hour", "L/min", 1000 / 60),
        (r"\micro\mole\mole\tothe{-1}", "nmol/mol", 1000),
        (r"\milli\gram\per\kilogram", "%", 1e-4),
        (r"\kilogram\metre\tothe{-1}\second\tothe{-2}", "kPa", 1e-3),
        (r"\degreeCelsius", "mK", 1000),
        (r"\one", "%", 100),
    ],
)
def test_units_in_the_notation_of_the_digital_si(unit, to, size):
    assert factor(symbol_of(unit), to) == pytest.approx(size)


PIECES = ["", "<", "&a;", " 1", "NaN", "1e999", "\\", "\\per", "<dcc:list>", "\0", "é", "-", "0"]


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.data())
def test_no_damage_gives_anything_but_a_result_or_an_error(read, data):
    text = certificate(TABLE)["B.xml"]
    starts = [n + 1 for n, sign in enumerate(text[:-1]) if sign == ">" and text[n + 1] != "<"]
    for at in sorted(data.draw(st.lists(st.sampled_from(starts), min_size=1, max_size=3)))[::-1]:
        piece, lost = data.draw(st.sampled_from(PIECES)), data.draw(st.integers(0, 12))
        text = text[:at] + piece + text[min(at + lost, text.find("<", at)) :]
    found = read({"B.xml": text})
    assert found.errors or found.warnings or (found.table["u"] > 0).sum() == 2


def whole(*measurements, items=""):
    """A certificate of these `measurementResult` elements."""
    text = certificate("")["B.xml"].replace("<dcc:coreData>", f"{items}<dcc:coreData>")
    head = text[: text.index("<dcc:measurementResult>")]
    end = "</dcc:measurementResults></dcc:digitalCalibrationCertificate>"
    return {"B.xml": head + "".join(measurements) + end}


def measurement(results, item="", conditions=""):
    each = "".join(
        f"<dcc:result>{named(name)}<dcc:data>{data}</dcc:data></dcc:result>"
        for name, data in results.items()
    )
    inner = f"<dcc:influenceConditions>{conditions}</dcc:influenceConditions>"
    inner += f"<dcc:results>{each}</dcc:results>"
    return f'<dcc:measurementResult refId="{item}">{inner}</dcc:measurementResult>'


def condition(status, data=""):
    inner = f"<dcc:status>{status}</dcc:status><dcc:data>{data}</dcc:data>"
    return f"<dcc:influenceCondition>{inner}</dcc:influenceCondition>"


def grams(value, name="Measured"):
    return quantity(name, value, r"\gram", expanded(0.2))


def point(kilopascals, uncertainty=""):
    return quantity("Pressure", kilopascals, r"\kilo\pascal", uncertainty, "basic_nominalValue")


def pascals(value, name="Correction", kind=""):
    return quantity(name, value, r"\pascal", expanded(0.2), kind)


def hybrid(*quantities):
    reals = "".join(re.search("<si:real.*</si:real[^>]*>", each)[0] for each in quantities)
    return f"<dcc:quantity>{named('Correction')}<si:hybrid>{reals}</si:hybrid></dcc:quantity>"


@pytest.mark.parametrize(
    ("more", "value"), [({}, 2), ({"sheet": "Mass"}, 1), ({"sheet": "Measured #2"}, 2)]
)
def test_a_result_is_known_by_its_own_name(read, more, value):
    files = whole(measurement({"Mass": grams(1), "Conventional mass": grams(2)}))
    assert read(files, **MASS, form=more or None).rows("value") == [(value,)]


def test_two_results_that_fit_equally_are_asked_about(read):
    files = whole(measurement({"In air": grams(1), "In vacuum": grams(2)}))
    errors = read(files, **MASS).errors
    assert "Both 'In air' and 'In vacuum' could be" in errors
    assert "files:\n  B.xml:\n    sheet: In air" in errors


@pytest.mark.parametrize("entry", [{"sheet": "In vacuum"}, {"ignore": ["In air"]}])
def test_the_pilot_chooses_among_them(study, entry):
    (name, text), *_ = whole(measurement({"In air": grams(1), "In vacuum": grams(2)})).items()
    (study.raw / "submissions" / name).write_text(text, encoding="utf-8")
    problems = Problems()
    table = read_submissions(study, comparison(**MASS, files={name: entry}), problems)
    assert (table["value"].tolist(), problems.errors) == ([2], [])


def test_another_result_never_stands_in_for_one_that_cannot_be_read(read):
    text = f"<dcc:quantity>{named('Conventional mass')}<dcc:noQuantity/></dcc:quantity>"
    found = read(certificate(text, grams(1, "Mass")), **MASS)
    assert "'Conventional mass' is no real number" in found.errors


def test_a_quantity_that_is_skipped_is_named(read):
    text = f"<dcc:quantity>{named('Impedance')}<si:complex/></dcc:quantity>"
    assert "'Impedance' was not read" in read(certificate(text, WEIGHT), **MASS).warnings


def test_a_list_of_reals_may_state_its_unit_and_uncertainty_once(read):
    reals = "".join(f"<si:real><si:value>{value}</si:value></si:real>" for value in (1.5, 2.5))
    once = rf"<si:listUnit>\pascal</si:listUnit><si:listUnivariateUnc>{expanded(0.2)}"
    listed = f"<si:list><si:realList>{once}</si:listUnivariateUnc>{reals}</si:realList></si:list>"
    points = quantity("Pressure", "10 20", r"\kilo\pascal", end="XMLList")
    found = read(certificate(f"{points}<dcc:quantity>{listed}</dcc:quantity>"))
    assert found.rows() == [("B", 10, 1.5, 0.1), ("B", 20, 2.5, 0.1)]


def test_the_items_of_one_certificate_are_artefacts(read):
    items = "".join(f'<dcc:item id="i{n}">{named(f"W{n}")}</dcc:item>' for n in (1, 2))
    each = [measurement({"Mass": grams(n)}, f"i{n}") for n in (1, 2)]
    found = read(whole(*each, items=f"<dcc:items>{items}</dcc:items>"), **MASS)
    assert found.rows("artefact", "value") == [("W1", 1), ("W2", 2)]


@pytest.mark.parametrize(
    "measurements",
    [
        [measurement({"Mass": grams(2)}, conditions=condition("beforeAdjustment", grams(1)))],
        [
            measurement({"Mass": grams(2)}, conditions=condition("afterRepair")),
            measurement({"Mass": grams(1)}, conditions=condition("beforeRepair")),
        ],
    ],
    ids=["within the condition", "two measurements"],
)
def test_an_adjusted_standard_is_read_as_found(read, measurements):
    found = read(whole(*measurements), **MASS)
    assert found.rows("value") == [(1,)]
    assert "adjusted or repaired" in found.warnings
    left = read(whole(*measurements), **MASS, form={"sheet": "Measured (as left)"})
    assert left.rows("value") == [(2,)]


@pytest.mark.parametrize(
    ("name", "kind", "measurand", "value"),
    [
        ("Abweichung", "basic_measurementError", "correction", -1.5),
        ("Correction", "", "error of indication", -1.5),
        ("Correction", "basic_measurementError", "correction", 1.5),
        ("Measurement error", "", "error", 1.5),
    ],
)
def test_a_correction_is_minus_the_error(read, name, kind, measurand, value):
    files = certificate(point(10) + pascals(1.5, name, kind))
    found = read(files, measurand={"name": measurand, "unit": "Pa"})
    assert found.rows("value") == [(value,)]
    assert ("The signs were changed" in found.warnings) == (value < 0)


@pytest.mark.parametrize("order", [1, -1])
def test_the_si_member_of_a_hybrid_is_read(read, order):
    members = [pascals(1.1), quantity("", 0.01, r"\mmHg", expanded(0.01))][::order]
    assert read(certificate(point(10) + hybrid(*members))).rows() == [("B", 10, 1.1, 0.1)]


def test_points_that_are_given_in_turn_keep_their_own_results(read):
    found = read(certificate(point(10) + pascals(1) + point(20) + point(30) + pascals(3)))
    assert found.rows("pressure", "value") == [(10, 1), (30, 3)]
    unclear = read(certificate(point(10) + point(20) + pascals(1) + pascals(2)))
    assert "does not show which result belongs to which point" in unclear.errors


def test_an_axis_may_have_an_uncertainty_and_is_then_no_result(read):
    found = read(certificate(point(10, expanded(0.01)) + pascals(1, "Result")))
    assert (found.rows("pressure", "value"), found.warnings) == ([(10, 1)], "")


def test_the_nominal_points_come_from_the_metadata_of_the_reference_value(read):
    nominal = "<dcc:data>{}</dcc:data>".format(quantity("", 10, r"\kilo\pascal"))
    entry = f'<dcc:metaData refType="basic_calibrationValue">{nominal}</dcc:metaData>'
    reached = quantity("Pressure", 10012, r"\pascal", kind="basic_referenceValue").replace(
        "</dcc:quantity>",
        f"<dcc:measurementMetaData>{entry}</dcc:measurementMetaData></dcc:quantity>",
    )
    found = read(certificate(reached + pascals(1)))
    assert found.rows("pressure", "actual_pressure", "value") == [(10, 10.012, 1)]
