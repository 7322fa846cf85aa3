import pickle
import sys

import numpy as np
import pytest
from astropy import units as u
from astropy.io import fits
from astropy.table import vstack

import jointphot


@pytest.fixture(scope="module")
def with_gaps(pixels, prf, tmp_path_factory):
    """A stored result whose reference is normalised and lacks two days, as QLP's can, and whose pixels lack another half."""
    folder = tmp_path_factory.mktemp("gaps")
    with fits.open(pixels.with_name("simulated_lc.fits")) as hdus:
        for name in {"SAP_FLUX", "PDCSAP_FLUX"} & set(hdus[1].columns.names):
            hdus[1].data[name] /= np.nanmedian(hdus[1].data[name])
            hdus[1].data[name][300:600] = np.nan
        hdus.writeto(folder / "gaps_lc.fits", checksum=True)
    with fits.open(pixels) as hdus:
        hdus[1].data["FLUX"][1000:1072] = np.nan
        hdus.writeto(folder / "gaps_tp.fits", checksum=True)
    jointphot.measure(folder / "gaps_tp.fits", prf=prf).write(folder / "result.fits")
    return folder / "result.fits"


@pytest.fixture(scope="module")
def joined(sectors):
    only, = jointphot.measure_batch(sectors, prf=sectors / "prf").joined()
    return only


def test_the_default_is_the_corrected_curve_labelled_as_ours(lk, result, hdus):
    curve = result.to_lightkurve()

    assert isinstance(curve, lk.TessLightCurve)
    assert curve.colnames[:3] == ["time", "flux", "flux_err"]
    assert {"quality", "cadenceno", "bkg", "fit_flags", "joint_flux"} <= set(curve.colnames)
    labels = dict(AUTHOR="jointphot", FLUX_ORIGIN="corr_flux", SECTOR=13, TARGETID=99000000001, LABEL="TIC 99000000001")
    assert {key: curve.meta[key] for key in labels} == labels
    assert [curve.time.format, curve.time.scale] == ["btjd", "tdb"]
    np.testing.assert_allclose(curve.time.value, hdus[1].data["TIME"], rtol=0, atol=1e-9)
    np.testing.assert_array_equal(curve["flux"], result.light_curve["CORR_FLUX"])
    np.testing.assert_array_equal(curve["flux_err"], result.light_curve["CORR_FLUX_ERR"])


def test_centroids_are_on_the_ccd(lk, result, hdus):
    curve = result.to_lightkurve()

    # The simulator put the star at (5.21, 4.87) on the stamp.
    assert np.median(curve["centroid_col"].to_value(u.pix)) == pytest.approx(hdus[1].header["1CRV5P"] + 5.21, abs=0.05)
    assert np.median(curve["centroid_row"].to_value(u.pix)) == pytest.approx(hdus[1].header["2CRV5P"] + 4.87, abs=0.05)


@pytest.mark.parametrize("name, column, error", [
    ("joint", "FLUX", "FLUX_ERR"),
    ("fitted", "FLUX", "FLUX_ERR"),
    ("FLUX", "FLUX", "FLUX_ERR"),
    ("aperture", "AP_FLUX", "AP_FLUX_ERR"),
    ("ap_flux", "AP_FLUX", "AP_FLUX_ERR"),
    ("corr_flat_flux", "CORR_FLAT_FLUX", "CORR_FLAT_FLUX_ERR"),
    ("sap", "REF_SAP_FLUX", None),
])
def test_any_other_curve_is_had_by_name(lk, result, name, column, error):
    curve = result.to_lightkurve(name)

    np.testing.assert_array_equal(curve["flux"], result.light_curve[column])
    np.testing.assert_array_equal(curve["flux_err"].value, result.light_curve[error].value if error else np.nan)
    assert curve.meta["AUTHOR"] == ("simulated" if name == "sap" else "jointphot")
    assert curve.meta.get("NORMALIZED", False) == ("flat" in name)


def test_an_unknown_curve_is_refused_with_the_choices(lk, result):
    with pytest.raises(ValueError, match="ap_flux"):
        result.to_lightkurve("kspsap")


def test_changing_the_curve_leaves_the_result(lk, result):
    curve = result.to_lightkurve()
    curve["flux"][:] = 0 * curve["flux"].unit

    assert np.all(result.light_curve["CORR_FLUX"].value > 0)
    assert np.all(curve["corr_flux"].value > 0)


def test_it_bins_across_long_runs_of_nan(lk, with_gaps):
    curve = jointphot.read(with_gaps).to_lightkurve()

    binned = curve.bin(0.1)

    assert curve["ref_sap_flux"].unit == u.one
    assert np.isnan(binned["ref_sap_flux"][25])
    assert u.isclose(binned["flux"][0], np.mean(curve["flux"][:15]))


def test_the_file_itself_bins_once_lightkurve_has_read_it(lk, with_gaps):
    curve = lk.read(str(with_gaps))

    assert u.isclose(curve.bin(0.1)["flux"][0], np.mean(curve["flux"][:15]))
    assert curve.meta["PIPELINE"] == "jointphot"
    assert curve.meta["FRAMETIM"] * curve.meta["NUM_FRM"] == 600


def test_a_result_compared_with_qlp_bins(lk, mission_data, quiet, tmp_path):
    cutout = mission_data / "cutouts/tess-s0008-3-4_tic92475268_8x8_astrocut.fits"
    result = jointphot.measure(cutout, prf=mission_data / "prf", reference=mission_data / "lightcurves/qlp_s0008_tic92475268_lc.fits.gz")
    result.write(tmp_path / "result.fits")

    for curve in (result.to_lightkurve(), result.to_lightkurve("kspsap"), lk.read(str(tmp_path / "result.fits"))):
        assert np.isfinite(curve.bin(0.25)["flux"].value).sum() > 50


def test_spocs_curve_is_spocs_and_stacks_with_another_references(lk, mission_data, quiet, with_gaps):
    result = jointphot.measure(mission_data / "spoc/tic25155310_s01_2min_5cad_tp.fits.gz", prf="gaussian", model="isolated")

    theirs = result.to_lightkurve("pdcsap")

    assert [theirs.meta["AUTHOR"], theirs["flux"].unit] == ["SPOC", u.electron / u.s]
    other = jointphot.read(with_gaps).to_lightkurve()
    assert len(vstack([result.to_lightkurve(), other], join_type="inner", metadata_conflicts="silent")) == len(theirs) + len(other)


def test_a_cutouts_times_are_the_stars(lk, mission_data, quiet):
    result = jointphot.measure(mission_data / "cutouts/tess-s0008-3-4_tic92475268_8x8_astrocut.fits", prf=mission_data / "prf")
    rows = result.light_curve[result.light_curve["FIT_FLAGS"] & 7 == 0]

    curve = result.to_lightkurve()

    assert np.abs(rows["TIME_STAR"] - rows["TIME"]).max() > 1 * u.s
    np.testing.assert_allclose(curve.time.value, rows["TIME_STAR"].value, rtol=0, atol=1e-9)
    np.testing.assert_allclose(curve.time.value - curve["timecorr"].value, rows["TIME"].value - rows["TIMECORR"].value, rtol=0, atol=1e-8)


def test_times_that_are_not_the_stars_are_warned_of(lk, with_gaps):
    result = jointphot.read(with_gaps)
    result.light_curve.meta["TIMETARG"] = False
    result.light_curve["TIME_STAR"] *= np.nan

    with pytest.warns(jointphot.JointphotWarning, match="not all barycentred"):
        result.to_lightkurve()


def test_a_file_of_the_first_release_gives_its_flux_and_says_so(lk, repository):
    result = jointphot.Result(repository / "tests/Pipeline.Host.Tests/State/format-1/lightcurves/simulated_jointphot_lc.fits")

    with pytest.warns(jointphot.JointphotWarning, match="flux as fitted"):
        curve = result.to_lightkurve()

    assert curve.meta["FLUX_ORIGIN"] == "joint_flux"
    assert result.warning_codes == (["uncoded"] if result.warnings else [])
    assert len(curve.bin(0.1)) > 0


def test_a_cutouts_gaps_are_filled(lk, cutout, prf, quiet):
    curve = jointphot.measure(lk.TessTargetPixelFile(cutout), prf=prf).to_lightkurve()

    filled = curve.fill_gaps()

    np.testing.assert_allclose(np.diff(filled.time.value) * 86400, 600, atol=1)
    np.testing.assert_array_equal(filled.flux[filled.quality < 65536], curve.flux)


def test_a_missions_cadence_numbers_are_kept(lk, result, hdus):
    np.testing.assert_array_equal(result.to_lightkurve()["cadenceno"], hdus[1].data["CADENCENO"])


def test_a_joined_curve_goes_into_a_collection(lk, joined, result):
    curve = joined.to_lightkurve()
    collection = lk.LightCurveCollection([pickle.loads(pickle.dumps(curve)), result.to_lightkurve(), curve[curve["sector"] == 14]])

    np.testing.assert_array_equal(collection.sector, [np.nan, 13, 14])
    assert len(collection[[True, False, True]].stitch()) == len(collection[0]) + len(collection[2])
    np.testing.assert_allclose(np.diff(curve.fill_gaps().time.value) * 86400, 600, atol=1)


@pytest.mark.parametrize("name", ["corr_flat_flux", "detrended", "flat_flux"])
def test_a_joined_curve_is_had_detrended_by_the_same_names(lk, joined, name):
    curve = joined.to_lightkurve(name)

    np.testing.assert_array_equal(curve["flux"], joined.light_curve["FLAT_FLUX"])
    np.testing.assert_array_equal(curve["flux_err"], joined.light_curve["FLAT_FLUX_ERR"])


def test_a_joined_curve_is_normalised_and_has_its_sectors(lk, joined):
    curve = joined.to_lightkurve()

    assert curve.meta["NORMALIZED"]
    assert np.median(curve["flux"].value) == pytest.approx(1, abs=1e-3)
    assert len(set(curve["sector"])) == 2
    assert len(curve.bin(0.5)) > 0
    np.testing.assert_array_equal(joined.to_lightkurve("joint")["flux"], joined.light_curve["UNCORR_FLUX"])


def test_without_lightkurve_it_says_what_to_install(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "lightkurve", None)

    with pytest.raises(ImportError, match="pip install lightkurve"):
        result.to_lightkurve()
