"""One star's light curve, and all else that its FITS file holds."""
from __future__ import annotations

import gzip
import os
from pathlib import Path
from typing import Any

from astropy.table import QTable

from . import _lightkurve, _pages, _program, _stored
from ._problems import JointphotError, warn


class Result:
    """One target's result, or one star's joined sectors. It is all in memory, and needs its file no longer.

    Names are those of the FITS file. Real columns are Quantities, with NaN for a missing value.

    Attributes
    ----------
    name : str
        The target's name, as in summary.csv or joined.csv.
    header : dict
        The primary header: the star, the settings, and figures such as ``CDPP1_0``.
    tables : dict of `~astropy.table.QTable`
        Every table, such as ``NEIGHBOURS``, or a joined light curve's ``MEMBERS``.
    images : dict of arrays
        Every image, such as ``MEDIAN``, ``MODEL`` and ``APERTURE``.
    warnings : list of str
        What was odd about the target, and what was assumed.
    warning_codes : list of str
        The kinds of those warnings, such as "blended", each once and the gravest first. They never change, so filter on these.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        """Reads a file without raising its warnings. See `jointphot.read`."""
        file = Path(path).expanduser()
        try:
            self._content = file.read_bytes()
        except OSError as error:
            raise JointphotError(f"{file}: {error.strerror}. Give a FITS file from a run's lightcurves or joined folder.") from error

        stored = _stored.parse(self._content, str(file))
        self.name: str = file.name.partition("_jointphot_")[0]
        self.header: dict[str, Any] = stored.header
        self.tables: dict[str, QTable] = stored.tables
        self.images: dict[str, Any] = stored.images
        self.warnings: list[str] = [str(text) for text in self.tables["WARNINGS"]["WARNING"]]
        self.warning_codes: list[str] = list(dict.fromkeys(_codes(self)))
        self._page = _pages.of_joined(file) if self.is_joined else None

    @property
    def is_joined(self) -> bool:
        """Whether it joins several sectors. It then has no stars, scatter table or images."""
        return bool(self.header.get("JOINED"))

    @property
    def light_curve(self) -> QTable:
        """The LIGHTCURVE table. A target's has a row for each row of the pixel file."""
        return self._table("LIGHTCURVE")

    @property
    def stars(self) -> QTable:
        """The stars of the model, the target first."""
        return self._table("STARS")

    @property
    def scatter(self) -> QTable:
        """Each curve's noise in each window."""
        return self._table("SCATTER")

    def to_lightkurve(self, flux_column: str | None = None) -> Any:
        """The light curve as a `lightkurve.TessLightCurve`, on the star's own barycentric times and without the excluded cadences.

        Parameters
        ----------
        flux_column : str, optional
            The curve that becomes ``flux``: "corrected" (the default), "fitted", "detrended", "aperture", a reference's
            such as "pdcsap", or any flux column's name, such as "ap_flat_flux". The others remain as columns.
        """
        return _lightkurve.convert(self.light_curve, self.header, self.name, flux_column)

    def to_html(self) -> str:
        """The result's page, as HTML that needs no other file."""
        if self._page is None and self.is_joined:
            raise JointphotError(f"{self.name}: a joined light curve's page is in its run's folder, and was not found. `jointphot report DIR` makes it.")
        if self._page is None:
            self._page = _pages.of_target(self._content)
        return self._page

    def write(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Saves the FITS file as the program wrote it, gzipped if the name ends in .gz. Changes to the tables are not saved."""
        plain = _stored.unpacked(self._content)
        with open(os.path.expanduser(path), "wb" if overwrite else "xb") as file:
            file.write(gzip.compress(plain, mtime=0) if os.fspath(path).endswith(".gz") else plain)

    def __repr__(self) -> str:
        sectors = f"{self.header['NSECTORS']} sectors" if self.is_joined else f"sector {self.header.get('SECTOR', 'unknown')}"
        return f"<jointphot.Result {self.header.get('OBJECT', self.name)}, {sectors}: {len(self.light_curve)} cadences, {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str | None:
        return None if self.is_joined and self._page is None else _pages.framed(self.to_html())

    def _table(self, name: str) -> QTable:
        if name not in self.tables:
            raise JointphotError(f"{self.name} has no {name} table. For a joined light curve, read one sector's result; MEMBERS names them.")
        return self.tables[name]


def read(path: str | os.PathLike[str]) -> Result:
    """Opens a FITS light curve that jointphot wrote, of one target or joined, and raises its warnings again.

    Raises
    ------
    JointphotError
        If the file is missing or damaged, or is not jointphot's.
    """
    return with_warnings(Result(path))


def find(folder: str | os.PathLike[str], tic: int | str) -> Result:
    """Opens a star's light curve in a run's folder, however large, with its sectors joined if it has several. Its warnings are raised.

    Raises
    ------
    JointphotError
        If the folder has no light curve of it, or several that have not been joined.
    """
    found, told = _program.call("find", ["--", os.path.abspath(os.path.expanduser(folder)), str(tic)])
    paths = [found["joined"]] if found["joined"] else [target["path"] for target in found["targets"] if target["path"]]
    if len(paths) > 1:
        raise JointphotError(f"TIC {found['tic']} has results that are not joined. Run `jointphot merge`, or read one: {', '.join(paths)}")
    for text in _program.marked(told, "warning"):
        warn(text)
    return read(paths[0])


def with_warnings(result: Result) -> Result:
    """Raises its warnings, and returns it."""
    for warning, code in zip(result.warnings, _codes(result)):
        warn(f"{result.name}: {warning}", code)
    return result


def _codes(result: Result) -> list[str]:
    """One for each warning. The files of earlier releases have none."""
    return [str(code) for code in result.tables["WARNINGS"].columns.get("CODE", ["uncoded"] * len(result.warnings))]
