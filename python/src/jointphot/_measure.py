"""Runs ``jointphot run`` on one star or on many."""
from __future__ import annotations

import os
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from . import _pixels, _program, _scratch, _sources, _tables
from ._batch import Batch
from ._flags import flags, values_of
from ._problems import JointphotError, warn
from ._progress import Progress
from ._result import Result, with_warnings

# Beyond this many targets, their warnings or failures are counted in one warning.
MOST_WARNED_OF = 10

# The options that name a star. With none, sector= alone would fetch a whole sector.
NAMING = ("tic", "target", "cutout", "targets", "script")

USE_BATCH = "measure() is for one star. Use jointphot.measure_batch for several."

# The program's note on a name that it has resolved.
_RESOLVED = re.compile(r"(.+?) is TIC (\d+)\b")


def measure(source: Any = None, *, progress: bool = True, **options: Any) -> Result:
    """Measures one star.

    Parameters
    ----------
    source : path, `lightkurve.TessTargetPixelFile`, `~astropy.io.fits.HDUList`, int, str, or a list or collection
        A pixel file on disk or in memory, several that are one star's sectors, or a TIC number such as 25155310 or "TIC 25155310".
        Leave it out to name the star with ``target="WASP-126"`` or ``cutout=(ra, dec)``.
    progress : bool
        Whether to print, on standard error, which star a name stands for and how far a long run has got.
    **options
        The flags of ``jointphot run``, with underscores: ``sector=1``, ``prf="folder"``, ``offline=True``,
        ``mask_transit=(period, epoch, duration)``. ``catalog`` may be a table or a DataFrame, and ``aperture`` a boolean mask.
        Nothing is kept on disk but downloads, unless ``out`` names a folder.

    Returns
    -------
    Result
        If the star has several sectors, their joined light curve. Its warnings are raised as `JointphotWarning`.

    Raises
    ------
    JointphotError
        If the input or an option is refused.
    """
    sources = _listed(source)
    is_folder = any(_sources.is_path(one) and os.path.isdir(os.path.expanduser(one)) for one in sources)
    is_field = any(options.get(name) is not None for name in ("all_stars", "stars"))
    if is_folder or is_field or len({_sources.tic_of(one) for one in sources if not _sources.is_path(one)}) > 1:
        raise JointphotError(USE_BATCH)
    if not sources and all(options.get(name) is None for name in NAMING):
        raise JointphotError("Name a star: give a pixel file or a TIC number, or target= or cutout=.")
    if (_sources.is_path(source) or _pixels.is_in_memory(source)) and not {"out", "report", "no_report"} & options.keys():
        # The page is made when it is looked at.
        options["report"] = False

    batch = _run(sources, options, progress)
    if len(batch) == 1:
        return with_warnings(batch[0])

    joined = batch.joined()
    if len(joined) != 1 or not set(batch.summary["target"][batch.summary["status"] == "ok"]) <= set(joined[0].tables["MEMBERS"]["TARGET"]):
        raise JointphotError(f"There are {len(batch)} results, which were not joined into one light curve. {USE_BATCH}")
    return joined[0]


def measure_batch(sources: Any = None, *, progress: bool = True, **options: Any) -> Batch:
    """Measures many targets in one run, on all processors.

    Parameters
    ----------
    sources : path, pattern or list
        A folder or a pattern; a list of those or of pixel files, on disk or in memory; or a list of TIC numbers.
        Leave it out to name the stars with ``targets=`` (a file or a table) or the like.
    progress, **options
        As for `measure`. With ``out``, the results are kept, and a second call does only what has changed.
        ``all_stars=16`` or ``stars=[...]`` measures many stars in each source.

    Returns
    -------
    Batch
        The results, in the order of the sources. A target that fails has none: it gives a `JointphotWarning`, and is listed in ``failures``.
        `Batch.by_input` has exactly one item for each source.

    Raises
    ------
    JointphotError
        If an option is refused, or every target fails.
    """
    batch = _run(_listed(sources), options, progress)
    _raise_warnings(batch)
    if progress and len(batch._groups) > 1 and not batch._lines_up:
        print("jointphot: some inputs have several results. For one item for each input, use the batch's by_input().", file=sys.stderr)
    return batch


def _listed(sources: Any) -> list[Any]:
    if _tables.is_table(sources):
        raise JointphotError("Give the table's column of TIC numbers or of paths, or give the table as targets=.")
    if not _sources.is_several(sources):
        return [] if sources is None else [sources]

    listed = list(sources)
    if not listed:
        # With a sector and no star, the program would fetch every target of the sector.
        raise JointphotError("The list of sources is empty.")
    return listed


def _run(sources: list[Any], options: dict[str, Any], progress: bool) -> Batch:
    scratch = _scratch.ScratchFolder() if options.get("out") is None else None
    folder = Path(options["out"]).expanduser().absolute() if scratch is None else scratch.path
    options["out"] = options.get("out") if scratch is None else folder
    display = Progress(folder)
    try:
        listed = _save_tables(options, folder)
        requests = _save_inputs(sources, options, folder)
        paths = [request for request in requests if isinstance(request, str)]
        printed, told = _program.call("run", [*flags(options), "--", *paths], display.show if progress else None)
        _raise_run_problems(printed["targets"], _program.marked(told, "warning"))
    except BaseException:
        # A notebook keeps the traceback, and with it the folder.
        if scratch is not None:
            scratch.delete()
        raise
    finally:
        display.clear()

    names = {match[1]: int(match[2]) for match in map(_RESOLVED.match, _program.marked(told, "note")) if match}
    return Batch(printed, scratch, listed or requests or _named_by(options, names), names)


def _save_tables(options: dict[str, Any], folder: Path) -> list[Any]:
    """Puts files in the place of tables and of a list of ``stars``. Returns the stars that those ask for, in order, where they are TIC numbers."""
    stars = options.get("stars")
    if hasattr(stars, "icrs") or (_sources.is_several(stars) and not _tables.is_table(stars)):
        options["stars"] = _tables.of_stars(stars)

    tables = {name: value for name, value in options.items() if _tables.is_table(value)}
    options.update({name: _tables.save(table, folder / _scratch.TABLES, name) for name, table in tables.items()})
    if "stars" in tables:
        return [_sources.star_key(tic) for tic in _tables.tic_column(tables["stars"])]
    return [_sources.tic_of(tic) for tic in _tables.tic_column(tables["targets"])] if "targets" in tables else []


def _save_inputs(sources: list[Any], options: dict[str, Any], folder: Path) -> list[str | int]:
    """Saves what is in memory, and returns each source as a path or a TIC number. Those numbers, and quality masks, also go into the options."""
    requests: list[str | int] = []
    masks = set()
    for source in sources:
        if _pixels.is_in_memory(source):
            masks.add(_pixels.quality_of(source, options.get("quality")))
            requests.append(str(_pixels.save(source, folder / _scratch.PIXELS)))
        elif _sources.is_path(source):
            masks.add(options.get("quality"))
            requests.append(os.path.abspath(os.path.expanduser(source)) if str(source).strip() else "")
        elif (tic := _sources.tic_of(source)) is not None:
            requests.append(tic)
        else:
            raise TypeError(f"A source is a path, a target pixel file or a TIC number, not a {type(source).__name__}.")

    tics = [request for request in requests if isinstance(request, int)]
    if tics and options.get("tic") is not None:
        raise JointphotError("Give TIC numbers as the source or as tic=, not both.")
    if tics:
        options["tic"] = tics
    if len(masks) == 1:
        options["quality"] = masks.pop()
    return requests


def _named_by(options: dict[str, Any], names: dict[str, int]) -> list[Any]:
    """The TIC numbers or the positions that the options ask for, in order. Empty if that is not known, as when they are in a file."""
    given = {name: values_of(name, options[name]) for name in NAMING if options.get(name) is not None}
    if given.keys() == {"tic"}:
        return [_sources.tic_of(number) for text in given["tic"] for number in text.split(",")]
    if given.keys() == {"target"}:
        return [_sources.tic_of(name) or names.get(name.strip()) for name in given["target"]]
    positions = [_sources.position_key(text) for text in given.get("cutout", [])]
    return positions if given.keys() == {"cutout"} and all(positions) else []


def _raise_run_problems(targets: list[dict[str, Any]], told: list[str]) -> None:
    """Raises the failures, and those of the program's warnings that no result has."""
    failed = [row for row in targets if row["status"] == "failed"]
    if failed and len(failed) == len(targets):
        others = f" The other {len(failed) - 1} targets failed too." if len(failed) > 1 else ""
        raise JointphotError(failed[0]["failure"] + others, failed[0]["failure_kind"])

    warned = [row for row in targets if row["warnings"]]
    prefixes = tuple(f"{row['target']}: " for row in warned)
    for text in told:
        if not text.startswith(prefixes) and not any(text in row["warnings"] for row in warned):
            warn(text)

    for row in failed[:MOST_WARNED_OF]:
        warn(f"{row['target']} failed. {row['failure']} It has no place among the results: to pair those with the inputs, use a batch's by_input().")
    if len(failed) > MOST_WARNED_OF:
        warn(f"{len(failed) - MOST_WARNED_OF} more targets failed. See the batch's failures.")


def _raise_warnings(batch: Batch) -> None:
    """They come from the results, because the program prints none for a large batch or an up-to-date target."""
    warned = {row["target"]: (row["warning_codes"] or "uncoded").split() for row in batch._done if row["warnings"]}
    if len(warned) <= MOST_WARNED_OF:
        for target in warned:
            with_warnings(batch[target])
    else:
        kinds = ", ".join(f"{code} ({count})" for code, count in Counter(code for codes in warned.values() for code in codes).most_common())
        warn(f"{len(warned)} targets have warnings: {kinds}. See the batch's summary['warning_codes'] and summary['warnings'].")
