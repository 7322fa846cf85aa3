"""A small stand-in for lightkurve, which the tests use where the real one is not installed.

It is not lightkurve. It has only the behaviour that jointphot and its manual depend on, quirks included, as read in lightkurve 2's source.
"""
import copy
import os
import warnings

import numpy as np
from astropy import units as u
from astropy.io import fits
from astropy.table import Table, vstack
from astropy.time import Time
from astropy.time.formats import TimeFromEpoch
from astropy.timeseries import TimeSeries, aggregate_downsample
from astropy.wcs import WCS

MASKS = {"none": 0, "default": 17087, "hard": 24319, "hardest": 65535}
FILLED = 65536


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

    def __getattr__(self, name):
        """A column hides the keyword of the same name."""
        for holder, key in (("columns", name), ("_meta", name), ("_meta", name.upper())):
            if key in (vars(self).get(holder) or {}):
                return vars(self)[holder][key]
        raise AttributeError(name)

    def bin(self, time_bin_size):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            return aggregate_downsample(self, time_bin_size=time_bin_size * u.day)

    def remove_nans(self):
        return self[~np.isnan(self["flux"])]

    def normalize(self):
        scaled = self.copy()
        for name in ("flux", "flux_err"):
            scaled[name] = self[name] / np.nanmedian(self["flux"])
        return scaled

    def fill_gaps(self):
        """Trusts cadenceno, if there is one, to count every cadence once and in order. Without it, it steps through the times."""
        known = self.remove_nans()
        days = known.time.value
        step = np.median(np.diff(days))
        if hasattr(known, "cadenceno"):
            numbers = known.cadenceno.value
            every = np.arange(numbers[0], numbers[-1] + 1)
            times, was_there = np.interp(every, numbers, days), np.isin(every, numbers)
        else:
            added = [np.arange(early + step, late - 0.2 * step, step) for early, late in zip(days, days[1:])]
            times = np.sort(np.concatenate([days, *added]))
            was_there = np.isin(times, days)

        flux = np.full(len(times), np.mean(known["flux"].value))
        flux[was_there] = known["flux"].value
        columns = dict(flux=flux * known["flux"].unit, flux_err=np.interp(times, days, known["flux_err"]), quality=np.where(was_there, 0, FILLED))
        return TessLightCurve(columns, time=Time(times, format="btjd"), meta=self.meta)


class Collection:
    """It has no __iter__."""

    def __init__(self, members):
        self.data = list(members)

    def __len__(self):
        return len(self.data)

    def __getitem__(self, key):
        return self.data[key] if isinstance(key, int) else type(self)(member for member, wanted in zip(self.data, key) if wanted)

    @property
    def sector(self):
        """One number for each member. numpy before 1.24 would only warn of arrays among them."""
        return np.array([getattr(member, "sector", np.nan) for member in self.data], dtype=float)


class TargetPixelFileCollection(Collection):
    pass


class LightCurveCollection(Collection):
    def stitch(self):
        return vstack([curve.normalize() for curve in self], join_type="inner", metadata_conflicts="silent")


class TessTargetPixelFile:
    def __init__(self, path, quality_bitmask="default"):
        self.hdu = path if isinstance(path, fits.HDUList) else fits.open(path)
        self.quality_bitmask = quality_bitmask
        self.quality_mask = good(self.hdu[1].data["QUALITY"], quality_bitmask)

    @property
    def pipeline_mask(self):
        return self.hdu[2].data & 2 > 0

    def __len__(self):
        return int(self.quality_mask.sum())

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

    def cutout(self, center=None, size=5):
        """The arrays are right, and so is the table's WCS. Much else is not."""
        height, width = self.hdu[1].data["FLUX"].shape[1:]
        middle = (height // 2, width // 2) if center is None else center
        axes = zip(middle, np.broadcast_to(size, 2), (width, height))
        across, up = (slice(int(max(0, at - side / 2)), int(min(limit, at + side / 2))) for at, side, limit in axes)

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")

            # The primary header's target becomes the crop's middle, less a pixel each way for a mistaken origin.
            primary = self.hdu[0].copy()
            place = WCS(self.hdu[2].header).wcs_pix2world([[(edges.start + edges.stop - 1) / 2 for edges in (across, up)]], 1)[0]
            primary.header.update(RA_OBJ=place[0], DEC_OBJ=place[1], TEFF=fits.card.Undefined())

            # The aperture image keeps its old WCS.
            aperture = self.hdu[2].copy()
            aperture.data = aperture.data[up, across]
            return TessTargetPixelFile(fits.HDUList([primary, self._cropped_table(up, across), aperture]), self.quality_bitmask)

    def _cropped_table(self, up, across):
        header = copy.deepcopy(self.hdu[1].header)
        for axis, edges in ((1, across), (2, up)):
            header[f"{axis}CRV*P"] = header[f"{axis}CRV4P"] + edges.start
            header[f"{axis}CRPX*"] = header[f"{axis}CRPX4"] - edges.start

        # The columns that are not images remain the parent's own objects.
        columns = [cropped(column, up, across) if self.hdu[1].data[column.name].ndim == 3 else column for column in self.hdu[1].columns]

        # Meant for Kepler's last column, this falls on POS_CORR2 or on a cutout's FFI_FILE, in the parent too.
        columns[-1]._dim = f"(0,{across.stop - across.start})"
        return fits.BinTableHDU.from_columns(columns, header=header)


def cropped(column, up, across):
    """TDIM gets the height before the width."""
    column = copy.deepcopy(column)
    column.array = column.array[:, up, across]
    _, height, width = column.array.shape
    column._dims, column._dim = (height, width), f"({height},{width})"
    column._format = type(column.format)(f"{height * width}{column.format[-1]}")
    return column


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
