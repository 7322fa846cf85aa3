"""A sparse cube of some of the real cutouts."""
import os
import subprocess
import sys
from pathlib import Path

DATA = Path(os.environ["JOINTPHOT_TEST_DATA"]).resolve()


def make_cube(folder: Path, count: int) -> tuple[list[Path], Path, list[str]]:
    """Gives the cutouts, the cube, and the options that measure their stars in it."""
    every = sorted((DATA / "cutouts").glob("*.fits"))
    cutouts = [every[i * len(every) // count] for i in range(count)]
    made = subprocess.run([sys.executable, "-B", "benchmarks/peer/cube.py", folder / "cube", *cutouts], check=True, capture_output=True, text=True)
    numbers = ",".join(path.name.split("_")[1].removeprefix("tic") for path in cutouts)
    return cutouts, Path(made.stdout.strip()), ["--catalog", str(DATA / "catalogs/ic2391_members_tic.ecsv"), "--stars", numbers]
