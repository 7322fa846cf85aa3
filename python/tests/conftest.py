"""The tests run the real program on the simulated sample, offline. They use lightkurve if it is installed, and else a stand-in."""
import importlib.util
import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from astropy.io import fits

import jointphot
from jointphot import _program

REPOSITORY = Path(__file__).resolve().parents[2]
HAS_LIGHTKURVE = importlib.util.find_spec("lightkurve") is not None
os.environ["JOINTPHOT_OFFLINE"] = "1"


def pytest_report_header():
    return "lightkurve: " + ("the real one" if HAS_LIGHTKURVE else "NOT installed; tests/stand_in.py takes its place")


@pytest.fixture(scope="session")
def lk():
    if not HAS_LIGHTKURVE:
        sys.modules["lightkurve"] = importlib.import_module("stand_in")
    return importlib.import_module("lightkurve")


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY


@pytest.fixture(scope="session")
def pixels():
    return REPOSITORY / "data-samples/simulated_tp.fits"


@pytest.fixture(scope="session")
def prf():
    return REPOSITORY / "data-samples/prf"


@pytest.fixture(scope="session")
def result(pixels, prf):
    return jointphot.measure(pixels, prf=prf, neighbours=True)


@pytest.fixture
def hdus(pixels):
    with fits.open(pixels, memmap=False) as opened:
        yield opened


@pytest.fixture
def cutout(hdus):
    """The sample with what TESScut's files have: no cadence numbers, a last column of text, and a cadence that lightkurve hides."""
    table = hdus[1]
    table.data["CADENCENO"] = 0
    table.data["QUALITY"][100:104] = 32
    frames = fits.Column("FFI_FILE", "38A", array=["none"] * len(table.data))
    return fits.HDUList([hdus[0], fits.BinTableHDU.from_columns([*table.columns, frames], table.header), hdus[2]])


@pytest.fixture(scope="session")
def sectors(tmp_path_factory):
    """A folder with two short sectors of one star."""
    folder = tmp_path_factory.mktemp("sectors")
    subprocess.run([_program.locate(), "simulate", "--out", folder, "--sectors", "2", "--days", "3"], check=True, capture_output=True)
    return folder


@pytest.fixture(scope="session")
def mission_data():
    folder = Path(os.environ.get("JOINTPHOT_TEST_DATA", "no folder"))
    if not (folder / "prf").is_dir():
        pytest.skip("JOINTPHOT_TEST_DATA names no folder of mission data")
    return folder


@pytest.fixture
def quiet():
    """For inputs whose warnings are not what is tested. Any other test fails on a warning of ours."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", jointphot.JointphotWarning)
        yield
