"""Light curves from TESS target pixel files, by fitting the star, its neighbours and the sky together.

>>> curve = jointphot.measure("tess_tp.fits").to_lightkurve()  # doctest: +SKIP

The package only runs the ``jointphot`` program and reads its files.
"""
from importlib import import_module
from typing import TYPE_CHECKING

from ._problems import JointphotError, JointphotWarning

__version__ = "0.2.0"
__all__ = ["Batch", "JointphotError", "JointphotWarning", "Result", "find", "measure", "measure_batch", "read"]

if TYPE_CHECKING:
    from ._batch import Batch
    from ._measure import measure, measure_batch
    from ._result import Result, find, read
else:
    # These are imported when first used, so that the jointphot command does not wait for astropy.
    _MODULES = {"Batch": "._batch", "measure": "._measure", "measure_batch": "._measure", "Result": "._result", "read": "._result", "find": "._result"}

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'jointphot' has no attribute {name!r}")
        return getattr(import_module(_MODULES[name], __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
