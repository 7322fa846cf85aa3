#!/usr/bin/python3
"""Checks target_ppm on real pixels against noise over response, both measured without the program's own figures.

    footing.py --command PATH/jointphot --data CUTOUTS --prf TEMPLATES

Each file is run as it is, and with the target dimmed on random cadences. A curve's response is the share of that dimming
which reaches it. Its noise is the clipped scatter of one-hour means about a running median of 0.75 days, in e-/s.
The exit status is 1 if the two ratios of joint to aperture differ by over 10% in the median.
"""
import argparse
import csv
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from astropy.io import fits

from tess import read_stamp


def hour_noise(days: np.ndarray, flux: np.ndarray) -> float:
    residual = flux - np.array([np.median(flux[abs(days - day) <= 0.375]) for day in days])
    cadence = np.median(np.diff(days))
    per_hour = round(1 / 24 / cadence)
    hour = np.r_[0, np.cumsum(np.round(np.diff(days) / cadence))].astype(int) // per_hour
    counts = np.bincount(hour)
    means = np.bincount(hour, residual)[counts == per_hour] / per_hour
    offsets = abs(means - np.median(means))
    return float(np.std(means[offsets <= 5 * 1.4826 * np.median(offsets)]))


def dim(source: Path, target: Path, prf: Path, depth: float) -> np.ndarray:
    """Writes a copy with the target `depth` e-/s fainter on a tenth of the cadences, and returns which those are."""
    stamp = read_stamp(source, prf)
    dips = np.random.default_rng(0).random(len(stamp.time)) < 0.1
    with fits.open(source, memmap=False) as hdus:
        cube = hdus[1].data["FLUX"]
        cube -= depth * np.outer(dips, stamp.prf(stamp.x, stamp.y)).reshape(cube.shape).astype(cube.dtype)
        hdus.writeto(target, checksum=True, output_verify="ignore")
    return dips


def run(options: argparse.Namespace, source: Path, out: Path) -> list[dict[str, str]]:
    command = [*shlex.split(options.command), "run", source, "--prf", options.prf, "--out", out, "--no-report", "--offline"]
    subprocess.run(command, capture_output=True, check=True)
    with open(out / "summary.csv") as summary:
        return list(csv.DictReader(summary))


def compare(plain: Path, dimmed: Path, dips: np.ndarray, depth: float) -> tuple[float, float, float]:
    """The ratio of joint to aperture by target_ppm and by injection, and FLFRCSAP over the aperture's response."""
    before, after = fits.getdata(plain, 1), fits.getdata(dimmed, 1)
    use = np.isfinite(before["FLUX"] + before["AP_FLUX"] + after["FLUX"] + after["AP_FLUX"])
    response, noise = {}, {}
    for column in "FLUX", "AP_FLUX":
        change = before[column] - after[column]
        response[column] = (np.median(change[use & dips]) - np.median(change[use & ~dips])) / depth
        noise[column] = hour_noise(before["TIME"][use], before[column][use]) / response[column]
    stated = {row["CURVE"]: row["TARGET_PPM"] for row in fits.getdata(plain, "SCATTER") if row["WINDOW"] == "all"}
    return stated["joint"] / stated["aperture"], noise["FLUX"] / noise["AP_FLUX"], fits.getval(plain, "FLFRCSAP") / response["AP_FLUX"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--command", required=True)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--prf", type=Path, required=True)
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as name:
        plain, pixels, dimmed = (Path(name, part) for part in ("plain", "pixels", "dimmed"))
        pixels.mkdir()
        stars = [row for row in run(options, options.data, plain) if row["target_ratio_to_aperture"] and row["saturated"] == "false"]
        depths = [max(0.01 * float(row["flux"]), 5 * float(row["flux_err"])) for row in stars]
        dips = [dim(Path(row["input"]), pixels / Path(row["input"]).name, options.prf, depth) for row, depth in zip(stars, depths)]
        run(options, pixels, dimmed)
        figures = [compare(plain / row["light_curve"], dimmed / row["light_curve"], *trial) for row, *trial in zip(stars, dips, depths)]

    stated, injected, fraction = np.array(figures).T
    print(f"{len(stars)} stars: 10th / 50th / 90th percentile")
    for label, values in (("joint / aperture, target_ppm", stated), ("joint / aperture, injection", injected),
                          ("the first over the second", stated / injected), ("FLFRCSAP / response", fraction)):
        print(f"  {label:30}" + " ".join(f"{value:7.3f}" for value in np.percentile(values, [10, 50, 90])))
    return 0 if abs(np.median(stated / injected) - 1) <= 0.1 else 1


if __name__ == "__main__":
    sys.exit(main())
