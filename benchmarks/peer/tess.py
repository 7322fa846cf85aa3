"""Independent reading of TESS pixel files and PRF templates, shared by the checks in this folder."""
import os
import warnings
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from astropy.io import fits
from astropy.wcs import WCS
from scipy.ndimage import map_coordinates, spline_filter

warnings.simplefilter("ignore")
ROWS, COLUMNS = (1, 513, 1025, 1536, 2048), (45, 557, 1069, 1580, 2092)
DATA = Path(os.environ.get("JOINTPHOT_TEST_DATA", "tess"))  # real TESS files, which are not in the repository


@lru_cache(None)
def _template(folder, row, column):
    return fits.getdata(next(folder.glob(f"*-row{row:04d}-col{column:04d}.fits"))).astype(float)


def _bracket(nodes, value):
    i = int(np.clip(np.searchsorted(nodes, value) - 1, 0, len(nodes) - 2))
    t = float(np.clip((value - nodes[i]) / (nodes[i + 1] - nodes[i]), 0, 1))
    return (nodes[i], 1 - t), (nodes[i + 1], t)


@dataclass
class Stamp:
    """One pixel file. Images are flattened to (cadence, pixel), in e-/s with the sky included."""

    time: np.ndarray
    quality: np.ndarray
    rate: np.ndarray
    live_seconds: float
    read_variance: float  # e-^2 per cadence
    x: float  # the target, zero-based, whole numbers at pixel centres
    y: float
    xs: np.ndarray
    ys: np.ndarray
    spline: np.ndarray

    def prf(self, x, y):
        """Share of a star at (x, y) that lands in each pixel."""
        where = [58 + 9 * (self.ys - y), 58 + 9 * (self.xs - x)]
        return map_coordinates(self.spline, where, order=3, prefilter=False, mode="constant")

    def variance(self, rate):
        """Photon and read noise, in (e-/s)^2."""
        return (np.maximum(rate, 0) * self.live_seconds + self.read_variance) / self.live_seconds**2


def read_stamp(path, prf_root=DATA / "prf"):
    with fits.open(path) as hdus:
        top, head, rows = hdus[0].header, hdus[1].header, hdus[1].data
        rate = rows["FLUX"].astype(float) + np.nan_to_num(rows["FLUX_BKG"])
        x, y = map(float, WCS(hdus[2].header).all_world2pix(head["RA_OBJ"], head["DEC_OBJ"], 0))
        folder = Path(prf_root) / f"start_s000{4 if top['SECTOR'] > 3 else 1}/cam{top['CAMERA']}_ccd{top['CCD']}"
        column = head["1CRV4P"] + x
        blend = sum(a * b * _template(folder, r, c)
                    for r, a in _bracket(ROWS, head["2CRV4P"] + y) for c, b in _bracket(COLUMNS, column))
        output = "ABCD"[int(np.clip((column - 45) // 512, 0, 3))]
        ys, xs = (axis.ravel() for axis in np.indices(rate.shape[1:]))
        return Stamp(rows["TIME"].astype(float), np.array(rows["QUALITY"]), rate.reshape(len(rate), -1),
                     head["NREADOUT"] * head["INT_TIME"], head["NREADOUT"] * head["READNOI" + output] ** 2,
                     x, y, xs, ys, spline_filter(blend, 3))
