"""The note that asks a laboratory to check an anomalous result.

It is made without sight of any result, so it cannot give away the size, the sign or the point.
"""

from collections.abc import Iterable, Mapping

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.filenames import file_names

_NOTE = """\
To: {addressee}
From: {pilot}, pilot laboratory
Subject: {id}: please check your results

Dear colleagues,

Thank you for your results in {id}, "{title}".

In our first evaluation, one or more of them appear anomalous. Before we go on, we ask you to \
check all your results and uncertainties for numerical errors, for instance in transcription, \
units, sign conventions, corrections and coverage factors.

The rules of the comparison do not let us tell you the size or the sign of the apparent anomaly.

If you find an error, please send a corrected submission and say what was wrong; the report will \
record the change. If you find none, please confirm your results, and they will stand as submitted.

Kind regards,
{pilot}
"""


def anomaly_notes(
    config: Comparison, labs: Iterable[str], laboratories: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Return the text for each of these laboratories, by file name. The pilot needs none.

    `laboratories` gives the laboratory of each entry. A note does not tell which entry is meant.
    """
    plain = laboratories or {}
    pilot = plain.get(config.pilot, config.pilot)
    addressees = (plain.get(lab, lab) for lab in labs)
    names = file_names((lab for lab in addressees if lab != pilot), ".txt")
    return {name: _note(config, lab, pilot) for lab, name in names.items()}


def _note(config: Comparison, lab: str, pilot: str) -> str:
    participant = config.participants.get(lab)
    addressee = f"{participant.name} ({lab})" if participant and participant.name else lab
    return _NOTE.format(addressee=addressee, pilot=pilot, id=config.id, title=config.title)
