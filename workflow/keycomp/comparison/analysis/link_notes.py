"""What a link had to assume or leave out, for the report and the terminal."""

import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.quadrature import in_quadrature
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables

_DISAGREE = Note(
    "The link laboratories disagree on the offset, so a pass supports no claim here.",
    key="link.results",
    fix="Check the sign and unit of the earlier results. If a laboratory has changed its standard "
    "since then, list the others in link.labs.",
)
_PASSED_OVER = Note(
    "It is not used for the link, because the earlier comparison did not support its stated "
    "uncertainty.",
    key="link.labs",
    fix="If it is to link all the same, list it there with the other link laboratories.",
)
_WIDENED = Note(
    "The earlier reference value has a smaller uncertainty than the link laboratories alone would "
    "give it. The uncertainties of their earlier results are therefore taken larger than published."
)
_OUTSIDE = Note(
    "The offset lies outside the offsets that the link laboratories give one by one.",
    key="link.method",
    fix="The two weighted means weigh them differently. Set it to gls, which weighs them alike.",
)
_WITHOUT_U_REF = Note(
    "The uncertainty of the earlier reference value is not stated. The correlation therefore acts "
    "on that too, and U may be too small.",
    key="link.correlation",
    fix="Add a column u_ref to the earlier results, with the standard uncertainty of that value.",
)
_ASSUMED_IN_MEAN = Note(
    "The earlier result is assumed to have been part of a weighted mean, because the uncertainty "
    "with which it entered is not stated.",
    key="link.results",
    fix="Add a column u_lab with that standard uncertainty, above all if this is not so.",
)
_IN_QUADRATURE = Note(
    "A chain in quadrature takes the pilot's two results as independent, so the correlation is "
    "not used.",
    key="link.correlation",
    fix="Remove it, or set uncertainty.propagation to full.",
)


def link_notes(
    config: Comparison, tables: Tables, link: pd.DataFrame, link_labs: pd.DataFrame
) -> list[Note]:
    """Return the notes on the tables `link` and `link_labs`."""
    assert config.link
    notes = _unlinked(config, tables["points"], link)
    notes += _at(_DISAGREE, link[~link["consistent"]])
    notes += _at(_OUTSIDE, link[link["outside"] & (link["method"] == "weighted-mean")])
    correlated = link_labs[link_labs["lab"].map(config.link.correlation_of) > 0]
    if config.link.method == "chain" and in_quadrature(config):
        notes += [_IN_QUADRATURE] if len(correlated) else []
    else:
        notes += _at(_WITHOUT_U_REF, correlated[correlated["u_ref"].isna()])
    earlier = tables["earlier"]
    if config.link.method != "chain":
        # The earlier findings are public, so a code beside this note would name its laboratory.
        labs = earlier.query("passed_over")["lab"]
        notes += [_PASSED_OVER._replace(lab="" if config.coded else lab) for lab in labs]
    both = link_labs.merge(earlier[["point_no", "lab", "u"]])
    # Less than one per cent does not show in two digits.
    notes += _at(_WIDENED, both[both["u_earlier"] > 1.01 * abs(config.link.scale) * both["u"]])
    unstated = earlier.query("u_lab.isna() and u_ref.notna()")[["point_no", "lab"]]
    assumed = link_labs.merge(unstated).itertuples()
    return notes + [_ASSUMED_IN_MEAN._replace(point_no=r.point_no, lab=r.lab) for r in assumed]


def _at(note: Note, rows: pd.DataFrame) -> list[Note]:
    return [note._replace(point_no=number) for number in rows["point_no"]]


def _unlinked(config: Comparison, points: pd.DataFrame, link: pd.DataFrame) -> list[Note]:
    """Return a note for each point without a link. Its warning names them all."""
    assert config.link
    unlinked = points[~points["point_no"].isin(link["point_no"])]
    advice = "Add the earlier results for them, if there are any."
    if config.link.interpolate:
        advice = f"link.interpolate works only between two earlier points. {advice}"
    elif axes := [axis for axis, unit in config.points.items() if unit]:
        advice += (
            f" If they lie between earlier points, set link.interpolate to {' or '.join(axes)}."
        )
    note = Note(
        "No link laboratory has both results here, so there is no degree of equivalence.",
        key="link.results",
        fix=f"The points without a link are: {'; '.join(unlinked['label'])}. {advice}",
    )
    return _at(note, unlinked)
