from pathlib import Path

import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import SkyCoord
from astropy.time import Time

from jointphot import JointphotError
from jointphot._flags import flags


@pytest.mark.parametrize("options, expected", [
    (dict(prf=Path("a b"), sector=np.int64(8), catalog=None), ["--prf=a b", "--sector=8"]),
    (dict(offline=True, neighbours=np.False_, no_report=True), ["--offline=true", "--neighbours=false", "--no-report=true"]),
    (dict(correction=False, reference=False), ["--no-correction=true", "--reference=none"]),
    (dict(tic=[25, 155]), ["--tic=25", "--tic=155"]),
    (dict(mask_transit=np.array([2.9, 1655.45, 0.12])), ["--mask-transit=2.9,1655.45,0.12"]),
    (dict(mask_transit=[(2.9, 1655, 0.1), "4,1656,0.2"]), ["--mask-transit=2.9,1655,0.1", "--mask-transit=4,1656,0.2"]),
    (dict(mask_transit=(3 * u.day, Time(2458655.5, format="jd", scale="tdb"), 3 * u.hour)), ["--mask-transit=3.0,2458655.5,0.125"]),
    (dict(windows=[(1654, 1659), (1659, 1661)]), ["--windows=1654:1659", "--windows=1659:1661"]),
    (dict(annulus=(3, 5), size=(11, 15)), ["--annulus=3:5", "--size=11x15"]),
    (dict(detrend_window=12 * u.hour), ["--detrend-window=0.5"]),
    (dict(cutout=SkyCoord(130.5, -52.25, unit="deg")), ["--cutout=130.5,-52.25"]),
    (dict(cutout=("08:40:13.4", "-52:55:19")), ["--cutout=08:40:13.4,-52:55:19"]),
])
def test_options_are_spelt_as_flags(options, expected):
    assert flags(options) == expected


@pytest.mark.parametrize("empty", ["", " ", []])
def test_an_empty_value_is_refused(empty):
    with pytest.raises(JointphotError, match="tic is empty"):
        flags(dict(tic=empty))
