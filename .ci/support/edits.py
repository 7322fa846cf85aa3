"""Ways in which astronomers edit a pixel file. Each changes an astropy HDUList in place, and leaves the other cards as they were."""
from typing import Any, Callable, Optional

import numpy as np
from astropy.io import fits

Edit = Callable[[fits.HDUList], None]
Images = Callable[[np.ndarray], np.ndarray]


def both(*edits: Edit) -> Edit:
    def edit(hdus: fits.HDUList) -> None:
        for step in edits:
            step(hdus)
    return edit


def cards(*where: int, **values: Any) -> Edit:
    """Sets cards in some HDUs, or in the first two."""
    def edit(hdus: fits.HDUList) -> None:
        for index in where or (0, 1):
            hdus[index].header.update(values)
    return edit


def column(name: str, change: Callable[[fits.FITS_rec], Any], unit: Optional[str] = None) -> Edit:
    def edit(hdus: fits.HDUList) -> None:
        hdus[1].data[name][:] = change(hdus[1].data)
        if unit is not None:
            hdus[1].columns[name].unit = unit
    return edit


def scaled(factor: float, unit: Optional[str] = None) -> Edit:
    return both(column("FLUX", lambda rows: rows["FLUX"] * factor, unit), column("FLUX_BKG", lambda rows: rows["FLUX_BKG"] * factor, unit))


def rebuild(hdus: fits.HDUList, columns: list[fits.Column]) -> None:
    hdus[1] = fits.BinTableHDU.from_columns(columns, header=hdus[1].header)


def without(*names: str) -> Edit:
    return lambda hdus: rebuild(hdus, [kept for kept in hdus[1].columns if kept.name not in names])


def added(name: str) -> Edit:
    return lambda hdus: rebuild(hdus, [*hdus[1].columns, fits.Column(name, "D", array=np.zeros(len(hdus[1].data)))])


def rows_at(index: Any) -> Edit:
    def edit(hdus: fits.HDUList) -> None:
        hdus[1] = fits.BinTableHDU(hdus[1].data[index].copy(), hdus[1].header)
    return edit


def binned(count: int, combine: Callable[..., np.ndarray] = np.mean) -> Edit:
    def edit(hdus: fits.HDUList) -> None:
        rows = hdus[1].data[:len(hdus[1].data) // count * count]
        kept = rows[::count].copy()
        kept["TIME"] = rows["TIME"].reshape(-1, count).mean(axis=1)
        for name in "FLUX", "FLUX_BKG":
            kept[name] = combine(rows[name].reshape(-1, count, *rows[name].shape[1:]), axis=1)
        hdus[1] = fits.BinTableHDU(kept, hdus[1].header)
    return edit


def images(change: Images, aperture: bool = True) -> Edit:
    """Changes the last two axes of every image column, and of APERTURE."""
    def edit(hdus: fits.HDUList) -> None:
        columns = []
        for old in hdus[1].columns:
            values = hdus[1].data[old.name]
            if values.ndim == 3:
                values = change(values)
                height, width = values.shape[1:]
                old = fits.Column(old.name, f"{width * height}{old.format[-1]}", old.unit, dim=f"({width},{height})", array=values)
            columns.append(old)
        rebuild(hdus, columns)
        if aperture:
            hdus[2].data = np.ascontiguousarray(change(hdus[2].data))
    return edit


def wcs_moved(pixels: float, table: bool, corner: bool = True) -> Edit:
    """Brings the table's WCS or the APERTURE image's up to date with a crop of the first columns and rows."""
    def edit(hdus: fits.HDUList) -> None:
        header = hdus[1 if table else 2].header
        for axis in "12":
            for pixel, origin in [(f"{axis}CRPX{n}", f"{axis}CRV{n}P") for n in range(4, 9)] if table else [(f"CRPIX{axis}", f"CRVAL{axis}P")]:
                header[pixel] -= pixels
                if corner and origin in header:
                    header[origin] += pixels
    return edit


def wcs_mirrored(hdus: fits.HDUList) -> None:
    """Brings both WCSs up to date with a reversal of the columns."""
    width = hdus[2].data.shape[1]
    for header, pixel, steps in [(hdus[2].header, "CRPIX1", ("PC1_1", "PC2_1")), (hdus[1].header, "1CRPX5", ("11PC5", "21PC5"))]:
        header.update({pixel: width + 1 - header[pixel], **{step: -header[step] for step in steps}})


def ccd_column(first: int) -> Edit:
    return cards(1, **{f"1CRV{n}P": first for n in range(4, 9)})


def compressed(method: str, **options: Any) -> Edit:
    def edit(hdus: fits.HDUList) -> None:
        hdus[2] = fits.CompImageHDU(hdus[2].data, hdus[2].header, name="APERTURE", compression_type=method, **options)
    return edit


def tracking(hdus: fits.HDUList) -> None:
    """The stars stream through the stamp, as when it follows an asteroid."""
    frames = hdus[1].data["FLUX"]
    for row, frame in enumerate(frames):
        frames[row] = np.roll(frame, row * 12 // len(frames), axis=1)


def as_tica(hdus: fits.HDUList) -> None:
    """Electrons a cadence, the spacecraft's times and no exposure cards, as astrocut makes of TICA's frames."""
    both(column("TIME", lambda rows: rows["TIME"] - rows["TIMECORR"]), scaled(1425.6, "e-"), without("TIMECORR"))(hdus)
    cards(FFI_TYPE="TICA", TIMEREF=None, **dict.fromkeys("BACKAPP DEADC INT_TIME NREADOUT NUM_FRM TIMEDEL".split()))(hdus)
