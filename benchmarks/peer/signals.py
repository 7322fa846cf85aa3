#!/usr/bin/python3
"""Measures how much of a star's own signal survives the correction of systematics, on real pixels.

    signals.py --command PATH/jointphot [--data DIR] [--only TEXT] [--json FILE]

Each signal is added to the target of each file, and the figure is the share of it that reaches CORR_FLUX (1 is right).
Sines are three times the six-hour scatter of the plain CORR_FLUX; transits are ten errors deep, and are not masked.
The supernova rises for 18 days, by 100 times that scatter. The eclipse is half as deep as the star is bright, and is
drawn a tenth of a pixel off, as a wrong PRF would have it; its figure is the share of what reaches FLUX.
"""
import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from astropy.io import fits

from tess import DATA, read_stamp

PERIODS = (0.3, 1, 3, 8, 13, 20, 30)  # days
DURATIONS = (2, 6, 12)  # hours


def signals(curve: fits.FITS_rec, seed: int) -> dict[str, np.ndarray]:
    """Each signal's light on every row, in e-/s."""
    rng = np.random.default_rng(seed)
    known = np.isfinite(curve["CORR_FLUX"])
    days = np.nan_to_num(curve["TIME"] - np.nanmin(curve["TIME"]))
    bins = np.unique(np.floor(4 * days[known]), return_inverse=True)[1]
    scatter = (np.bincount(bins, curve["CORR_FLUX"][known]) / np.bincount(bins)).std()
    error = np.nanmedian(curve["FLUX_ERR"])
    light = {f"sine of {period} days": 3 * scatter * np.sin(2 * np.pi * (days / period + rng.random())) for period in PERIODS}
    for hours in DURATIONS:
        light[f"transit of {hours} hours"] = -10 * error * ((days + rng.uniform(0, 5.3)) % 5.3 < hours / 24)
    light["flare of one cadence"] = 30 * error * (np.arange(len(days)) == rng.choice(np.flatnonzero(known)))
    light["supernova"] = 100 * scatter * np.sin(np.pi / 2 * np.clip((days - rng.uniform(2, 10)) / 18, 0, None)) ** 2
    light["eclipse"] = -0.5 * max(np.nanmedian(curve["FLUX"]), 0) * ((days + rng.random()) % 0.93 < 0.12)
    return light


def run(command: str, source: Path, out: Path) -> dict[str, fits.FITS_rec]:
    subprocess.run([command, "run", source, "--prf", DATA / "prf", "--out", out, "--no-report", "--no-merge", "--reference", "none"],
                   check=True, capture_output=True)
    return {path.name.removesuffix("_jointphot_lc.fits"): fits.getdata(path, 1, memmap=False) for path in out.rglob("*_lc.fits")}


def share(signal: np.ndarray, change: np.ndarray) -> float:
    known = np.isfinite(change)
    return float(np.polyfit(signal[known], change[known], 1)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--command", required=True)
    parser.add_argument("--data", type=Path, default=DATA / "cutouts")
    parser.add_argument("--only", default="", help="only the signals with this in their name")
    parser.add_argument("--json", type=Path)
    options = parser.parse_args()

    paths = sorted(options.data.glob("*.fits"))
    stamps = [read_stamp(path) for path in paths]
    with tempfile.TemporaryDirectory() as folder:
        found = run(options.command, options.data, Path(folder))
    plain = [found[path.stem] for path in paths]
    lights = [signals(curve, seed) for seed, curve in enumerate(plain)]
    summary = {}
    print("Share kept: 10th / 50th / 90th percentile")
    for name in [name for name in lights[0] if options.only in name]:
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "in")
            source.mkdir()
            for path, stamp, light in zip(paths, stamps, lights):
                with fits.open(path, memmap=False) as hdus:
                    cube = hdus[1].data["FLUX"]
                    image = stamp.prf(stamp.x + 0.1 * (name == "eclipse"), stamp.y)
                    cube += np.outer(light[name], image).reshape(cube.shape).astype(cube.dtype)
                    hdus.writeto(source / path.name, checksum=True, output_verify="ignore")
            found = run(options.command, source, Path(folder, "out"))
        kept = []
        for path, before, light in zip(paths, plain, lights):
            if light[name].any():
                fitted, corrected = (share(light[name], found[path.stem][column] - before[column]) for column in ("FLUX", "CORR_FLUX"))
                kept.append(corrected / fitted if name == "eclipse" else corrected)
        summary[name] = np.percentile(kept, [10, 50, 90]).round(3).tolist()
        print(f"  {name:22}" + " ".join(f"{value:7.3f}" for value in summary[name]))
    if options.json:
        options.json.write_text(json.dumps(dict(summary=summary), indent=1))


if __name__ == "__main__":
    main()
