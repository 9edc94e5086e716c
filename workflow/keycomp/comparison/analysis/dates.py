"""Dates as numbers of days, and back."""

import numpy as np
import pandas as pd


def to_days(dates: pd.Series) -> pd.Series:
    """Turn ISO dates into days since 1970. An empty date gives NaN."""
    stamps = dates.fillna("").to_numpy(dtype=str).astype("datetime64[D]")
    return pd.Series(np.where(np.isnat(stamps), np.nan, stamps.astype(float)), index=dates.index)


def to_date(day: float) -> str:
    return "" if np.isnan(day) else str(np.datetime64(round(day), "D"))
