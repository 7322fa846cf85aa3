"""lightkurve's light curve, for several sectors. Importing this module needs lightkurve."""
from __future__ import annotations

import numpy as np
from lightkurve import TessLightCurve


class JoinedLightCurve(TessLightCurve):  # type: ignore[misc]
    """A `lightkurve.TessLightCurve` that has each row's sector in ``curve["sector"]``."""

    @property
    def sector(self) -> float:
        """One number, as lightkurve's collections expect: the sector if all the rows are of one, else NaN."""
        sectors = np.unique(self.columns.get("sector", np.nan))
        return sectors[0] if len(sectors) == 1 else np.nan  # type: ignore[no-any-return]
