"""The manual's tasks run as they are written, and find what was simulated."""
import re
import shutil
import subprocess

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table
from astropy.timeseries import LombScargle

import jointphot
from jointphot import _program


@pytest.fixture
def task(lk, repository, tmp_path, monkeypatch, quiet):
    """Runs a page's commands or its Python, in a folder that has the sample, and returns its variables."""
    shutil.copytree(repository / "data-samples", tmp_path / "data-samples")
    monkeypatch.chdir(tmp_path)

    def run(page, language="python"):
        names = {}
        text = (repository / f"docs/tasks/{page}.md").read_text(encoding="utf-8")
        for example in re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
            if language == "sh":
                subprocess.run([_program.locate(), *example.split()[1:]], check=True, capture_output=True)
            else:
                exec(example, names)
        return names
    return run


def test_a_rotation_period_is_that_of_the_stars_own_pixel(task):
    found = task("rotation")

    stars = Table.read("data-samples/simulated_field_stars.csv")
    star, = stars[stars["ID"] == 99000000016]
    rows = fits.getdata("data-samples/simulated_field.tpf", 1)
    pixel = rows["FLUX"][:, round(star["y"]), round(star["x"])]
    frequencies = np.linspace(0.25, 2.5, 5000)
    power = LombScargle(rows["TIME"], pixel - np.polyval(np.polyfit(rows["TIME"], pixel, 1), rows["TIME"])).power(frequencies)
    assert found["period"] == pytest.approx(1 / frequencies[power.argmax()], rel=0.03)
    assert found["is_its_own"]


def test_a_transit_is_found_on_the_target_with_its_depth(task):
    found = task("transit")

    assert (found["period"], found["epoch"]) == pytest.approx((2.9, 1655.45), abs=0.01)
    assert (found["host"], found["on_target"]) == ("target", True)
    assert abs(found["depth"] - 0.005) < 3 * found["depth_err"] < 0.001


def test_a_slow_variable_keeps_its_rise_across_sectors(task, tmp_path):
    task("slow-variable", "sh")
    rise = 30  # e-/s a day
    for path in (tmp_path / "out/slow").glob("*_tp.fits"):
        shares = jointphot.measure(path, prf="out/slow/prf").images["TARGET_PRF"].value
        with fits.open(path, memmap=False) as hdus:
            hdus[1].data["FLUX"] += rise * (hdus[1].data["TIME"] - 1654)[:, None, None] * shares
            hdus.writeto(path, overwrite=True, checksum=True)

    found = task("slow-variable")

    # The simulated star has 9462 e-/s. Each sector's level is to be right within its stated error, which is far smaller than the rise.
    for sector, error in zip(found["sectors"], found["level_errors"]):
        rows = sector.light_curve
        assert abs(np.median(rows["FLUX"].value - 9462 - rise * (rows["TIME"].value - 1654))) < 2 * error.value < rise * 27.4
    assert len(found["curve"]) == 3 * len(rows)
    assert 0 < np.abs(found["removed"]).max() < 0.03


def test_a_clusters_members_get_their_own_curves(task):
    found = task("cluster")

    assert list(found["curves"]) == list(found["members"]["ID"])
    for member in found["members"]:
        assert found["curves"][member["ID"]].meta["TARGETID"] == member["ID"]
    assert np.median(found["curves"][99000000003].flux.value) == pytest.approx(1644, rel=0.05)
    assert 99000000012 in found["variables"]["tic"]
    assert 99000000003 not in found["variables"]["tic"]


def test_a_second_night_has_nothing_new(task):
    first, second = task("nightly"), task("nightly")

    assert [first["new"], second["new"]] == [["simulated"], []]
    assert second["star"].header["TICID"] == 99000000001
