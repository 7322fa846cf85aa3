"""Runs ``jointphot run`` on one star or on many."""
from __future__ import annotations

import numbers
import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from . import _pixels, _program
from ._batch import Batch
from ._flags import flags
from ._problems import JointphotError, warn
from ._result import Result

# Beyond this many targets, their warnings or failures are counted in one warning.
MOST_WARNED_OF = 10

# The options that name a star. With none, sector= alone would fetch a whole sector.
NAMING = ("tic", "target", "cutout", "targets", "script")

USE_BATCH = "measure() is for one star. Use jointphot.measure_batch for several."


def measure(source: Any = None, **options: Any) -> Result:
    """Measures one star.

    Parameters
    ----------
    source : path, `lightkurve.TessTargetPixelFile`, `~astropy.io.fits.HDUList`, int or str
        A pixel file on disk or in memory, or a TIC number such as 25155310 or "TIC 25155310" to take from the archive.
        Leave it out to name the star with ``target="WASP-126"`` or ``cutout=(ra, dec)``.
    **options
        The flags of ``jointphot run``, with underscores: ``sector=1``, ``prf="folder"``, ``offline=True``,
        ``mask_transit=(period, epoch, duration)``. Nothing is kept on disk but downloads, unless ``out`` names a folder.

    Returns
    -------
    Result
        If the star has several sectors, their joined light curve. Its warnings are raised as `JointphotWarning`.

    Raises
    ------
    JointphotError
        If the input or an option is refused.
    """
    if _is_several(source) or (_is_path(source) and os.path.isdir(os.path.expanduser(source))):
        raise JointphotError(USE_BATCH)
    if source is None and all(options.get(name) is None for name in NAMING):
        raise JointphotError("Name a star: give a pixel file or a TIC number, or target= or cutout=.")
    if (_is_path(source) or _pixels.is_in_memory(source)) and not {"out", "report", "no_report"} & options.keys():
        # The page is made when it is looked at.
        options["report"] = False

    batch = _run([] if source is None else [source], options)
    if len(batch) == 1:
        return batch[0]

    joined = batch.joined()
    if len(joined) != 1 or not set(batch.summary["target"][batch.summary["status"] == "ok"]) <= set(joined[0].tables["MEMBERS"]["TARGET"]):
        raise JointphotError(f"There are {len(batch)} results, which were not joined into one light curve. {USE_BATCH}")
    return joined[0]


def measure_batch(sources: Any = None, **options: Any) -> Batch:
    """Measures many targets in one run, on all processors.

    Parameters
    ----------
    sources : path, pattern or list
        A folder or a pattern; a list of those or of pixel files, on disk or in memory; or a list of TIC numbers.
        Leave it out to name the stars with ``targets="list.csv"`` or the like.
    **options
        As for `measure`. With ``out``, the results are kept, and a second call does only what has changed.

    Returns
    -------
    Batch
        A target that fails gives a `JointphotWarning`, and is listed in ``failures``.

    Raises
    ------
    JointphotError
        If an option is refused, or every target fails.
    """
    if not _is_several(sources):
        return _run([] if sources is None else [sources], options)

    listed = list(sources)
    if not listed:
        # With a sector and no star, the program would fetch every target of the sector.
        raise JointphotError("The list of sources is empty.")
    return _run(listed, options)


def _run(sources: list[Any], options: dict[str, Any]) -> Batch:
    scratch = ScratchFolder() if options.get("out") is None else None
    if scratch is not None:
        options["out"] = scratch.path

    inputs = _inputs(sources, options)
    printed, told = _program.call("run", [*flags(options), "--", *inputs])
    _raise_problems(printed["targets"], told)
    return Batch(printed, scratch)


class ScratchFolder:
    """A folder that is deleted once nothing refers to this object, or at exit."""

    def __init__(self) -> None:
        self.path = tempfile.mkdtemp(prefix="jointphot-")
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def _inputs(sources: list[Any], options: dict[str, Any]) -> list[str]:
    """The paths among the sources, once those in memory are saved. TIC numbers and quality masks go into the options."""
    paths = []
    tics = []
    masks = set()
    for source in sources:
        if _pixels.is_in_memory(source):
            masks.add(_pixels.quality_of(source, options.get("quality")))
            paths.append(str(_pixels.save(source, Path(options["out"]).expanduser().absolute() / "pixels")))
        elif _is_tic(source):
            tics.append(source)
        elif _is_path(source):
            masks.add(options.get("quality"))
            paths.append(os.path.abspath(os.path.expanduser(source)) if str(source).strip() else "")
        else:
            raise TypeError(f"A source is a path, a target pixel file or a TIC number, not a {type(source).__name__}.")

    if tics and options.get("tic") is not None:
        raise JointphotError("Give TIC numbers as the source or as tic=, not both.")
    if tics:
        options["tic"] = tics
    if len(masks) == 1:
        options["quality"] = masks.pop()
    return paths


def _is_several(source: Any) -> bool:
    if isinstance(source, (str, bytes)) or _pixels.is_in_memory(source):
        return False
    # lightkurve's collections keep a list as their data, and have no __iter__.
    return isinstance(source, Iterable) or isinstance(getattr(source, "data", None), list)


def _is_tic(source: Any) -> bool:
    if isinstance(source, str):
        return re.fullmatch(r"(TIC[ _-]?)?[0-9]+", source.strip(), re.IGNORECASE) is not None and not os.path.exists(source)
    return isinstance(source, numbers.Integral) and not isinstance(source, bool)


def _is_path(source: Any) -> bool:
    return isinstance(source, (str, os.PathLike)) and not _is_tic(source)


def _raise_problems(targets: list[dict[str, Any]], told: list[str]) -> None:
    """The targets' warnings come from their rows, because the program prints none for a large batch or an up-to-date target."""
    failed = [row for row in targets if row["status"] == "failed"]
    if failed and len(failed) == len(targets):
        others = f" The other {len(failed) - 1} targets failed too." if len(failed) > 1 else ""
        raise JointphotError(failed[0]["failure"] + others, failed[0]["failure_kind"])

    warned = [row for row in targets if row["warnings"]]
    prefixes = tuple(f"{row['target']}: " for row in warned)
    for text in told:
        if not text.startswith(prefixes) and not any(text in row["warnings"] for row in warned):
            warn(text)

    if len(warned) > MOST_WARNED_OF:
        warn(f"{len(warned)} targets have warnings. See the batch's summary['warnings'].")
    else:
        for row in warned:
            for text in row["warnings"].split(" | "):
                warn(f"{row['target']}: {text}")

    for row in failed[:MOST_WARNED_OF]:
        warn(f"{row['target']} failed. {row['failure']}")
    if len(failed) > MOST_WARNED_OF:
        warn(f"{len(failed) - MOST_WARNED_OF} more targets failed. See the batch's failures.")
