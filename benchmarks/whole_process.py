#!/usr/bin/python3
"""Times whole runs against the numpy peer, and against merely reading the same files.

    whole_process.py --command PATH/jointphot [--files DIR] [--repeats 7]

Without --files it makes 40 full-length 2-minute pixel files (1.9 GB) in a temporary folder. JOINTPHOT_TEST_DATA names
the folder of mission data. The contenders take turns, so a busy spell slows them all; the medians are reported.
"""
import argparse
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PEER = Path(__file__).resolve().parent / "peer"
JOBS = 2


def contenders(command, files, out):
    common = [files, "--prf", Path(os.environ["JOINTPHOT_TEST_DATA"]) / "prf", "--out", out, "--jobs", str(JOBS)]
    ours = [*shlex.split(command), "run", *common]
    return {
        "numpy peer": [sys.executable, "-B", PEER / "numpy_peer.py", "run", *common],
        "scene": [*ours, "--no-report"],
        "isolated": [*ours, "--no-report", "--model", "isolated"],
        "scene, with pages": ours,
        "reading alone": ["sh", "-c", f'find "$0" -name "*.fits" -print0 | xargs -0 -n 5 -P {JOBS} cat', files],
    }


def measure(arguments):
    """Wall seconds, CPU seconds with children's, and the largest process's peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {shlex.join(map(str, arguments))}")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--command", required=True)
    parser.add_argument("--files", type=Path)
    parser.add_argument("--repeats", type=int, default=7)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        files, out = options.files or Path(folder, "files"), Path(folder, "out")
        if not options.files:
            subprocess.run([sys.executable, "-B", PEER / "long_files.py", files, "40"], check=True)
        runs = {}
        for _ in range(options.repeats + 1):  # The first round warms the file cache, and is dropped.
            for name, arguments in contenders(options.command, files, out).items():
                shutil.rmtree(out, ignore_errors=True)
                runs.setdefault(name, []).append(measure(arguments))
    medians = {name: [statistics.median(column) for column in zip(*rows[1:])] for name, rows in runs.items()}
    print(f"{'':20}{'wall, s':>9}{'CPU, s':>9}{'peak, MB':>10}{'times the peer':>16}")
    for name, (wall, cpu, peak) in medians.items():
        print(f"{name:20}{wall:9.2f}{cpu:9.2f}{peak:10.0f}{medians['numpy peer'][0] / wall:16.1f}")


if __name__ == "__main__":
    main()
