"""The results of one run."""
from __future__ import annotations

import csv
import operator
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, overload

from astropy.io import fits
from astropy.table import MaskedColumn, Table

from . import _sources
from ._problems import JointphotError
from ._result import Result, read
from ._scratch import ScratchFolder
from ._stored import unescape


class Batch(Sequence[Result]):
    """The results of a run, in the order of its inputs. Each is read from the run's folder when it is asked for.

    ``batch[0]`` is the first result, ``batch["name"]`` a target's, and ``batch["TIC 25155310"]`` a star's.
    An input that failed has no result, and a star may have several, so pair results with inputs through `by_input`.

    Attributes
    ----------
    failures : dict
        Why each target without a result failed, by its input.
    names : dict
        The TIC number that each name given to ``target`` was found to stand for.
    """

    def __init__(self, printed: dict[str, Any], scratch: object, requests: Sequence[Any] = (), names: dict[str, int] | None = None) -> None:
        """Takes what ``run --json`` printed, a temporary folder to keep alive, and what the run was asked for. See `jointphot.measure_batch`."""
        rows: list[dict[str, Any]] = printed["targets"]
        groups = _sources.targets_of(list(requests), rows)
        others = sorted(set(range(len(rows))).difference(*groups))
        self._scratch = scratch
        self._out = Path(printed["out"])
        self._joined_table = printed["joined"] and Path(printed["joined"]).name
        self._groups = [[rows[place] for place in group] for group in groups]
        # An input that was given twice keeps both its places, if the results can line up with the inputs at all.
        self._lines_up = all(len(group) <= 1 for group in groups)
        order = [place for group in (*groups, others) for place in group]
        self._rows = [rows[place] for place in (order if self._lines_up else dict.fromkeys(order))]
        self._done = _succeeded(self._rows)
        self.failures: dict[str, str] = {row["input"]: row["failure"] for row in self._rows if row["status"] == "failed"}
        self.names: dict[str, int] = names or {}

    @property
    def folder(self) -> Path:
        """The run's folder. Unless ``out`` named it, it is deleted when the batch is no longer referred to."""
        return self._scratch.path if isinstance(self._scratch, ScratchFolder) else self._out

    @property
    def summary(self) -> Table:
        """The columns of summary.csv, with a row for every target of this run. Empty cells are masked."""
        names = [name for name in (self._rows[0] if self._rows else []) if name != "scatter"]
        return Table([_column(name, [row[name] for row in self._rows]) for name in names])

    def by_input(self) -> Iterator[Result | None]:
        """Exactly one item for each input, in order: its result, its sectors joined, or None if it has no result.

        With ``stars=``, the inputs are those stars.

        Raises
        ------
        JointphotError
            If an input led to several stars, as a folder does, or the inputs were listed in a file.
        """
        if not self._groups:
            raise JointphotError("by_input() needs the inputs as a list in Python. Give them so, or find each star with batch.star(tic).")
        return (self._one_star(done) if (done := _succeeded(group)) else None for group in self._groups)

    def star(self, tic: int | str) -> Result:
        """A star's light curve by its TIC number, with its sectors joined if it has several.

        Raises
        ------
        KeyError
            If it has no result in this batch.
        """
        rows = self._by_tic.get(_sources.tic_of(tic))
        if rows is None:
            raise KeyError(f"This batch has no result for {tic!r}. See its summary and its failures.")
        return self._one_star(rows)

    def joined(self) -> list[Result]:
        """The joined light curve of each of these stars that has several results in the folder. Their warnings are raised."""
        return [read(self.folder / path) for path in dict.fromkeys(map(self._joined_path, self._done)) if path is not None]

    def __len__(self) -> int:
        return len(self._done)

    def __iter__(self) -> Iterator[Result]:
        return map(self._read, self._done)

    @overload
    def __getitem__(self, key: int | str) -> Result: ...

    @overload
    def __getitem__(self, key: slice) -> list[Result]: ...

    def __getitem__(self, key: int | str | slice) -> Result | list[Result]:
        if isinstance(key, str):
            return self._read(self._by_target[key]) if key in self._by_target else self.star(self.names.get(key, key))
        if isinstance(key, slice):
            return [self._read(row) for row in self._done[key]]
        if operator.index(key) >= len(self) and key in self._by_tic:
            raise IndexError(f"{key} is taken for a position in the batch. For the star of that TIC number, use batch.star({key}).")
        return self._read(self._done[key])

    def __repr__(self) -> str:
        return f"<jointphot.Batch: {len(self)} results, {len(self.failures)} failed, in {self.folder}>"

    @cached_property
    def _by_target(self) -> dict[str, dict[str, Any]]:
        return {row["target"]: row for row in self._done}

    @cached_property
    def _by_tic(self) -> dict[int | None, list[dict[str, Any]]]:
        rows: dict[int | None, list[dict[str, Any]]] = {}
        for row in self._by_target.values():
            if row["tic"] is not None:
                rows.setdefault(row["tic"], []).append(row)
        return rows

    @cached_property
    def _joined_by_star(self) -> dict[str, str]:
        """The path of each joined light curve within the folder, by a name such as "tic25155310"."""
        if self._joined_table is None:
            return {}
        with open(self.folder / self._joined_table, encoding="utf-8", newline="") as table:
            return {row["star"]: row["light_curve"] for row in csv.DictReader(table) if row["light_curve"]}

    @cached_property
    def _joined_by_member(self) -> dict[str, str]:
        """This opens every joined file, so it is kept for targets without a TIC number."""
        return {member: path for path in self._joined_by_star.values() for member in _members(self.folder / path)}

    def _joined_path(self, row: dict[str, Any]) -> str | None:
        return self._joined_by_member.get(row["target"]) if row["tic"] is None else self._joined_by_star.get(f"tic{row['tic']}")

    def _one_star(self, rows: list[dict[str, Any]]) -> Result:
        if len(rows) == 1:
            return self._read(rows[0])
        path, *others = set(map(self._joined_path, rows))
        if path is None or others:
            raise JointphotError(f"{rows[0]['input']} has {len(rows)} results, which were not joined into one light curve. Take them from the batch by name.")
        return Result(self.folder / path)

    def _read(self, row: dict[str, Any]) -> Result:
        result = Result(self.folder / row["light_curve"])
        result.name = row["target"]
        return result


def _succeeded(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row for row in rows if row["status"] == "ok"]


def _column(name: str, cells: list[Any]) -> MaskedColumn:
    filler = next((type(cell)() for cell in cells if cell is not None), 0.0)
    return MaskedColumn([filler if cell is None else cell for cell in cells], name=name, mask=[cell is None for cell in cells])


def _members(path: Path) -> list[str]:
    return [unescape(name) for name in fits.getdata(path, "MEMBERS", memmap=False)["TARGET"]]
