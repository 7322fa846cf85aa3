"""A small stand-in for lightkurve, which the tests use where the real one is not installed.

It is not lightkurve. It keeps only the behaviour that jointphot depends on, as read in lightkurve 2's source:
the btjd format, the light curve's required columns, binning by astropy's own aggregate_downsample, how a TESS light
curve file is read, and a pixel file's hdu, quality mask, slices, crops and arithmetic.
"""
import copy
import os
import warnings

import numpy as np
from astropy import units as u
from astropy.io import fits
from astropy.table import Table
from astropy.time import Time
from astropy.time.formats import TimeFromEpoch
from astropy.timeseries import TimeSeries, aggregate_downsample

MASKS = {"none": 0, "default": 17087, "hard": 24319, "hardest": 65535}


class TimeBTJD(TimeFromEpoch):
    name = "btjd"
    unit = 1.0
    epoch_val = 2457000
    epoch_val2 = None
    epoch_scale = "tdb"
    epoch_format = "jd"


class TessLightCurve(TimeSeries):
    def __init__(self, data=None, **keywords):
        super().__init__(data=data, **keywords)
        if {"flux", "flux_err"} <= set(self.colnames):
            for name in ("flux", "flux_err"):
                self[name] = u.Quantity(self[name], subok=True)
            if self["flux"].unit != self["flux_err"].unit:
                raise ValueError("flux and its error differ in unit")

    def bin(self, time_bin_size):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            return aggregate_downsample(self, time_bin_size=time_bin_size * u.day)


class TessTargetPixelFile:
    def __init__(self, path, quality_bitmask="default"):
        self.hdu = path if isinstance(path, fits.HDUList) else fits.open(path)
        self.quality_bitmask = quality_bitmask
        self.quality_mask = good(self.hdu[1].data["QUALITY"], quality_bitmask)

    def __getitem__(self, key):
        """Drops the hidden cadences, and keeps the headers with their old checksums."""
        rows = self.hdu[1].data[np.flatnonzero(self.quality_mask)[key]]
        hdus = fits.HDUList([self.hdu[0], fits.BinTableHDU(rows, self.hdu[1].header), *self.hdu[2:]])
        return TessTargetPixelFile(hdus, self.quality_bitmask)

    def __add__(self, rate):
        """Changes only the cadences that are not hidden."""
        hdus = copy.deepcopy(self.hdu)
        hdus[1].data["FLUX"][self.quality_mask] += rate
        return TessTargetPixelFile(hdus, self.quality_bitmask)

    def cutout(self, size):
        """Keeps the stamp's first columns and rows. The arrays are right, but TDIM has the height and the width exchanged."""
        width, height = size
        columns = []
        for column in self.hdu[1].columns:
            values = self.hdu[1].data[column.name]
            if values.ndim == 3:
                column = fits.Column(column.name, f"{width * height}{column.format[-1]}", column.unit, dim=f"({width},{height})")
                column.array = values[:, :height, :width]
            columns.append(column)
        table = fits.BinTableHDU.from_columns(columns, self.hdu[1].header)
        for column in table.columns:
            if column.dim:
                column.dim = f"({height},{width})"
        return TessTargetPixelFile(fits.HDUList([self.hdu[0], table]), self.quality_bitmask)


def good(quality, bitmask):
    return np.asarray(quality) & MASKS.get(bitmask, bitmask) == 0


def read(path):
    """Reads a light curve through astropy's Table, which masks each NaN."""
    with warnings.catch_warnings(), fits.open(os.fspath(path), memmap=False) as hdus:
        warnings.simplefilter("ignore", u.UnitsWarning)
        assert "lightcurve" in hdus[0].header["CREATOR"].lower()
        table = Table.read(hdus[1])
        table.meta.update(hdus[0].header)
    for column in table.itercols():
        if str(column.unit) == "e-/s":
            column.unit = u.electron / u.s
    table.rename_columns(table.colnames, [name.lower() for name in table.colnames])
    table = table[np.isfinite(np.asarray(table["time"])) & good(table["quality"], "default")]
    table["time"] = Time(np.asarray(table["time"]), format="btjd")
    table.meta.update(AUTHOR="SPOC", EXPTIME=table.meta["FRAMETIM"] * table.meta["NUM_FRM"])
    return TessLightCurve(table)
