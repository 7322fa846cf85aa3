import base64
import gzip
import hashlib
import html
import pickle
import re

import pytest
from astropy import units as u
from astropy.io import fits

import jointphot
from jointphot import JointphotError


@pytest.fixture
def stored(result, tmp_path):
    result.write(tmp_path / "star.fits")
    return tmp_path / "star.fits"


def assert_stands_alone(frame):
    page = html.unescape(re.fullmatch(r'<iframe srcdoc="([^"]*)"[^>]*></iframe>', frame)[1])
    script = re.search(r"<script>(.*)</script>", page, re.DOTALL)[1]
    assert f"sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}" in html.unescape(page[:1000])
    assert "<script defer src" not in page
    assert 'href="../' not in page
    assert "TIC 99000000001" in page


def test_it_has_all_that_the_file_has_with_units(result, stored):
    with fits.open(stored) as hdus:
        assert {hdu.name for hdu in hdus[1:]} == result.tables.keys() | result.images.keys()
        assert result.light_curve.colnames == hdus["LIGHTCURVE"].columns.names

    rate = u.electron / u.s
    assert [result.light_curve[name].unit for name in ("TIME", "FLUX", "REF_SAP_FLUX", "FLAT_FLUX", "STAMP_X")] == [u.day, rate, u.one, u.one, u.pix]
    assert result.stars["FLUX"].unit == result.images["MEDIAN"].unit == rate
    assert {"joint", "corrected", "aperture"} <= set(result.scatter["CURVE"])


def test_read_gives_it_back_also_gzipped_or_pickled(result, stored):
    stored.with_suffix(".gz").write_bytes(gzip.compress(stored.read_bytes()))

    for again in (jointphot.read(stored), jointphot.read(str(stored.with_suffix(".gz"))), pickle.loads(pickle.dumps(result))):
        assert again.header == result.header
        assert (again.light_curve["FLUX"] == result.light_curve["FLUX"]).all()


def test_write_overwrites_only_if_asked(result, stored):
    with pytest.raises(FileExistsError):
        result.write(stored)
    result.write(stored, overwrite=True)


@pytest.mark.parametrize("damage", [
    lambda content: b"",
    lambda content: content[:50_000],
    lambda content: content[:-2880],
    lambda content: content[:50_000] + bytes([content[50_000] ^ 1]) + content[50_001:],
    lambda content: re.sub(rb"(JPFORMAT= +)1", rb"\g<1>2", content),
])
def test_a_damaged_or_newer_file_is_refused_by_name(stored, damage):
    stored.write_bytes(damage(stored.read_bytes()))

    with pytest.raises(JointphotError, match="star.fits"):
        jointphot.read(stored)


def test_another_product_is_refused(pixels):
    with pytest.raises(JointphotError, match="not a light curve made by jointphot"):
        jointphot.read(pixels)
    with pytest.raises(JointphotError, match="No such file"):
        jointphot.read(pixels.with_name("gone.fits"))


def test_a_notebook_gets_its_page(result):
    assert_stands_alone(result._repr_html_())


def test_a_joined_file_is_read_with_its_page(sectors, tmp_path):
    jointphot.measure_batch(sectors, prf=sectors / "prf", out=tmp_path)

    joined = jointphot.read(tmp_path / "joined/tic99000000001_jointphot_joined.fits")

    assert len(joined.tables["MEMBERS"]) == 2
    assert_stands_alone(joined._repr_html_())
    joined.write(tmp_path / "alone.fits")
    assert jointphot.read(tmp_path / "alone.fits")._repr_html_() is None
    with pytest.raises(JointphotError, match="one sector's result"):
        joined.stars
