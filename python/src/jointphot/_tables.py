"""Saves a catalogue or a target list that is in memory as ECSV, for the program to read. The user's object is left as it is."""
from __future__ import annotations

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
from astropy import units as u
from astropy.table import MaskedColumn, Table

from . import _scratch


def is_table(value: object) -> bool:
    """Whether it is astropy's Table or pandas' DataFrame."""
    return isinstance(value, Table) or (hasattr(value, "columns") and hasattr(value, "to_records"))


def of_stars(stars: Any) -> Table:
    """A table of some TIC numbers or of a SkyCoord's positions."""
    return Table({"place": stars.reshape(-1)}) if hasattr(stars, "icrs") else Table({"tic": [str(star) for star in stars]})


def tic_column(table: Any) -> list[Any]:
    """The column that is plainly of TIC numbers; empty if there is none."""
    columns = {re.sub(r"[^a-z]", "", title.lower()): column for title, column in _as_astropy(table).columns.items()}
    keys = ("ticid", "tic", "ticnumber", "tid", "id" if "tmag" in columns else "tic")
    return next((list(columns[key]) for key in keys if key in columns), [])


def save(table: Any, folder: Path, name: str) -> Path:
    """Writes the columns that hold one number or one text in each row, with their units. The program chooses among them."""
    table = _as_astropy(table)
    plain = Table()
    for title, column in table.columns.items():
        if isinstance(column, np.ndarray) and column.ndim == 1 and column.dtype.kind in "biufSUO":
            plain[title] = _plain(column)
    for column in table.columns.values():
        if hasattr(column, "icrs") and not {"ra", "dec"} & {title.lower() for title in plain.colnames}:
            plain["ra"], plain["dec"] = column.icrs.ra.deg, column.icrs.dec.deg

    text = io.StringIO()
    plain.write(text, format="ascii.ecsv", delimiter=",")
    return _scratch.keep(text.getvalue().encode(), folder, f"{name}.ecsv")


def _as_astropy(table: Any) -> Table:
    # A DataFrame's named index is a column, often that of the TIC numbers.
    return table if isinstance(table, Table) else Table.from_pandas(table.rename(columns=str), index=table.index.name not in (None, *table.columns))


def _plain(column: Any) -> MaskedColumn:
    """ECSV would write the objects that astroquery and pandas use for text as JSON, and an Angle in whatever unit it has."""
    unit = getattr(column, "unit", None)
    values, mask = np.asarray(getattr(column, "unmasked", column)), np.array(np.broadcast_to(getattr(column, "mask", False), len(column)))
    if values.dtype.kind in "SO":
        mask |= [value is None for value in values]
        values = np.array([value.decode(errors="replace") if isinstance(value, bytes) else str(value) for value in values], dtype=str)
    elif values.dtype.kind == "f" and unit is not None:
        wanted = next((usual for usual in (u.deg, u.mas / u.yr) if unit.is_equivalent(usual)), unit)
        values, unit = values if wanted == unit else unit.to(wanted, values), wanted
    return MaskedColumn(values, mask=mask, unit=unit)
