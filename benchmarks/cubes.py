#!/usr/bin/python3
"""Measures what docs/performance.md says of full frames. It needs JOINTPHOT_TEST_DATA, and 6 GB in a folder that keeps its inputs for the next time.

    cubes.py --command PATH/jointphot --folder DIR [field] [long] [results]

field    The crowded field of peer/field.py, 200 pixels wide, as a cutout and as a cube: its scores near seams and elsewhere, and the costs, also to T = 13.5.
long     Three of that cube's tiles with 12,000 frames of 200 s, on one job: the peak memory and the costs.
results  A folder of 100,000 results, made by linking those of `field`: the time for merge, status and find. The folder is left for a browser.
"""
import argparse
import csv
import ctypes
import json
import os
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits

sys.path.insert(0, str(Path(__file__).parent / "peer"))
sys.dont_write_bytecode = True
from cube import COLUMNS, ROWS, corner, write_cube  # noqa: E402
from field import FIRST_ID, LIMIT, Field, score, summarise  # noqa: E402
from tess import DATA  # noqa: E402

SIZE, TILE, FRAMES, RESULTS = 200, 64, 12_000, 100_000
CUBE = "tess-s0008-3-4-cube.fits"


def timed(*command: Any) -> tuple[str, float, str]:
    """What a command says, its CPU seconds, and its costs in words."""
    # A child of this process would start with its peak memory, so GNU time stands between them.
    messages = subprocess.run(["/usr/bin/time", "-f", "%e %U %S %M", *map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True).stderr
    seconds, user, system, kilobytes = map(float, messages.split()[-4:])
    return messages, user + system, f"{seconds:.1f} s, {user + system:.1f} s of CPU, {kilobytes / 1e3:.0f} MB"


def measure(command: str, source: Path, folder: Path, out: Path, *options: Any) -> dict[int, dict[str, str]]:
    shutil.rmtree(out, ignore_errors=True)
    messages, cpu, costs = timed(command, "run", source, "--prf", DATA / "prf", "--catalog", folder / "stars.csv", "--offline", "--out", out, *options)
    with open(out / "summary.csv") as table:
        rows = {int(row["tic"]) - FIRST_ID: row for row in csv.DictReader(table) if row["light_curve"]}
    curves = sum((out / row["light_curve"]).stat().st_size for row in rows.values())
    written = sum(path.stat().st_size for path in out.rglob("*") if path.is_file())
    print(f"{out.name}: {len(rows)} stars in {costs}; for a star {1e3 * cpu / len(rows):.1f} ms of CPU, a light curve of {curves / len(rows) / 1e3:.1f} kB "
          f"and {(written - curves) / len(rows) / 1e3:.1f} kB besides.", *re.findall(r"\d+ of \d+ tiles.*", messages))
    return rows


def simulated_field(folder: Path) -> Any:
    if not (folder / "field.pickle").exists():
        field = Field(SIZE, np.random.default_rng(0))
        field.write_catalog(folder / "stars.csv")
        field.write(folder / "field_astrocut.fits")
        write_cube(folder, [folder / "field_astrocut.fits"])
        del field.frames
        (folder / "field.pickle").write_bytes(pickle.dumps(field))
    return pickle.loads((folder / "field.pickle").read_bytes())


def imaging_corner(folder: Path) -> tuple[int, int]:
    """The field's first pixel, counted from the first of the CCD's imaging area."""
    with fits.open(folder / "field_astrocut.fits") as hdus:
        left, low = corner(hdus)
    return left - 44, low


def seams(command: str, folder: Path) -> None:
    field, (left, low) = simulated_field(folder), imaging_corner(folder)
    from_seam = np.minimum(*(abs((place + 0.5 + TILE / 2) % TILE - TILE / 2) for place in (field.x + left, field.y + low)))
    for name, source, options in ("cutout", "field_astrocut.fits", []), ("cube", CUBE, ["--compact"]):
        rows = measure(command, folder / source, folder, folder / name, "--all-stars", LIMIT, *options)
        scores = {star: score(field, star, rows[star], fits.getdata(folder / name / rows[star]["light_curve"], 1, memmap=False))
                  for star in field.targets if star in rows}
        print(f"  found {len(scores) / len(field.targets):.4f}")
        for group, least, most in ("all", 0, TILE), ("within 3 pixels of a seam", 0, 3), ("others", 3, TILE):
            chosen = [figures for star, figures in scores.items() if least <= from_seam[star] < most]
            print(f"  {group}, {len(chosen)} stars: {summarise(chosen)}")
    measure(command, folder / CUBE, folder, folder / "bright", "--all-stars", 13.5, "--compact")


def write_long_cube(short: Path, path: Path, rows: slice, columns: slice) -> None:
    """Each frame is repeated, with the further noise of a cadence a ninth as long."""
    rng = np.random.default_rng(0)
    with fits.open(short) as hdus:
        source = np.arange(FRAMES) * len(hdus[2].data) // FRAMES
        table, image = hdus[2].data[source], hdus[1].header.copy()
        table["TSTART"] = hdus[2].data["TSTART"][0] + np.arange(FRAMES) / 432
        table["TSTOP"], table["TIMEDEL"], table["NREADOUT"], table["NUM_FRM"], image["NAXIS2"] = table["TSTART"] + 1 / 432, 1 / 432, 80, 100, FRAMES
        head = (hdus[0].header.tostring() + image.tostring()).encode()
        path.write_bytes(head)
        os.truncate(path, len(head) + -(-8 * FRAMES * ROWS * COLUMNS // 2880) * 2880)
        pixels = np.memmap(short, ">f4", "r", hdus.fileinfo(1)["datLoc"], (ROWS, COLUMNS, len(hdus[2].data), 2))
    with open(path, "r+b") as cube:
        for row in range(rows.start, rows.stop):
            values = np.ascontiguousarray(pixels[row, columns][:, source])
            values[..., 0] += np.sqrt(8) * values[..., 1] * rng.standard_normal(values.shape[:2], np.float32)
            cube.seek(len(head) + 8 * FRAMES * (row * COLUMNS + columns.start))
            cube.write(values.tobytes())
    fits.append(path, table, verify=False)


def long_frames(command: str, folder: Path) -> None:
    field, (left, low) = simulated_field(folder), imaging_corner(folder)
    first_column, first_row = (-(-(start + 8) // TILE) * TILE for start in (left, low))
    if not (folder / "long-cube.fits").exists():
        write_long_cube(folder / CUBE, folder / "long-cube.fits", slice(first_row - 24, first_row + TILE + 24), slice(left + 44, left + 44 + SIZE))
    inside = (abs(field.y + low + 0.5 - first_row - TILE / 2) < TILE / 2 - 0.2) & (field.x + left - first_column > 0) & (field.x < SIZE - 4)
    (folder / "listed.txt").write_text("".join(f"{FIRST_ID + star}\n" for star in np.flatnonzero(inside & (field.listed < 13.5))))
    measure(command, folder / "long-cube.fits", folder, folder / "long", "--stars", folder / "listed.txt", "--jobs", 1, "--compact")


def many_results(command: str, folder: Path) -> None:
    xxh3 = ctypes.CDLL("libxxhash.so.0").XXH3_64bits
    xxh3.restype, xxh3.argtypes = ctypes.c_uint64, (ctypes.c_char_p, ctypes.c_size_t)
    models = [json.loads(path.read_text()) for path in sorted((folder / "cube/.jointphot/targets").glob("*/*/*.json"))]
    models, out = [record for record in models if record["outputs"]], folder / "results"
    for i in range(0 if out.exists() else RESULTS):
        model, tic = models[i % len(models)], 10_000_000 + 7 * i
        stem, place = f"tic{tic}_s0008", f"{Path(CUBE).stem}/{tic % 1000:03d}"
        curve, name = f"lightcurves/{place}/{stem}_jointphot_lc.fits.gz", f"{place}/{stem}".encode()
        record = model | dict(stem=stem, folder=place, outputs=[model["outputs"][0] | dict(name=curve)], summary=model["summary"] | dict(tic=tic))
        path = out / f".jointphot/targets/{place}/{stem}.{xxh3(name, len(name)):016x}.json"
        for file in path, out / curve:
            file.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(record, separators=(",", ":")))
        os.link(folder / "cube" / model["outputs"][0]["name"], out / curve)
    (out / "index.html").unlink(missing_ok=True)
    for words in ["merge", out], ["status", out], ["find", out, 10_000_007]:
        print(f"{words[0]}: {timed(command, *words)[2]}")
    print(f"{sum(1 for _ in open(out / 'summary.csv')) - 1} rows; the index is {(out / 'index.html').stat().st_size / 1e6:.1f} MB")


def main() -> None:
    parts = {"field": seams, "long": long_frames, "results": many_results}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--command", required=True)
    parser.add_argument("--folder", type=Path, required=True)
    parser.add_argument("parts", nargs="*")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for name in options.parts or parts:
        parts[name](options.command, options.folder.resolve())


if __name__ == "__main__":
    main()
