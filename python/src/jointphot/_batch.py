"""The results of one run."""
from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, overload

from astropy.io import fits
from astropy.table import MaskedColumn, Table

from ._result import Result, read
from ._stored import unescape


class Batch(Sequence[Result]):
    """The targets of a run that have a result. Each is read from the run's folder when it is asked for, by position or by name.

    Attributes
    ----------
    folder : `~pathlib.Path`
        The run's folder. Unless ``out`` named it, it is deleted when the batch is no longer referred to.
    failures : dict
        Why each of the other targets failed, by its input.
    """

    def __init__(self, printed: dict[str, Any], scratch: object) -> None:
        """Takes what ``run --json`` printed, and a temporary folder to keep alive. See `jointphot.measure_batch`."""
        self._scratch = scratch
        self._joined_table = printed["joined"]
        self._rows: list[dict[str, Any]] = printed["targets"]
        self._done = [row for row in self._rows if row["status"] == "ok"]
        self.folder = Path(printed["out"])
        self.failures: dict[str, str] = {row["input"]: row["failure"] for row in self._rows if row["status"] == "failed"}

    @property
    def summary(self) -> Table:
        """The columns of summary.csv, with a row for every target of this run. Empty cells are masked."""
        names = [name for name in (self._rows[0] if self._rows else []) if name != "scatter"]
        return Table([_column(name, [row[name] for row in self._rows]) for name in names])

    def joined(self) -> list[Result]:
        """The joined light curve of each of these stars that has several results in the folder. Their warnings are raised."""
        if self._joined_table is None:
            return []
        with open(self._joined_table, encoding="utf-8", newline="") as table:
            paths = [self.folder / row["light_curve"] for row in csv.DictReader(table) if row["light_curve"]]
        names = {row["target"] for row in self._done}
        return [read(path) for path in paths if names.intersection(_members(path))]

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
            return self._read({row["target"]: row for row in self._done}[key])
        if isinstance(key, slice):
            return [self._read(row) for row in self._done[key]]
        return self._read(self._done[key])

    def __repr__(self) -> str:
        return f"<jointphot.Batch: {len(self)} results, {len(self.failures)} failed, in {self.folder}>"

    def _read(self, row: dict[str, Any]) -> Result:
        result = Result(self.folder / row["light_curve"])
        result.name = row["target"]
        return result


def _column(name: str, cells: list[Any]) -> MaskedColumn:
    filler = next((type(cell)() for cell in cells if cell is not None), 0.0)
    return MaskedColumn([filler if cell is None else cell for cell in cells], name=name, mask=[cell is None for cell in cells])


def _members(path: Path) -> list[str]:
    return [unescape(name) for name in fits.getdata(path, "MEMBERS", memmap=False)["TARGET"]]
