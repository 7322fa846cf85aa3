import numpy as np
import pytest

import jointphot

STRAY_LIGHT = 2048
MOMENTUM_DUMP = 32


def fitted(result):
    return np.isfinite(result.light_curve["FLUX"].value)


def test_a_pixel_file_gives_what_its_path_does_and_is_left_as_it_was(lk, pixels, prf, result):
    tpf = lk.TessTargetPixelFile(str(pixels))
    before = [hdu.header.tostring() for hdu in tpf.hdu]

    ours = jointphot.measure(tpf, prf=prf, neighbours=True)

    np.testing.assert_array_equal(ours.light_curve["FLUX"], result.light_curve["FLUX"])
    assert ours.name == "simulated"
    assert [hdu.header.tostring() for hdu in tpf.hdu] == before


def test_a_slice_is_measured_alone(lk, hdus, prf):
    ours = jointphot.measure(lk.TessTargetPixelFile(hdus)[100:700], prf=prf)

    np.testing.assert_array_equal(ours.light_curve["TIME"].value, hdus[1].data["TIME"][100:700])


def test_a_crop_that_is_not_square_keeps_its_shape(lk, hdus, prf, quiet):
    crop = lk.TessTargetPixelFile(hdus).cutout(size=(10, 8))

    ours = jointphot.measure(crop, prf=prf)

    np.testing.assert_allclose(ours.images["MEDIAN"].value, np.median(crop.hdu[1].data["FLUX"], axis=0) + ours.header["MEDBKG"], rtol=0.1)


def test_a_crop_of_a_cutout_is_measured_and_so_is_its_parent(lk, cutout, prf, result, quiet):
    parent = lk.TessTargetPixelFile(cutout)
    crop = parent.cutout(size=8)

    for pixels, shape in ((crop, (8, 8)), (parent, (11, 11)), (crop[:500], (8, 8))):
        ours = jointphot.measure(pixels, prf=prf)

        assert ours.images["MEDIAN"].shape == shape
        assert ours.header["MEDFLUX"] == pytest.approx(result.header["MEDFLUX"], rel=0.02)


def test_a_crop_of_a_real_cutout_gives_the_same_star(lk, mission_data, quiet):
    path = mission_data / "cutouts/tess-s0008-3-4_tic92475268_8x8_astrocut.fits"

    whole, crop = (jointphot.measure(pixels, prf=mission_data / "prf") for pixels in (path, lk.TessTargetPixelFile(str(path)).cutout(size=6)))

    assert crop.header["MEDFLUX"] == pytest.approx(whole.header["MEDFLUX"], rel=0.04)


def test_a_collection_of_one_stars_sectors_is_joined(lk, sectors):
    files = sorted(sectors.glob("*_tp.fits"))

    for several in (lk.TargetPixelFileCollection([lk.TessTargetPixelFile(str(file)) for file in files]), files):
        assert len(set(jointphot.measure(several, prf=sectors / "prf").light_curve["SECTOR"])) == 2


def test_an_aperture_mask_chooses_the_pixels_that_are_summed(pixels, prf, hdus):
    mask = np.zeros((11, 11), bool)
    mask[4:6, 4:8] = True

    ours = jointphot.measure(pixels, prf=prf, aperture=mask)

    np.testing.assert_array_equal(ours.images["APERTURE"] & 2 > 0, mask)
    total = (hdus[1].data["FLUX"][0] + hdus[1].data["FLUX_BKG"][0])[mask].sum()
    assert (ours.light_curve["AP_FLUX"][0] + mask.sum() * ours.light_curve["AP_BKG"][0]).value == pytest.approx(total, rel=1e-5)
    assert "APMASK" in ours.to_html()
    for wrong, message in ((mask[:9], "has 9 rows of 11"), (hdus[2].data, "True and False"), (mask & False, "a pixel or more")):
        with pytest.raises(jointphot.JointphotError, match=message):
            jointphot.measure(pixels, prf=prf, aperture=wrong)


def test_edited_pixels_are_used_and_their_old_checksum_is_no_damage(lk, hdus, prf, result, quiet):
    assert "CHECKSUM" in hdus[1].header

    ours = jointphot.measure(lk.TessTargetPixelFile(hdus) + 50, prf=prf)

    assert ours.header["MEDBKG"] - result.header["MEDBKG"] == pytest.approx(50, abs=1)


@pytest.mark.parametrize("bitmask, left_out", [("none", []), ("default", [10]), ("hard", [10, 20]), (STRAY_LIGHT, [20])])
def test_its_quality_bitmask_is_followed(lk, hdus, prf, bitmask, left_out):
    hdus[1].data["QUALITY"][[10, 20]] = MOMENTUM_DUMP, STRAY_LIGHT

    ours = jointphot.measure(lk.TessTargetPixelFile(hdus, quality_bitmask=bitmask), prf=prf)

    assert list(np.flatnonzero(~fitted(ours))) == left_out


def test_cadences_hidden_by_hand_are_left_out(lk, hdus, prf):
    tpf = lk.TessTargetPixelFile(hdus)
    tpf.quality_mask[30:40] = False

    with pytest.warns(jointphot.JointphotWarning, match="quality_bitmask='none'"):
        ours = jointphot.measure(tpf, prf=prf, quality="none")

    np.testing.assert_array_equal(fitted(ours), tpf.quality_mask)
    assert len(ours.to_lightkurve()) == tpf.quality_mask.sum()
    assert np.isfinite(tpf.hdu[1].data["FLUX"][30:40]).all()


def test_a_rerun_finds_it_up_to_date(hdus, prf, tmp_path):
    first, second = (jointphot.measure_batch([hdus], prf=prf, out=tmp_path).summary for _ in range(2))

    assert [first["unchanged"][0], second["unchanged"][0]] == [False, True]


@pytest.mark.parametrize("name", ["spoc/tic25155310_s01_2min_5cad_tp.fits.gz", "odd/tess-s0018-2-4_11x10_lightkurve-asteroid-test.fits"])
def test_mission_files_give_what_their_paths_do(lk, mission_data, quiet, name):
    options = dict(prf="gaussian", model="isolated", reference=False)
    from_disk = jointphot.measure(mission_data / name, **options)

    in_memory = jointphot.measure(lk.TessTargetPixelFile(str(mission_data / name)), **options)

    np.testing.assert_array_equal(in_memory.light_curve["FLUX"], from_disk.light_curve["FLUX"])
    assert in_memory.warnings == [text for text in from_disk.warnings if "checksum" not in text]
