import pytest

from keycomp.comparison.report.figures.labels import fit, width_of


def test_a_name_is_wrapped_before_it_is_shortened():
    assert fit(["Bureau of Measures"], width_of("Bureau of "), lines=2) == ["Bureau of\nMeasures"]


@pytest.mark.parametrize(
    "pattern",
    [
        "National Institute of {} Metrology and Testing",
        "国家计量科学研究院第{}分院热工计量科学研究所",
    ],
)
def test_shortened_names_fit_and_stay_distinct(pattern):
    names = [pattern.format(part) for part in ("Legal", "Applied", "Legacy")]
    texts = fit([*names, names[0]], 70)
    assert len(set(texts)) == 3
    assert texts[0] == texts[3]
    assert max(map(width_of, texts)) <= 70
