"""Reads jointphot's FITS files into astropy's types. It knows no column's name, so new columns and tables need no change here."""
from __future__ import annotations

import gzip
import io
import re
import warnings
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from astropy import units as u
from astropy.io import fits
from astropy.table import QTable
from astropy.utils.exceptions import AstropyWarning

from ._problems import JointphotError

# The newest JPFORMAT that this release reads.
FORMAT = 1

_LAYOUT_CARD = re.compile(r"SIMPLE|XTENSION|BITPIX|NAXIS\d*|[PG]COUNT|N?EXTEND|EXTNAME|EXTVER|TFIELDS|T(TYPE|FORM|UNIT|DIM)\d+|CHECKSUM|DATASUM|COMMENT|")


@dataclass
class Stored:
    """All that a file holds."""

    header: dict[str, Any]
    tables: dict[str, QTable] = field(default_factory=dict)
    images: dict[str, Any] = field(default_factory=dict)


def parse(content: bytes, name: str) -> Stored:
    """Checks a file's bytes and reads them. The name is for messages."""
    try:
        with warnings.catch_warnings():
            # astropy only warns of a truncated file, which the checks here refuse.
            warnings.simplefilter("ignore", AstropyWarning)
            with fits.open(io.BytesIO(unpacked(content))) as hdus:
                _check(hdus, name)
                return _read(hdus)
    except (OSError, EOFError, zlib.error, ValueError, TypeError, fits.VerifyError) as error:
        raise JointphotError(f"{name}: it is not a whole FITS file. Give a light curve that jointphot wrote, or make it again.", "malformed") from error


def unpacked(content: bytes) -> bytes:
    return gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content


def _check(hdus: fits.HDUList, name: str) -> None:
    version = hdus[0].header.get("JPFORMAT")
    if not isinstance(version, int):
        raise JointphotError(f"{name}: it is not a light curve made by jointphot. Give a pixel file to jointphot.measure instead.", "wrong_product")
    if version > FORMAT:
        raise JointphotError(f"{name}: it is in format {version}, and this release reads formats up to {FORMAT}. Use a newer release.", "wrong_product")
    if len(hdus) <= hdus[0].header.get("NEXTEND", 0) or "LIGHTCURVE" not in hdus or "WARNINGS" not in hdus:
        raise JointphotError(f"{name}: some of its extensions are missing. Copy it or make it again.", "truncated")
    if any(hdu.verify_datasum() == 0 for hdu in hdus):
        raise JointphotError(f"{name}: its data fail their checksum. Copy it or make it again.", "failed_checksum")


def _read(hdus: fits.HDUList) -> Stored:
    stored = Stored(_cards(hdus[0].header))
    for hdu in hdus[1:]:
        if isinstance(hdu, fits.BinTableHDU):
            # A table too wide for FITS comes in parts of one name.
            table = stored.tables.setdefault(hdu.name, QTable(meta=_cards(hdu.header)))
            for column in hdu.columns:
                table[column.name] = _values(hdu.data[column.name], column.unit)
        elif hdu.data is not None:
            stored.images[hdu.name] = _values(hdu.data, hdu.header.get("BUNIT"))
    return stored


def _cards(header: fits.Header) -> dict[str, Any]:
    return {key: unescape(value) if isinstance(value, str) else value for key, value in header.items() if not _LAYOUT_CARD.fullmatch(key)}


def _values(stored: Any, unit: str | None) -> Any:
    """Text, integers, or reals as a Quantity with NaN for a missing value. astropy cannot bin a masked column that has no unit."""
    if stored.dtype.kind in "SU":
        return np.array([unescape(text) for text in stored], dtype=str)
    values = np.array(stored, dtype=stored.dtype.newbyteorder("="))
    if values.dtype.kind != "f":
        return values
    return u.Quantity(values, u.one if unit in (None, "", "10**0") else u.Unit(str(unit).replace("e-", "electron"), parse_strict="silent"))


def unescape(text: str) -> str:
    """Undoes the file's \\uXXXX for each UTF-16 unit outside printable ASCII."""
    units = re.sub(r"\\u([0-9a-fA-F]{4})", lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
