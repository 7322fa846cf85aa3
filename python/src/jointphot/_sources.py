"""Tells the kinds of source apart, and finds which of a run's targets each one led to."""
from __future__ import annotations

import glob
import numbers
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import Any

from . import _pixels

# The program names a file of the archive, or a search that found none, after the star or the position asked for.
_ARCHIVE = "archive:/"
_TIC_IN_NAME = re.compile(r"/tic(\d+)-|[-_](\d{16})-")
_POSITION_IN_NAME = re.compile(r"_(\d+\.\d{6})_(-?\d+\.\d{6})_")


def is_several(source: Any) -> bool:
    if isinstance(source, (str, bytes)) or _pixels.is_in_memory(source):
        return False
    # lightkurve's collections keep a list as their data, and have no __iter__.
    return isinstance(source, Iterable) or isinstance(getattr(source, "data", None), list)


def tic_of(source: Any) -> int | None:
    """The TIC number that it is, if any. pandas makes reals of whole numbers."""
    if isinstance(source, str):
        match = re.fullmatch(r"(?:TIC[ _-]?)?([0-9]+)(?:\.0)?", source.strip(), re.IGNORECASE)
        return int(match[1]) if match else None
    is_whole = isinstance(source, numbers.Integral) or (isinstance(source, float) and source.is_integer())
    return int(source) if is_whole and not isinstance(source, bool) else None


def is_path(source: Any) -> bool:
    return isinstance(source, os.PathLike) or (isinstance(source, str) and (tic_of(source) is None or os.path.exists(source)))


def position_key(text: str) -> tuple[float, ...] | None:
    """Stands for a cutout's centre in degrees, such as "130.05,-52.92". None for any other form."""
    try:
        return tuple(round(float(angle), 6) for angle in text.split(","))
    except ValueError:
        return None


def star_key(tic: Any) -> tuple[str, int]:
    """Stands for one of a field's stars, in whichever inputs have it."""
    return "star", tic_of(tic) or 0


def targets_of(requests: list[Any], rows: list[dict[str, Any]]) -> list[list[int]]:
    """For each absolute path, TIC number, position key or star key, the places among a run's rows of those that it led to."""
    places = defaultdict(list)
    for place, row in enumerate(rows):
        for key in (*_keys_of_input(row["input"]), ("star", row["tic"])):
            places[key].append(place)
    return [sorted({place for key in _keys_of_request(request) for place in places.get(key, [])}) for request in requests]


def _keys_of_input(source: str) -> Iterator[Any]:
    if not source.startswith(_ARCHIVE):
        # It may have been found in a folder or a zip archive.
        yield from (source, *map(str, PurePath(source).parents))
    elif star := _TIC_IN_NAME.search(source):
        yield int(star[1] or star[2])
    elif position := _POSITION_IN_NAME.search(source):
        yield position_key(",".join(position.groups()))


def _keys_of_request(request: Any) -> list[Any]:
    if not isinstance(request, str):
        return [request]
    # The program follows links to folders, but not to files.
    paths = [request] if os.path.exists(request) else [request, *glob.glob(request, recursive=True)]
    return [os.path.realpath(path) if os.path.isdir(path) else os.path.join(os.path.realpath(os.path.dirname(path)), os.path.basename(path)) for path in paths]
