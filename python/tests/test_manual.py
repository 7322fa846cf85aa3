"""The manual's Python examples run in order, offline. The archive's cache holds the simulated sample in place of the real star."""
import re
import shutil

import pytest

import jointphot

TIC = 25155310


@pytest.fixture
def workspace(repository, hdus, prf, tmp_path, monkeypatch):
    products = tmp_path / "cache/products/s0013"
    products.mkdir(parents=True)
    hdus[0].header.update(TICID=TIC, OBJECT=f"TIC {TIC}")
    hdus.writeto(products / f"tess2019169103026-s0013-{TIC:016d}-0146-s_tp.fits", checksum=True)
    shutil.copytree(prf, tmp_path / "cache/prf")
    shutil.copytree(repository / "data-samples", tmp_path / "data-samples")
    monkeypatch.setenv("JOINTPHOT_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


def test_the_examples_run(lk, repository, workspace, quiet, capsys):
    names = {}
    for example in re.findall(r"^```python\n(.*?)^```", (repository / "docs/python.md").read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL):
        exec(example, names)

    assert names["one_sector"].header["TICID"] == TIC
    assert len(names["first_days"].light_curve) == 800
    assert names["masked"].header["MDUR1"] == pytest.approx(2.9 / 24)
    assert len(names["curves"]) == 1
    assert capsys.readouterr().out == "wrong_product\n"


def test_a_star_is_named_by_number_in_any_usual_way(workspace, quiet):
    assert jointphot.measure(f"TIC {TIC}", sector=13).header["TICID"] == TIC
    assert jointphot.measure(tic=TIC).header["SECTOR"] == 13

    batch = jointphot.measure_batch([TIC, 1234567], sector=13)
    assert [len(batch), len(batch.failures)] == [1, 1]

    with pytest.raises(jointphot.JointphotError, match="1234567"):
        jointphot.measure(1234567, sector=13)
