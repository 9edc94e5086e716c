"""The steps of an explanation that concern the link and the regional reference value."""

from collections.abc import Iterator

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.explain.layout import TextLayout, with_source


def link_steps(layout: TextLayout, config: Comparison) -> Iterator[tuple[str, str]]:
    """Yield the title and text of each step from the earlier results to the offset."""
    assert config.link
    link, earlier = layout.rows("link").iloc[0], with_source(layout.rows("earlier"))
    earlier["source"] = [
        f"{row.source} and row {row.last_row}, interpolated" if row.interpolated else row.source
        for row in earlier.itertuples()
    ]
    labs = layout.rows("link_labs").merge(earlier[["lab", "source"]])
    columns = ["earlier", "u_earlier", "earlier_weight", "here", "u_here", "weight"]
    scaled = f" (times {config.link.scale:g})" if config.link.scale != 1 else ""
    text = layout.table(labs, ["lab", "source", *columns])
    yield f"The link laboratories, earlier{scaled} and here", text
    if pd.notna(link["u_ref"]):
        labs["correlation"] = [f"{config.link.correlation_of(lab):g}" for lab in labs["lab"]]
        text = layout.table(labs, ["lab", "u_earlier", "u_lab", "reference_weight", "correlation"])
        shared = f"All share the error of that value: {layout.line(u_ref=link['u_ref'])}"
        yield (
            "Their own errors then, and their weights in the earlier reference value",
            f"{text}\n{shared}",
        )
    terms = " - ".join(f"({layout.number(link[name])})" for name in ("earlier", "here"))
    shift = f" + shift ({layout.number(link['shift'])})" if link["method"] == "chain" else ""
    lines = [f"earlier - here = {terms}{shift}", layout.line(offset=link["offset"], u=link["u"])]
    if pd.isna(link["offset"]):
        lines = ["The pilot has no result here, so each result is linked without an offset."]
    yield f"The offset ({link['method']})", "\n".join(lines)


def regional_steps(layout: TextLayout, config: Comparison, lab: str) -> Iterator[tuple[str, str]]:
    """Yield the step on the regional reference value, if there is one at this point."""
    if not (config.link and config.link.regional) or layout.rows("regional", lab).empty:
        return
    reference, own = layout.rows("reference").iloc[0], layout.rows("regional", lab).iloc[0]
    lines = [
        layout.line(value=reference["value"], u=reference["u"]),
        f"The difference of {lab} from it: {layout.line(d=own['d'], U=own['U'])}",
        "The degree of equivalence and the finding above do not depend on it.",
    ]
    yield f"Beside the link: the regional reference value ({reference['method']})", "\n".join(lines)
