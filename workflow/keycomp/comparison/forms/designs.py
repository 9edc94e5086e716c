"""The usual designs of a comparison, each with its settings and a simulated circulation."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class ExampleDesign:
    """A design, with what is needed to simulate its submissions.

    `stays` lists who measures, in order: `B:T1+T2` is LAB-B with the artefacts T1 and T2.
    `levels` holds the true value of each artefact, or the true value at each value of `axis`.
    `rooms` holds the temperature of each laboratory. The value rises by `u` for each kelvin.
    `controls` holds the positions of the stays that only watch the drift.
    """

    about: str
    settings: str
    stays: str
    u: float
    levels: dict[str, float]
    axis: str = ""
    rooms: dict[str, float] = field(default_factory=dict)
    relative: bool = False
    assigned: bool = False
    controls: tuple[int, ...] = ()


_RESISTANCE = "measurand: {name: deviation from nominal, unit: µΩ/Ω, relative_to: one}\n"
_LENGTH = "measurand: {name: deviation from nominal length, unit: nm}\n"

DESIGNS = {
    "loop": ExampleDesign(
        "one standard goes round and returns to the pilot",
        "measurand: {name: correction, unit: Pa}\npoints: {pressure: kPa}\n",
        "A B C D A",
        0.5,
        {"10": 1.2, "50": 2.0, "100": 3.1},
        axis="pressure",
    ),
    "petals": ExampleDesign(
        "one standard returns to the pilot after every few laboratories",
        _LENGTH,
        "A B C A D E A",
        12,
        {"": 40},
    ),
    "loops": ExampleDesign(
        "several standards go round at once, tied by the laboratories that measure more than one",
        _LENGTH,
        "A:G1+G2 B:G1 D:G2 C:G1 E:G2 B:G2 A:G1+G2",
        12,
        {"G1": 100, "G2": -240},
    ),
    "co-pilot": ExampleDesign(
        "a second laboratory runs a loop of its own",
        "measurand: {name: mass deviation, unit: µg}\n"
        "standard:\n  artefacts:\n    M2: {pilot: LAB-C}  # who measures it before and after\n",
        "A:M1 B:M1 C:M1+M2 A:M1 D:M2 E:M2 C:M2",
        5,
        {"M1": 120, "M2": -35},
    ),
    "star": ExampleDesign(
        "each laboratory has artefacts of unequal value, which the pilot measures before and after",
        "measurand: {name: luminous flux, unit: lm, compare: ratio}\n",
        "A:L1+L2+L3 B:L1 C:L2 D:L3 A:L1+L2+L3",
        0.003,
        {"L1": 120, "L2": 850, "L3": 2900},
        relative=True,
    ),
    "star-of-owners": ExampleDesign(
        "each owner measures its artefact before and after the pilot does",
        _RESISTANCE + "standard:\n  artefacts:  # who measures each before and after\n"
        "    R1: {pilot: LAB-B}\n    R2: {pilot: LAB-C}\n    R3: {pilot: LAB-D}\n",
        "B:R1 C:R2 D:R3 A:R1+R2+R3 B:R1 C:R2 D:R3",
        0.05,
        {"R1": 1.2, "R2": -3.4, "R3": 0.7},
    ),
    "samples": ExampleDesign(
        "the pilot sends out samples of one material and measures nothing itself",
        "measurand:\n  name: mass fraction\n  unit: {lead: mg/kg, cadmium: µg/kg}\n"
        'points: {analyte: ""}\n'
        "participants: {LAB-A: {}, LAB-B: {}, LAB-C: {}, LAB-D: {}, LAB-E: {}, LAB-F: {}}\n",
        "B C D E F",
        0.015,
        {"lead": 12.1, "cadmium": 45.0},
        axis="analyte",
        relative=True,
    ),
    "assigned-by-lab": ExampleDesign(
        "one laboratory's result is the reference value",
        "measurand: {name: mass fraction, unit: mg/kg}\n"
        "reference: {method: assigned, lab: LAB-B}\n",
        "A B C D",
        0.04,
        {"": 10},
    ),
    "assigned-by-file": ExampleDesign(
        "each laboratory gets an artefact whose value is known",
        "measurand: {name: amount fraction, unit: µmol/mol}\n"
        "reference: {method: assigned, file: simulated-assigned.csv}  # artefact, value and u\n",
        "A:Z1 B:Z2 C:Z3 D:Z4",
        0.06,
        {"Z1": 99.5, "Z2": 100.7, "Z3": 100.1, "Z4": 99.8},
        assigned=True,
    ),
    "angle": ExampleDesign(
        "the values are angles, which wrap at a full turn",
        "measurand: {name: phase, unit: °, compare: angle}\n",
        "A B C D A",
        0.1,
        {"": 180},
    ),
    "corrections": ExampleDesign(
        "results are corrected to a reference temperature",
        _RESISTANCE + "standard:\n  corrections:  # by the name of a column of the submissions\n"
        "    temperature: {to: 23, coefficient: 0.1, u: 0.01}\n",
        "A B C D A",
        0.1,
        {"": 10},
        rooms={"A": 23, "B": 20, "C": 20.5, "D": 23},
    ),
    "curve": ExampleDesign(
        "one meter is calibrated near the nominal flows, as the column actual_flow says",
        'measurand: {name: meter error, unit: "%", relative_to: one}\npoints: {flow: m³/h}\n'
        "standard:\n  curve: {axis: flow, degree: 2}\n",
        "A B C D A",
        0.025,
        {"20": -0.3, "30": -0.2, "50": -0.09, "80": -0.01, "120": 0.05},
        axis="flow",
    ),
    "control-runs": ExampleDesign(
        "the pilot's runs marked `included: no` only watch the drift",
        _LENGTH + "standard: {drift: linear}\n",
        "A B A C A D A",
        10,
        {"": 90},
        controls=(0, 4, 6),
    ),
}
