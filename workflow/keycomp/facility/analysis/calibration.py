"""The tables of the meters' deviations and curves, and the warnings about them."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from keycomp.core.problems import Place, Problems
from keycomp.core.processed import Tables
from keycomp.facility.analysis.chain import Chain, CurveKey
from keycomp.facility.analysis.curves import CalibrationCurve
from keycomp.stats.covariance import stack

_BAND_POINTS = 25


def calibration_tables(chain: Chain) -> Tables:
    """Return the tables deviations, curves, bands, parameters and covariance, all in %."""
    bands = {key: _band(key, curve) for key, curve in chain.curves.items()}
    parameters = stack([curve.parameters for curve in chain.curves.values()])
    numbers = np.arange(len(parameters)) + 1
    names = [
        {**_columns(key), "power": power}
        for key, curve in chain.curves.items()
        for power in range(curve.degree + 1)
    ]
    covariance = pd.DataFrame(parameters.covariance, columns=[str(n) for n in numbers])
    covariance.insert(0, "parameter_no", numbers)
    return {
        "deviations": pd.concat([_deviations(chain, key) for key in chain.curves]),
        "curves": pd.DataFrame([_fit(chain, key, band) for key, band in bands.items()]),
        "bands": pd.concat(bands.values()),
        "parameters": pd.DataFrame(names).assign(
            parameter_no=numbers, value=parameters.values, u=parameters.u
        ),
        "covariance": covariance,
    }


def check_curves(chain: Chain, problems: Problems) -> None:
    """Warn of curves that miss their readings, and of readings outside a curve's range."""
    for key, found in chain.calibrations.items():
        curve, first = chain.curves[key], found.readings[0].place
        if not _consistent(chain, curve):
            at = "" if key.pressure is None else f" at {key.pressure:g} bar"
            worst = np.abs(found.results.values - curve.at(found.reynolds).values).argmax()
            problems.warn(
                Place(first.file, first.sheet),
                f"The curve of {key.meter}{at} is not consistent with its readings: "
                f"χ²/ν is {curve.chi2 / curve.dof:.2f}, so its uncertainty may be too small.",
                f"Check {found.readings[int(worst)].place.cell}, which lies farthest from it, "
                "the degree, and uncertainty.scatter.",
            )
        for reading, deviation in zip(found.readings, found.deviations, strict=True):
            if beyond := chain.extrapolated(reading, deviation):
                problems.warn(
                    reading.place,
                    f"This reading uses {', '.join(beyond)} up to {max(beyond.values()):.0f} % "
                    "outside the calibrated range of Reynolds numbers.",
                    "Extend that calibration, or remove the reading. The report flags it.",
                )


def _consistent(chain: Chain, curve: CalibrationCurve) -> bool:
    return curve.chi2 / curve.dof < chain.config.limits.consistency


def _columns(key: CurveKey) -> dict[str, object]:
    return {**key._asdict(), "pressure": np.nan if key.pressure is None else key.pressure}


def _deviations(chain: Chain, key: CurveKey) -> pd.DataFrame:
    found = chain.calibrations[key]
    rows = [
        {
            "reading_no": int(reading.key),
            "stage": key.stage,
            "meter": key.meter,
            "pressure": reading.pressure,
            "flow": reading.flow,
            "reynolds": deviation.reynolds,
            "references": len(reading.branches),
            "extrapolated": bool(beyond := chain.extrapolated(reading, deviation)),
            "reference": ", ".join(beyond),
            "beyond": max(beyond.values(), default=np.nan),
        }
        for reading, deviation in zip(found.readings, found.deviations, strict=True)
    ]
    values, fitted = found.results.values, chain.curves[key].at(found.reynolds).values
    return pd.DataFrame(rows).assign(deviation=values, u=found.results.u, residual=values - fitted)


def _band(key: CurveKey, curve: CalibrationCurve) -> pd.DataFrame:
    reynolds = np.geomspace(curve.low, curve.high, _BAND_POINTS)
    band = curve.at(reynolds)
    numbers = {"reynolds": reynolds, "deviation": band.values, "u": band.u, "U": 2 * band.u}
    return pd.DataFrame({**_columns(key), **numbers})


def _fit(chain: Chain, key: CurveKey, band: pd.DataFrame) -> dict[str, object]:
    curve = chain.curves[key]
    return {
        **_columns(key),
        "n": len(chain.calibrations[key].readings),
        "degree": curve.degree,
        "reynolds_low": curve.low,
        "reynolds_high": curve.high,
        "chi2": curve.chi2,
        "dof": curve.dof,
        "chi2_per_dof": curve.chi2 / curve.dof,
        "p": chdtrc(curve.dof, curve.chi2),
        "consistent": _consistent(chain, curve),
        "U_min": band["U"].min(),
        "U_max": band["U"].max(),
    }
