"""Spells keyword arguments as the flags of ``jointphot run``. The program alone knows which exist and what they may be."""
from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from astropy import units as u
from astropy.time import Time, TimeDelta

from ._problems import JointphotError

# correction=False is --no-correction, and reference=False is --reference none.
NEGATED = {"correction", "report", "merge"}
OFF_IS_NONE = {"reference", "catalog", "detrend", "quality"}

# Each item of these gets a flag of its own. The numbers of any other are joined, by a comma unless listed here.
REPEATED = {"tic", "target", "targets", "script", "sector", "format"}
SEPARATORS = {"annulus": ":", "windows": ":", "size": "x"}

UNITS = {
    "mask_transit": u.day, "detrend_window": u.day, "detrend_gap": u.day, "windows": u.day, "live_time": u.s, "cutout": u.deg,
    "read_noise": u.electron, "aperture": u.pix, "annulus": u.pix, "target_pixel": u.pix,
}


def flags(options: Mapping[str, Any]) -> list[str]:
    """The command line's words for some options. None leaves an option at its default."""
    words = []
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            words.append(_switch(flag, bool(value)))
        elif value is not None:
            values = values_of(name, value)
            if not values or not all(text.strip() for text in values):
                raise JointphotError(f"{name} is empty. Give it a value, or None for its default.")
            words += [f"--{flag}={text}" for text in values]
    return words


def _switch(flag: str, on: bool) -> str:
    if flag in NEGATED:
        return f"--no-{flag}={str(not on).lower()}"
    if flag in OFF_IS_NONE and not on:
        return f"--{flag}=none"
    return f"--{flag}={str(on).lower()}"


def values_of(name: str, value: Any) -> list[str]:
    """The text for each use of an option's flag."""
    if hasattr(value, "icrs"):
        place = value.icrs
        return [f"{ra},{dec}" for ra, dec in zip(np.ravel(place.ra.deg), np.ravel(place.dec.deg))]
    if not _is_sequence(value):
        return [_text(name, value)]
    if name == "aperture":
        return [_mask(value)]

    items = list(value)
    if name in REPEATED or any(_is_whole_value(item) for item in items):
        return [text for item in items for text in values_of(name, item)]
    return [SEPARATORS.get(name, ",").join(_text(name, item) for item in items)]


def _mask(value: Any) -> str:
    """Its rows as 0s and 1s, the first row first."""
    mask = np.asarray(value)
    if mask.ndim != 2 or not np.isin(mask, (0, 1)).all():
        raise JointphotError("An aperture mask is an array of True and False with the stamp's shape, such as tpf.pipeline_mask.")
    return "/".join("".join("1" if inside else "0" for inside in row) for row in mask)


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "shape", None) != ()


def _is_whole_value(item: Any) -> bool:
    """Whether an item is one of several transits, windows or positions, not one number of a single one."""
    return _is_sequence(item) or hasattr(item, "icrs") or (isinstance(item, str) and ("," in item or item.count(":") == 1))


def _text(name: str, value: Any) -> str:
    if isinstance(value, Time):
        return str(value.tdb.jd)
    if isinstance(value, (u.Quantity, TimeDelta)) and name in UNITS:
        return str(value.to_value(UNITS[name]))
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.path.expanduser(os.fsdecode(value))
    return str(value)
