import gc
import io
import json
import multiprocessing
import os
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest
from astropy.coordinates import SkyCoord
from astropy.io import fits
from astropy.table import Table

import jointphot
from jointphot import JointphotError, JointphotWarning, _progress


@pytest.fixture(scope="module")
def archive(tmp_path_factory, sectors):
    """A cache that has two sectors of TIC 30, and one each of TIC 10 and TIC 20, which is also known by a name."""
    cache = tmp_path_factory.mktemp("cache")
    first, second = sorted(sectors.glob("*_tp.fits"))
    for tic, file in ((30, first), (30, second), (10, first), (20, first)):
        with fits.open(file) as hdus:
            hdus[0].header.update(TICID=tic, OBJECT=f"TIC {tic}")
            sector = f"s{hdus[0].header['SECTOR']:04d}"
            (cache / "products" / sector).mkdir(parents=True, exist_ok=True)
            hdus.writeto(cache / "products" / sector / f"tess2019169103026-{sector}-{tic:016d}-0146-s_tp.fits", checksum=True)
    (cache / "stars").mkdir()
    (cache / "stars/star-wasp-1-afe626c9.json").write_text(json.dumps(dict(tic=20, ra=290, dec=-62, tmag=10.5, canonical="WASP-12")))
    return dict(cache=cache, prf=sectors / "prf", catalog=False, reference=False, report=False)


def tics(results):
    return [result and result.header["TICID"] for result in results]


def test_a_batch_goes_on_past_a_failure(pixels, prf, tmp_path):
    broken = tmp_path / "broken_tp.fits"
    broken.write_text("not FITS")

    with pytest.warns(JointphotWarning, match="broken failed.*by_input"):
        batch = jointphot.measure_batch([broken, pixels], prf=prf)

    assert [result.name for result in batch] == ["simulated"]
    assert batch["simulated"].header == batch[-1].header == batch[:1][0].header
    assert list(batch.failures) == [str(broken)]
    assert list(zip(batch.summary["target"], batch.summary["flux"].mask)) == [("broken", True), ("simulated", False)]
    assert tics(batch.by_input()) == [None, 99000000001]
    assert batch.joined() == []


def test_the_warnings_of_many_targets_are_counted_by_kind(pixels, prf, monkeypatch):
    monkeypatch.setattr("jointphot._measure.MOST_WARNED_OF", 0)

    with pytest.warns(JointphotWarning) as caught:
        jointphot.measure_batch([pixels], prf=prf, report=False, mask_transit=(2.9, 1655.45, 2))

    assert "mask_doubtful (1)" in str(caught[-1].message)


def test_files_keep_their_order_however_they_are_given(pixels, prf, hdus, tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "real")
    for name in ("z_tp.fits", "real/a_tp.fits", "m_tp.fits"):
        shutil.copy(pixels, tmp_path / name)
    sources = [tmp_path / "z_tp.fits", hdus, tmp_path / "m*.fits", tmp_path / "link/a_tp.fits", tmp_path / "z_tp.fits"]

    batch = jointphot.measure_batch(sources, prf=prf, report=False)

    assert [result.name for result in batch] == [result.name for result in batch.by_input()] == ["z", "simulated", "m", "a", "z"]


def test_stars_keep_their_order_and_are_found_by_number(archive, quiet, capsys):
    batch = jointphot.measure_batch(["TIC 20", 99, 30, 10.0, 30], **archive)

    assert "by_input()" in capsys.readouterr().err
    assert tics(batch) == [20, 30, 30, 10]
    assert tics(batch.by_input()) == [20, None, 30, 10, 30]
    assert batch.star(30).is_joined
    assert tics([batch.star(10), batch["TIC 20"], batch["30"]]) == [10, 20, 30]
    with pytest.raises(KeyError, match="99"):
        batch.star(99)
    with pytest.raises(IndexError, match=r"batch.star\(20\)"):
        batch[20]


def test_a_name_shows_its_star_and_a_mismatch_is_doubted(archive, capsys):
    with pytest.warns(JointphotWarning, match="answered WASP-1 with WASP-12"):
        batch = jointphot.measure_batch(target=["WASP-1", "TIC 10"], **archive)

    assert "WASP-1 is TIC 20, of TESS magnitude 10.5, at 290.00000,-62.00000. The resolver calls it WASP-12." in capsys.readouterr().err
    assert tics([*batch.by_input(), batch["WASP-1"]]) == [20, 10, 20]


def test_a_table_of_targets_is_paired_row_by_row(archive, quiet):
    assert tics(jointphot.measure_batch(targets=Table({"TIC ID": [20, 99, 10, 20]}), **archive).by_input()) == [20, None, 10, 20]


def test_a_fields_stars_come_in_the_order_asked_for(repository, prf, tmp_path, quiet):
    samples = repository / "data-samples"
    field = dict(sources=samples / "simulated_field.tpf", prf=prf, catalog=samples / "simulated_field_stars.csv", out=tmp_path, report=False)

    assert tics(jointphot.measure_batch(**field, stars=[99000000003, 5, 99000000001.0]).by_input()) == [99000000003, None, 99000000001]
    assert tics(jointphot.measure_batch(**field, stars=SkyCoord(290, -62, unit="deg"))) == [99000000001]
    assert sorted(tics(jointphot.measure_batch(**field, all_stars=12))) == [99000000001, 99000000002]


def test_a_star_is_found_in_a_folder_of_compact_light_curves(lk, archive, tmp_path):
    jointphot.measure_batch([30, 10], **archive, compact=True, out=tmp_path)

    alone = jointphot.find(tmp_path, "TIC 10")
    alone.write(tmp_path / "plain.fits")

    assert jointphot.find(tmp_path, 30).is_joined
    assert len(alone.to_lightkurve().fill_gaps()) > len(alone.light_curve)
    assert "TIC 10" in alone.to_html()
    assert (tmp_path / "plain.fits").read_bytes().startswith(b"SIMPLE")
    with pytest.raises(JointphotError, match="no result for TIC 20"):
        jointphot.find(tmp_path, 20)


def test_inputs_that_cannot_be_paired_with_results_are_refused(archive, tmp_path):
    (tmp_path / "list.txt").write_text("20\n10\n")
    listed = jointphot.measure_batch(targets=tmp_path / "list.txt", **archive)
    folder = jointphot.measure_batch([archive["cache"] / "products"], prf=archive["prf"], report=False)

    assert tics(listed) == [20, 10]
    for batch in (listed, folder):
        with pytest.raises(JointphotError, match="batch"):
            list(batch.by_input())


def test_a_batch_from_another_process_has_its_own_files(sectors):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        batch = pool.submit(jointphot.measure_batch, sectors, prf=sectors / "prf").result()
    folder = batch.folder

    assert [len(list(batch)), len(batch.joined())] == [2, 1]
    del batch
    gc.collect()
    assert not folder.exists()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_process_does_not_delete_its_parents_batch(pixels, prf):
    held = [jointphot.measure_batch([pixels], prf=prf, report=False)]

    child = multiprocessing.get_context("fork").Process(target=held.clear)
    child.start()
    child.join()

    assert held[0][0].name == "simulated"


def test_progress_is_one_line_on_a_terminal_and_is_wiped(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(_progress, "QUIET_START", 0)
    display = _progress.Progress(Path("out"))

    for line in ("9/200, 3.0/s, 64 s left", "warning: odd", "[1/1] star", "[10/20] star", f"note: see {Path('out/joined.csv')}"):
        display.show(line)
    display.clear()

    assert [text.strip() for text in terminal.getvalue().split("\r")] == ["", "jointphot: 9/200, 3.0/s, 64 s left", "jointphot: 10/20", "", ""]


def test_progress_can_be_turned_off(sectors, monkeypatch, capsys):
    monkeypatch.setattr(_progress, "QUIET_START", 0)

    jointphot.measure_batch(sectors, prf=sectors / "prf", progress=False)

    assert capsys.readouterr().err == ""
