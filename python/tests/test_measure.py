import gc
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
import tempfile

import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import SkyCoord
from astropy.table import QTable, Table

import jointphot
from jointphot import JointphotError, JointphotWarning, _program


def test_a_path_gives_the_simulated_stars_flux(result):
    # The simulated star has T = 10.5.
    assert u.isclose(np.nanmedian(result.light_curve["CORR_FLUX"]), 9462 * u.electron / u.s, rtol=0.01)


def test_the_result_is_the_commands(pixels, prf, tmp_path):
    flags = ["--prf", prf, "--mask-transit", "2.9,1655.45,0.12", "--no-correction", "--reference", "none"]
    subprocess.run([_program.locate(), "run", pixels, "--out", tmp_path, *flags], check=True, capture_output=True)

    jointphot.measure(pixels, prf=prf, mask_transit=(2.9, 1655.45, 0.12), correction=False, reference=False).write(tmp_path / "ours.fits")

    assert (tmp_path / "ours.fits").read_bytes() == (tmp_path / "lightcurves/simulated_jointphot_lc.fits").read_bytes()


def test_warnings_are_raised_at_the_callers_line_also_when_up_to_date(pixels, prf, tmp_path):
    for _ in range(2):
        with pytest.warns(JointphotWarning) as caught:
            result = jointphot.measure(pixels, prf=prf, out=tmp_path, mask_transit=(2.9, 1655.45, 2))

        assert result.warnings
        assert [str(warning.message) for warning in caught] == [f"simulated: {text}" for text in result.warnings]
        assert [warning.message.code for warning in caught] == list(result.tables["WARNINGS"]["CODE"])
        assert "mask_doubtful" in result.warning_codes
        assert {warning.filename for warning in caught} == {__file__}


def test_a_warning_about_the_run_is_raised(pixels, prf, tmp_path):
    with pytest.warns(JointphotWarning, match="No light curve of --reference"):
        jointphot.measure(pixels, prf=prf, reference=tmp_path)


def test_a_refused_file_raises_with_its_message_and_kind(pixels, prf, tmp_path):
    (tmp_path / "cut_tp.fits").write_bytes(pixels.read_bytes()[:100_000])

    with pytest.raises(JointphotError, match="cut_tp.fits") as refusal:
        jointphot.measure(tmp_path / "cut_tp.fits", prf=prf)

    assert refusal.value.kind == "truncated"


@pytest.mark.parametrize("options, message", [(dict(model="psf"), "scene or isolated"), (dict(modle="scene"), "--model"), (dict(prf="nowhere"), "nowhere")])
def test_a_refused_option_raises_with_its_message(pixels, options, message):
    with pytest.raises(JointphotError, match=message):
        jointphot.measure(pixels, **options)


def test_what_is_not_one_star_is_refused(pixels):
    for source in ([25155310, 2002], pixels.parent):
        with pytest.raises(JointphotError, match="measure_batch"):
            jointphot.measure(source)
    with pytest.raises(JointphotError, match="Name a star"):
        jointphot.measure(sector=8)
    with pytest.raises(JointphotError, match="empty"):
        jointphot.measure_batch([], sector=8)
    with pytest.raises(JointphotError, match="missing_tp.fits"):
        jointphot.measure("missing_tp.fits")
    with pytest.raises(TypeError, match="float"):
        jointphot.measure(3.5)


@pytest.mark.parametrize("name", ["-dash_tp.fits", "@at_tp.fits", "two words é_tp.fits"])
def test_any_file_name_will_do(pixels, prf, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    shutil.copy(pixels, name)

    assert jointphot.measure(name, prf=prf).header["INPUT"] == name


def test_nothing_is_left_on_disk(pixels, prf, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    result = jointphot.measure(pixels, prf=prf)
    result.to_html()
    gc.collect()

    assert not list(tmp_path.iterdir())


def test_ctrl_c_stops_the_program_and_leaves_nothing(pixels, prf, tmp_path):
    stars, temporary = tmp_path / "stars", tmp_path / "tmp"
    stars.mkdir()
    temporary.mkdir()
    for number in range(40):
        (stars / f"{number}_tp.fits").write_bytes(pixels.read_bytes())
    script = f"import jointphot._progress as p, jointphot; p.QUIET_START = 0; jointphot.measure_batch({str(stars)!r}, prf={str(prf)!r}, jobs=1)"

    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True, env={**os.environ, "TMPDIR": str(temporary)}) as python:
        assert python.stderr.readline() == "jointphot: 1/40\n"
        python.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in python.stderr.read()

    assert not list(temporary.iterdir())


def catalogues(path):
    """As astropy reads it; as astroquery gives it, with text as objects; with a SkyCoord; in radians; and from pandas, indexed by TIC number."""
    table = Table.read(path)
    tic, ra, dec = table.colnames[:3]
    yield table
    yield Table({**table.columns, tic: np.array([str(number) for number in table[tic]], dtype=object), "disposition": [None] * len(table)})
    rest = {name: table[name] for name in table.colnames if name not in (ra, dec)}
    yield QTable({**rest, "place": SkyCoord(table[ra], table[dec], unit="deg")})
    yield QTable({**rest, ra: np.radians(table[ra].value) * u.rad, dec: np.radians(table[dec].value) * u.rad})
    if importlib.util.find_spec("pandas"):
        yield table.to_pandas().set_index(tic)


def test_a_catalogue_in_memory_gives_what_its_file_does(pixels, prf):
    path = pixels.with_name("simulated_stars.csv")
    expected = jointphot.measure(pixels, prf=prf, catalog=path).stars

    for catalog in catalogues(path):
        stars = jointphot.measure(pixels, prf=prf, catalog=catalog).stars

        assert list(stars["NAME"]) == list(expected["NAME"])
        assert u.allclose(stars["FLUX"], expected["FLUX"], rtol=1e-5)


def test_several_sectors_of_one_star_are_joined(sectors):
    joined = jointphot.measure(sectors / "*_tp.fits", prf=sectors / "prf", report=True)

    assert joined.is_joined
    assert len(set(joined.light_curve["SECTOR"])) == 2


def test_importing_needs_no_lightkurve_and_the_command_no_astropy():
    script = "import sys, jointphot; assert 'astropy' not in sys.modules; jointphot.measure; assert 'lightkurve' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_version_is_the_programs(result):
    assert result.header["PROCVER"].partition("+")[0] == jointphot.__version__
