"""Turns a result into lightkurve's TessLightCurve."""
from __future__ import annotations

from typing import Any

import numpy as np
from astropy import units as u
from astropy.table import QTable
from astropy.time import Time

from ._problems import warn

# The bits of FIT_FLAGS for a cadence that was not fitted: it is masked by QUALITY, has no time, or is an empty frame.
EXCLUDED = 1 | 2 | 4

SECONDS_PER_DAY = 86400

# The curves by their names in the manual and in the scatter table.
CURVES = {"corrected": "corr_flux", "fitted": "joint_flux", "joint": "joint_flux", "aperture": "ap_flux", "detrended": "corr_flat_flux"}

# The file gives a reference's curves no unit, because only these, from the mission's pipeline, are known to be in e-/s.
MISSION_CURVES = ("ref_pdcsap_flux", "ref_sap_flux")


def convert(stored: QTable, header: dict[str, Any], name: str, flux_column: str | None) -> Any:
    try:
        # Importing it also gives astropy the btjd format of time.
        import lightkurve
    except ImportError as error:
        raise ImportError("to_lightkurve() needs lightkurve: pip install lightkurve. The result's tables need only astropy.") from error

    columns = _columns(stored, header)
    meta = _meta(stored, header, name)
    time = _star_time(columns, meta, name)
    origin = _default_curve(columns, header, name) if flux_column is None else _named_curve(columns, flux_column)
    flux = columns[origin]
    if origin in MISSION_CURVES and header.get("REFAUTH") in ("SPOC", "TESS-SPOC"):
        flux = flux * (u.electron / u.s)
    flux_err = columns.get(f"{origin}_err", np.full(len(flux), np.nan) * flux.unit)
    _label(meta, origin)

    kept = np.isfinite(time) & (columns["fit_flags"] & EXCLUDED == 0)
    table = QTable(meta=meta)
    table["time"] = Time(time[kept], format="btjd", scale="tdb")
    table["flux"] = flux[kept]
    table["flux_err"] = flux_err[kept]
    for column, values in columns.items():
        if column not in table.colnames:
            table[column] = values[kept]
    table["cadenceno"] = _cadence_numbers(table)
    if not header.get("JOINED"):
        return lightkurve.TessLightCurve(data=table)

    from ._joined_curve import JoinedLightCurve
    return JoinedLightCurve(data=table)


def _columns(stored: QTable, header: dict[str, Any]) -> dict[str, Any]:
    """The file's columns in lower case, and the centroids. The flux as fitted moves to joint_flux, to make way for the chosen curve."""
    renamed = {"UNCORR_FLUX": "JOINT_FLUX"} if header.get("JOINED") else {"FLUX": "JOINT_FLUX", "FLUX_ERR": "JOINT_FLUX_ERR"}
    columns = {renamed.get(name, name).lower(): stored[name] for name in stored.colnames}
    if header.get("JOINED"):
        # There FLAT_FLUX is the corrected flux, detrended, in every row that has a corrected flux.
        for name in ("flat_flux", "flat_flux_err"):
            columns[f"corr_{name}"] = np.where(np.isfinite(columns["corr_flux"]), columns[name], np.nan)
    if "stamp_x" in columns:
        # On the CCD, as SPOC's are. NaN where the stamp's place on it is unknown.
        columns["centroid_col"] = columns["stamp_x"].astype(float) + header.get("CCDCOL0", np.nan) * u.pix
        columns["centroid_row"] = columns["stamp_y"].astype(float) + header.get("CCDROW0", np.nan) * u.pix
    return columns


def _cadence_numbers(table: QTable) -> Any:
    """lightkurve's fill_gaps needs numbers that count cadences of one length. A cutout's are all zero, and a joined curve's can be of several lengths.

    Those are replaced by a count from BTJD 0, which goes on rising when sectors are stitched.
    """
    lengths = np.unique(table["cadence"].to_value(u.s)) if "cadence" in table.colnames else [table.meta["TIMEDEL"] * SECONDS_PER_DAY]
    if len(table) == 0 or (len(lengths) == 1 and "cadenceno" in table.colnames and np.all(np.diff(table["cadenceno"]) > 0)):
        return table.columns.get("cadenceno", np.zeros(0, np.int32))

    cadences = table["time"].value * SECONDS_PER_DAY / max(1, round(float(lengths[0])))
    return np.cumsum([round(cadences[0]), *np.maximum(1, np.rint(np.diff(cadences)))]).astype(np.int32)


def _meta(stored: QTable, header: dict[str, Any], name: str) -> dict[str, Any]:
    return {
        **stored.meta,
        **header,
        "MISSION": "TESS",
        "LABEL": header.get("OBJECT", name),
        "TARGETID": header.get("TICID"),
        "RA": header.get("RA_OBJ"),
        "DEC": header.get("DEC_OBJ"),
        "QUALITY_BITMASK": header.get("QUALMASK"),
    }


def _star_time(columns: dict[str, Any], meta: dict[str, Any], name: str) -> Any:
    """Takes the times out of the columns, and returns the star's own in BTJD. The cards and timecorr are made to agree with them."""
    time = columns.pop("time").value
    star = columns.pop("time_star", np.nan * u.day).value
    # Release 0.1 has no TIMETARG. A joined file's TIME is the star's wherever that is known.
    if meta.get("TIMETARG", meta.get("INPUTTYP") == "spoc"):
        return time
    if meta.get("JOINED") or not np.isfinite(star).any():
        warn(f"{name}: these times are not all barycentred for the star, and can be a minute or more off. See TIME_STAR in the manual.", "time_doubtful")
        return time

    included = 0 * u.day if meta.get("TIMEREF") == "LOCAL" else columns.get("timecorr", np.nan * u.day)
    columns["timecorr"] = included + (star - time) * u.day
    meta.update(TIMETARG=True, TIMEREF="SOLARSYSTEM")
    return star


def _default_curve(columns: dict[str, Any], header: dict[str, Any], name: str) -> str:
    if header.get("JOINED"):
        return "corr_flux" if np.isfinite(columns["corr_flux"]).all() else "flux"
    if "corr_flux" in columns:
        return "corr_flux"
    warn(f"{name}: it was made before jointphot removed systematics, so this is the flux as fitted. Measure it again to correct it.", "not_corrected")
    return "joint_flux"


def _named_curve(columns: dict[str, Any], wanted: str) -> str:
    curves = [name for name in columns if name.endswith("flux")]
    word = wanted.lower()
    for name in (CURVES.get(word), word, f"{word}_flux", f"ref_{word}", f"ref_{word}_flux", "joint_flux" if word in ("flux", "uncorr_flux") else None):
        if name is not None and name in curves:
            return name
    raise ValueError(f"This result has no curve {wanted!r}. It has {', '.join(curves)}.")


def _label(meta: dict[str, Any], origin: str) -> None:
    meta["FLUX_ORIGIN"] = origin
    meta["AUTHOR"] = meta.get("REFAUTH") if origin.startswith("ref_") else "jointphot"
    if origin.endswith("flat_flux") or meta.get("JOINED"):
        meta["NORMALIZED"] = True
