"""Compares the sample's light curve as two builds or processors give it."""
import json
from pathlib import Path

import numpy as np
from astropy.io import fits

from batches import require

# Vectors of another width round their sums differently. This much of a cadence's error changes no result.
# The correction iterates on nearly degenerate regressors, and enlarges a difference up to a hundred times.
MOST_DIFFERENCE = {"FLUX": 0.01, "FLUX_ERR": 0.01, "CORR_FLUX": 0.05, "AP_FLUX": 0.01}


def vector_bits(results: Path) -> int:
    """The width of the vectors that the run in a folder used; 0 for none."""
    started = json.loads(next((results / "logs").glob("run-*")).read_text().splitlines()[0])
    return int(started["VectorBits"])


def require_alike(results: Path, expected: Path) -> None:
    """Requires the same flags and gaps, and fluxes that agree far within their errors."""
    name = "lightcurves/simulated_jointphot_lc.fits"
    theirs, ours = (fits.getdata(folder / name, "LIGHTCURVE") for folder in (results, expected))
    for column in ("TIME", "QUALITY", "FIT_FLAGS"):
        require(np.array_equal(theirs[column], ours[column], equal_nan=True), f"{column} differs")
    for column, most in MOST_DIFFERENCE.items():
        require(np.array_equal(np.isnan(theirs[column]), np.isnan(ours[column])), f"{column} has other gaps")
        difference = np.nanmax(np.abs(theirs[column] - ours[column]) / ours["FLUX_ERR"])
        print(f"{results.name}: {column} differs by at most {difference:.1e} of a cadence's error")
        require(difference < most, f"{column} differs")
