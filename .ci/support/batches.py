"""What the checks of batches share: small inputs, and ways to run jointphot and compare its output folders."""
import csv
import os
import subprocess
import sys
import time
from pathlib import Path

from astropy.io import fits

PROGRAM = str(Path(os.environ["JOINTPHOT"]).resolve())
SAMPLES = Path("data-samples").resolve()
PRF = str(SAMPLES / "prf")
os.environ["JOINTPHOT_OFFLINE"] = "1"


def require(condition, message):
    if not condition:
        sys.exit(f"FAILED: {message}")


def wait_for(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        require(time.monotonic() < deadline, f"waited {seconds} s for {what}")
        time.sleep(0.1)


def make_inputs(folder, count, rows=300):
    """Writes pixel files that all differ: each is another stretch of the sample's cadences."""
    folder.mkdir(parents=True)
    with fits.open(SAMPLES / "simulated_tp.fits", memmap=False) as hdus:
        table = hdus[1].data
        for i in range(count):
            start = i % (len(table) - rows)
            hdus[1].data = table[start:start + rows]
            hdus.writeto(folder / f"star{i:04d}_tp.fits", checksum=True)


def jointphot(*arguments, expect=0, **options):
    done = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True, **options)
    require(done.returncode == expect, f"{arguments} gave status {done.returncode}, not {expect}:\n{done.stderr}{done.stdout}")
    require("   at " not in done.stderr, f"a stack trace:\n{done.stderr}")
    return done


def results(folder):
    """Every file of an output folder by its path there, with its bytes.

    Logs are left out. The records and the index, which hold files' times and the folder's name, are only named.
    """
    files = {path.relative_to(folder): path for path in folder.rglob("*") if path.is_file()}
    return {str(name): b"" if name.parts[0] in (".jointphot", "index.html") else path.read_bytes() for name, path in files.items() if name.parts[0] != "logs"}


def require_same(folder, expected, what):
    found = results(folder)
    differing = sorted(name for name in found.keys() | expected.keys() if found.get(name) != expected.get(name))
    require(not differing, f"{what}: these differ from the undisturbed run's: {differing[:10]}")


def summary(folder):
    with open(folder / "summary.csv", newline="") as table:
        return list(csv.DictReader(table))
