"""Saves a pixel file that is in memory, for the program to read. The user's object is left as it is."""
from __future__ import annotations

import hashlib
import io
import os
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits

from ._problems import JointphotError, warn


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
    """Writes the pixels under a path that depends on their content, so that a rerun finds them unchanged."""
    content = _content(source)
    path = folder / hashlib.sha256(content).hexdigest()[:16] / _name(source)
    if not path.is_file() or path.stat().st_size != len(content):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return path


def _hdus(source: Any) -> fits.HDUList:
    return source if isinstance(source, fits.HDUList) else source.hdu


def _content(source: Any) -> bytes:
    try:
        original = _bytes(_hdus(source))
    except (OSError, ValueError) as error:
        raise JointphotError(f"The pixel file in memory cannot be read: {error}. If it has been closed, open it again or give its path.") from error

    with fits.open(io.BytesIO(original)) as copy:
        for hdu in copy:
            # Slices, crops and arithmetic keep the sums of the file that they came from, and would pass for damage.
            hdu.header.remove("CHECKSUM", ignore_missing=True)
            hdu.header.remove("DATASUM", ignore_missing=True)

        if hasattr(source, "hdu"):
            _set_dimensions(copy[1].header, source.hdu[1].data)

        # lightkurve keeps the cadences that it hides, and its arithmetic passes them over, so they must not be fitted.
        hidden = ~np.asarray(getattr(source, "quality_mask", True), dtype=bool)
        if hidden.any():
            copy[1].data["FLUX"][hidden] = np.nan
        return _bytes(copy)


def _set_dimensions(header: fits.Header, rows: fits.FITS_rec) -> None:
    """lightkurve's cutout() puts a stamp's height before its width in TDIM, which would scramble any that is not square."""
    for number, name in enumerate(rows.names, start=1):
        if rows[name].ndim == 3:
            height, width = rows[name].shape[1:]
            header[f"TDIM{number}"] = f"({width},{height})"


def _bytes(hdus: fits.HDUList) -> bytes:
    stream = io.BytesIO()
    hdus.writeto(stream, output_verify="ignore")
    return stream.getvalue()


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
