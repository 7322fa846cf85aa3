#!/usr/bin/python3
"""Measures how a batch scales: with the number of files, with their length, and when there is nothing to do.

    scaling.py --command 'PATH/jointphot' [--long DIR --prf DIR] [-- extra arguments for `run`]

memory   peak resident memory for 500 and for 5,000 small files; with --long, also for that folder (see peer/long_files.py)
rerun    the time for the 5,000 again, with nothing to do
length   the time for files ten times as long, over that for the same number of short ones, each less the time to start

The files are made from data-samples, in a temporary folder that needs about 3 GB. The exit status is 1 if a limit is missed.
"""
import argparse
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

SAMPLES = Path(__file__).resolve().parent.parent / "data-samples"
SMALL_ROWS, SHORT_ROWS, COPIES = 100, 19_000, 12
REPEATS = 3

# In a process of its own: a child's peak memory is counted from its parent's, so this one must stay small.
RESIZE = """
import sys
import numpy as np
from astropy.io import fits
source, target, rows = sys.argv[1], sys.argv[2], int(sys.argv[3])
with fits.open(source) as hdus:
    table = hdus[1].data[np.arange(rows) % len(hdus[1].data)]
    table["TIME"] = table["TIME"][0] + np.arange(rows) * 27 / max(rows, 3888)  # Longer files are denser, as 20-second ones are.
    table["CADENCENO"] = np.arange(rows) + 1
    hdus[1].data = table
    hdus[1].header["TIMEDEL"] = 27 / max(rows, 3888)
    for hdu in hdus:  # Copies of one star would be joined, which is not what a sector costs.
        for key in "TICID", "OBJECT", "RA_OBJ", "DEC_OBJ":
            hdu.header.remove(key, ignore_missing=True)
    hdus.writeto(target, checksum=True)
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def make_folder(folder, rows, count):
    """One file under many names, as hard links."""
    folder.mkdir()
    first = folder / "star00000_tp.fits"
    subprocess.run([sys.executable, "-c", RESIZE, SAMPLES / "simulated_tp.fits", first, str(rows)], check=True)
    for i in range(1, count):
        os.link(first, folder / f"star{i:05d}_tp.fits")
    return folder


def measure(options, inputs, out, *more, prf=SAMPLES / "prf"):
    command = [*shlex.split(options.command), "run", inputs, "--prf", prf, "--out", out, "--offline", "--no-report", *more, *options.extra]
    with tempfile.TemporaryFile("w+") as messages:
        started = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=messages, stderr=messages).pid, 0)
        seconds = time.perf_counter() - started
        if status != 0:
            messages.seek(0)
            sys.exit(messages.read()[-2000:])
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def report(what, value, limit, detail):
    print(f"{what:52}{value:8.2f}  limit {limit:<5g}{'' if value <= limit else ' MISSED'}  {detail}", flush=True)
    return value <= limit


def count_checks(options, scratch):
    folders = {count: make_folder(scratch / f"in{count}", SMALL_ROWS, count) for count in (500, 5000)}
    few, many = (measure(options, folder, scratch / f"out{count}") for count, folder in folders.items())
    yield report("peak memory, 5,000 small files over 500", many.megabytes / few.megabytes, 1.15,
                 f"{many.megabytes:.0f} and {few.megabytes:.0f} MB; {many.seconds:.1f} s ({many.cpu_seconds:.1f} s of CPU) for 5,000")
    rerun = min(measure(options, scratch / "in5000", scratch / "out5000") for _ in range(REPEATS))
    yield report("seconds for 5,000 targets with nothing to do", rerun.seconds, 5, f"{rerun.cpu_seconds:.2f} s of CPU, {rerun.megabytes:.0f} MB")


def length_check(options, scratch):
    def cpu_seconds(rows):
        folder = make_folder(scratch / f"rows{rows}", rows, COPIES)
        return min(measure(options, folder, scratch / f"rows{rows}-out", "--force", "--jobs", "1").cpu_seconds for _ in range(REPEATS))

    start, short, long = map(cpu_seconds, (SMALL_ROWS, SHORT_ROWS, 10 * SHORT_ROWS))
    return report("CPU time, 190,000 cadences over 19,000", (long - start) / (short - start), 12,
                  f"{long:.2f} and {short:.2f} s for {COPIES} files, of which {start:.2f} s to start; whole process {long / short:.1f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--command", required=True)
    parser.add_argument("--long", type=Path, help="a folder of full-length pixel files")
    parser.add_argument("--prf", type=Path, help="the mission's templates, for --long")
    parser.add_argument("extra", nargs="*")
    options = parser.parse_args()
    if options.long and not options.prf:
        parser.error("--long needs --prf")

    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        passed = [*count_checks(options, scratch), length_check(options, scratch)]
        if options.long:
            cost = measure(options, options.long, scratch / "long-out", prf=options.prf)
            passed.append(report("peak memory in MB, long files", cost.megabytes, 200, f"{cost.seconds:.2f} s ({cost.cpu_seconds:.2f} s of CPU)"))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
