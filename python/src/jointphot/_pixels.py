"""Saves a pixel file that is in memory, for the program to read. The user's object is left as it is."""
from __future__ import annotations

import io
import os
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits
from astropy.utils.exceptions import AstropyWarning

from . import _scratch
from ._problems import JointphotError, warn

_LAYOUT_CARD = re.compile(r"T(TYPE|FORM|UNIT|DIM|SCAL|ZERO|NULL|DISP)\d+")


def is_in_memory(source: object) -> bool:
    """Whether it is astropy's HDUList, or holds one as lightkurve's TargetPixelFile does."""
    return isinstance(source, fits.HDUList) or (hasattr(source, "quality_mask") and isinstance(getattr(source, "hdu", None), fits.HDUList))


def quality_of(source: Any, asked: Any) -> Any:
    """The quality option for a pixel file: the one asked for, or else the mask that lightkurve opened it with."""
    if asked is None:
        own = getattr(source, "quality_bitmask", "default")
        return "none" if own is None else None if own == "default" else own
    if asked in ("none", 0) and not np.all(getattr(source, "quality_mask", True)):
        warn("The cadences that this pixel file's own quality_mask hides are still left out. To use them, open it with quality_bitmask='none'.")
    return asked


def save(source: Any, folder: Path) -> Path:
    try:
        with warnings.catch_warnings():
            # The program judges the headers.
            warnings.simplefilter("ignore", AstropyWarning)
            content = _content(source)
    except (OSError, ValueError) as error:
        raise JointphotError(f"The pixel file in memory cannot be read: {error}. If it has been closed, open it again or give its path.") from error
    return _scratch.keep(content, folder, _name(source))


def _hdus(source: Any) -> fits.HDUList:
    return source if isinstance(source, fits.HDUList) else source.hdu


def _content(source: Any) -> bytes:
    copy = fits.HDUList([_rebuilt(hdu) if isinstance(hdu, fits.BinTableHDU) and "FLUX" in hdu.columns.names else hdu.copy() for hdu in _hdus(source)])
    for hdu in copy:
        # Slices, crops and arithmetic keep the sums of the file that they came from, and would pass for damage.
        hdu.header.remove("CHECKSUM", ignore_missing=True)
        hdu.header.remove("DATASUM", ignore_missing=True)

    # lightkurve keeps the cadences that it hides, and its arithmetic passes them over, so they must not be fitted.
    hidden = ~np.asarray(getattr(source, "quality_mask", True), dtype=bool)
    if hidden.any():
        copy[1].data["FLUX"][hidden] = np.nan

    stream = io.BytesIO()
    copy.writeto(stream, output_verify="ignore")
    return stream.getvalue()


def _rebuilt(table: fits.BinTableHDU) -> fits.BinTableHDU:
    """A table whose formats and dimensions are those of its arrays, with its other cards as they were.

    lightkurve's cutout() puts a stamp's height before its width in TDIM, and gives the last column, in the parent too, a TDIM with a zero in it.
    """
    arrays = {name: np.asarray(table.data[name]) for name in table.columns.names}
    rows = np.empty(len(table.data), [(name, values.dtype, values.shape[1:]) for name, values in arrays.items()])
    for name, values in arrays.items():
        rows[name] = values

    rebuilt = fits.BinTableHDU(rows)
    for column, original in zip(rebuilt.columns, table.columns):
        column.unit = original.unit
    rebuilt.header.extend(card for card in table.header.copy().cards if not _LAYOUT_CARD.fullmatch(card.keyword))
    return rebuilt


def _name(source: Any) -> str:
    hdus = _hdus(source)
    path = hdus.filename()
    if isinstance(path, str) and path:
        name = os.path.basename(path)
        return name.removesuffix(".gz").removesuffix(".fz")

    tic = hdus[0].header.get("TICID")
    sector = hdus[0].header.get("SECTOR")
    star = f"tic{tic}" if isinstance(tic, int) else "pixels"
    return f"{star}_s{sector:04d}_tp.fits" if isinstance(sector, int) else f"{star}_tp.fits"
