#!/usr/bin/python3
"""Adds other sources' signals to the real cutouts, gives no ephemeris, and measures what reaches CORR_FLUX and what is said.

    false_signals.py --command PATH/jointphot [--seed 0] [--json FILE]

warned    the fraction of the untouched stars, with their catalogue, that have any warning.
leak      the fraction of a binary's eclipses that reaches the target. They are 10 of its errors deep, and 1 to 2.5 pixels away.
silent    the fraction of those trials with a leak over 0.1, no new variable neighbour and no `signal_off_target`.
moving    the fraction of asteroids that get `moving_source`. They have 60 to 300 e-/s, varying by 15%, and pass within 2 pixels.
"""
import argparse
import csv
import json
import shlex
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from astropy.io import fits
from scipy.ndimage import map_coordinates

from tess import DATA, Stamp, read_stamp

Result = tuple[dict[str, str], fits.FITS_rec]
SCATTERED_LIGHT = 64


def run(command: str, source: Path, out: Path) -> dict[str, Result]:
    """Each file's row and light curve, by the file's name."""
    subprocess.run([*shlex.split(command), "run", source, "--prf", DATA / "prf", "--catalog", DATA / "catalogs/ic2391_members_tic.ecsv",
                    "--out", out, "--no-report", "--reference", "none"], check=True, capture_output=True)
    with open(out / "summary.csv") as table:
        return {Path(row["input"]).name: (row, fits.getdata(out / row["light_curve"], 1, memmap=False)) for row in csv.DictReader(table)}


def write(path: Path, original: Path, stamp: Stamp, light: np.ndarray, x: np.ndarray, y: np.ndarray, rng: np.random.Generator) -> None:
    """Saves a copy with a point source added, given on each cadence, and its photon noise."""
    where = [58 + 9 * (stamp.ys - y[:, None]), 58 + 9 * (stamp.xs - x[:, None])]
    rate = map_coordinates(stamp.spline, where, order=3, prefilter=False).clip(0) * light[:, None]
    with fits.open(original, memmap=False) as hdus:
        frames = hdus[1].data["FLUX"]
        frames += rng.normal(rate, np.sqrt(rate / stamp.live_seconds)).reshape(frames.shape).astype(frames.dtype)
        hdus.writeto(path, checksum=True, output_verify="ignore")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--command", required=True)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--json", type=Path)
    options = parser.parse_args()
    rng, eclipses = np.random.default_rng(options.seed), {}

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        plain = run(options.command, DATA / "cutouts", folder / "plain")
        (folder / "in").mkdir()
        for name, (row, curve) in sorted(plain.items()):
            path = DATA / "cutouts" / name
            stamp = read_stamp(path)
            days = np.nan_to_num(stamp.time)
            x, y = (np.nan_to_num(curve[axis], nan=np.nanmedian(curve[axis])).astype(float) for axis in ("STAMP_X", "STAMP_Y"))
            angle, distance, period = rng.uniform(0, 2 * np.pi), rng.uniform(1, 2.5), rng.uniform(2, 4)
            away = abs((days + rng.uniform(0, period)) % period - period / 2)
            depth, dark = 10 * float(row["flux_err"]), np.isfinite(curve["CORR_FLUX"]) & (curve["FIT_FLAGS"] & SCATTERED_LIGHT == 0)
            write(folder / f"in/binary-{name}", path, stamp, depth * (4.0 - (away < 0.07)), x + distance * np.cos(angle), y + distance * np.sin(angle), rng)
            eclipses[name] = depth, dark & (away < 0.07), dark & (away > 0.07) & (away < 0.4)

            since = days - rng.choice([rng.uniform(1519.5, 1528), rng.uniform(1536.5, 1541)])
            along, miss = rng.uniform(8, 35) * since, rng.uniform(0, 2)
            write(folder / f"in/asteroid-{name}", path, stamp, rng.uniform(60, 300) * (1 + 0.15 * np.sin(25 * since)),
                  x + along * np.cos(angle) - miss * np.sin(angle), y + along * np.sin(angle) + miss * np.cos(angle), rng)
        altered = run(options.command, folder / "in", folder / "altered")

    leaks, silent = [], []
    for name, (depth, inside, beside) in eclipses.items():
        row, curve = altered[f"binary-{name}"]
        change = curve["CORR_FLUX"] - plain[name][1]["CORR_FLUX"]
        leaks.append(abs(np.nanmean(change[beside]) - np.nanmean(change[inside])) / depth)
        told = int(row["variable_neighbours"]) > int(plain[name][0]["variable_neighbours"]) or "signal_off_target" in row.get("warning_codes", "")
        silent.append(leaks[-1] > 0.1 and not told)
    shares = {"warned": [bool(row["warnings"]) for row, _ in plain.values()], "silent": silent,
              "moving": ["moving_source" in altered[f"asteroid-{name}"][0].get("warning_codes", "") for name in plain]}
    print(f"leak, 10th, 50th and 90th percentiles: {np.percentile(leaks, [10, 50, 90]).round(3)}")
    for key, values in shares.items():
        print(f"{key}: {sum(values)} of {len(values)}")
    if options.json:
        summary = {"leak": np.percentile(leaks, [10, 50, 90]).tolist()}
        options.json.write_text(json.dumps({"summary": summary} | {key: float(np.mean(values)) for key, values in shares.items()}))


if __name__ == "__main__":
    main()
