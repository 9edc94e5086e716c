"""Published numbers against ours, allowing for the rounding of both the print and the inputs."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.columns import relative_bases
from keycomp.comparison.analysis.evaluation import evaluate_study, inputs_of
from keycomp.comparison.analysis.notes import Note, notes_table
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.evaluation import PublishedTable
from keycomp.core.problems import InputError, setting_error
from keycomp.core.processed import Tables

_TRIALS = 16
# An input such as u = 0.01 has one digit, and could excuse anything. So the allowance stops at
# this part of a typical U, or of 1 for a pure number such as En.
_MOST = 0.2
_COARSE = Note(
    "A number differs, but the inputs have so few digits that their rounding may be the cause.",
    key="audit",
    fix="Give the inputs all their digits, or state a tolerance.",
)
_ROUNDED = {
    "measurements": ("value", "u"),
    "series": ("value", "difference", "u"),
    "earlier": ("d", "u", "u_lab", "u_ref"),
    "assigned": ("value", "u"),
}
_KEYS = ["point_no", "lab", "other"]
_FIRST = ["table", "point_no", "lab", "published", "computed", "status"]


def audit_published(config: Comparison, tables: Tables) -> Tables:
    if "published" not in tables:
        return {"audit": pd.DataFrame(columns=_FIRST)}
    audit = tables["published"].copy()
    settings = [config.audit.get(key, PublishedTable()) for key in audit.pop("key")]
    audit["factor"] *= _reference_over_scale(config, audit, tables).where(
        audit.pop("is_relative"), 1
    )
    computed = look_up(audit, tables)
    published = audit["shown"] * audit["factor"] + audit["zero"]
    is_value = audit["quantity"] == "reference.value"
    scale = Scale.of_rows(tables["points"], audit)
    published = published.mask(is_value, scale.near(published, computed).fillna(published))
    stated = np.array([entry.tolerance for entry in settings], dtype=float)
    relative = np.array([entry.relative_tolerance for entry in settings])
    printing = (audit["step"] * audit["factor"]).abs() / 2 + relative * published.abs()
    rounding = allowance = stated
    if np.isnan(stated).any():
        rounding = np.where(
            np.isnan(stated), _rounding_of_inputs(config, tables, audit, computed), stated
        )
        typical = audit["point_no"].map(tables["equivalence"].groupby("point_no")["U"].median())
        typical = typical.mask(is_value & scale.ratio, typical * np.abs(computed))
        most = _MOST * typical.where(audit["unit"] != "", 1.0)
        allowance = np.where(np.isnan(stated), np.fmin(rounding, most), stated)
    tolerance = printing + allowance
    gap = (published - computed).abs() * (1 - 1e-9)
    agrees = gap <= tolerance
    doubtful = audit[~agrees & (gap <= printing + rounding)]
    notes = [_COARSE._replace(point_no=row.point_no, lab=row.lab) for row in doubtful.itertuples()]
    audit = audit.assign(
        published=published,
        computed=computed,
        status=np.where(agrees, "agrees", "differs"),
        tolerance=tolerance,
        allowance=stated,
        relative=relative,
        computed_as_shown=(computed - audit["zero"]) / audit["factor"],
        independent=[not entry.not_independent for entry in settings],
        reason=[entry.not_independent for entry in settings],
    )
    return {
        "audit": audit[_FIRST + [name for name in audit if name not in _FIRST]],
        "audit_notes": notes_table(notes),
    }


def _reference_over_scale(config: Comparison, published: pd.DataFrame, tables: Tables) -> pd.Series:
    """Return what makes a relative number refer to the reference value, as our own `d_rel` does.

    The reader could only refer it to the point's scale, which is the median of the values.
    """
    scales, ratios = (
        tables["points"].set_index("point_no")["scale"],
        pd.Series(1.0, published.index),
    )
    for quantity, rows in published.query("is_relative").groupby("quantity"):
        name, _, column = quantity.partition(".")
        if name in ("deviations", "stability"):
            continue
        is_regional = "regional" in tables and name in ("regional", "reference")
        ours = tables["regional" if is_regional else "equivalence"]
        ours = ours.assign(base=relative_bases(config, ours, tables))
        keys = ["point_no", "lab"] if name in ("equivalence", "regional") else ["point_no"]
        base = rows.join(ours.groupby(keys)["base"].first(), on=keys)["base"]
        base = base.abs() if column.lower().startswith(("u", "tau")) else base
        ratios[rows.index] = (base / rows["point_no"].map(scales)).fillna(1.0)
    return ratios


def look_up(published: pd.DataFrame, tables: Tables) -> np.ndarray:
    """Return our value for each published number, or NaN where we have none."""
    found = np.full(len(published), np.nan)
    for quantity, rows in published.groupby("quantity").indices.items():
        name, _, column = quantity.partition(".")
        table = tables[name]
        if name == "stability":
            table, column = _effect(table, column), "u"
        keys = [key for key in _KEYS if key in table]
        ours = published.iloc[rows][keys].merge(table[[*keys, column]], how="left")
        found[rows] = ours[column].astype(float)
    return found


def _effect(stability: pd.DataFrame, name: str) -> pd.DataFrame:
    effects = list(stability["effect"].unique())
    if name not in effects:
        found = f"The transfer standard has no effect '{name}'."
        raise setting_error("audit", found, f"Use one of: {', '.join(effects)}.")
    # Where each artefact has its own, a single published figure is that of the worst.
    return stability[stability["effect"] == name].groupby("point_no", as_index=False)["u"].max()


def _rounding_of_inputs(
    config: Comparison, tables: Tables, published: pd.DataFrame, computed: np.ndarray
) -> np.ndarray:
    """Return twice the root mean square change when every input moves by half its last digit.

    That bounds the effect of up to four equal inputs, and is 3.5 standard deviations for many.
    """
    random = np.random.default_rng(config.seed)
    inputs = inputs_of(tables)
    changes = [np.zeros(len(published))]
    for _ in range(_TRIALS):
        moved = {
            name: _moved(inputs[name], columns, random)
            for name, columns in _ROUNDED.items()
            if name in inputs
        }
        try:
            changes.append(look_up(published, evaluate_study(config, inputs | moved)) - computed)
        except InputError:
            continue  # A moved u may fall below a shared source, for example.
    return 2 * np.sqrt(np.square(changes).sum(axis=0) / max(len(changes) - 1, 1))


def _moved(
    table: pd.DataFrame, columns: tuple[str, ...], random: np.random.Generator
) -> pd.DataFrame:
    halves = {name: table[f"{name}_step"].fillna(0) / 2 for name in columns}
    signs = random.choice([-1, 1], size=(len(columns), len(table)))
    return table.assign(
        **{n: table[n] + sign * halves[n] for n, sign in zip(columns, signs, strict=True)}
    )
