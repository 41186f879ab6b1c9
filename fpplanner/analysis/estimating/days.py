"""Days, as ordinals, in months."""

from datetime import date

import numpy as np

from fpplanner.data.register.scan import Array

DAYS_A_MONTH = 365.25 / 12
_EPOCH = date(1970, 1, 1).toordinal()


def months_of(days: Array) -> Array:
    """Days to months, as in `common.months`."""
    first = int(days.min())
    calendar = (np.arange(first, int(days.max()) + 1) - _EPOCH).astype("datetime64[D]").astype("datetime64[M]")
    return (calendar.astype(np.int32) + 1970 * 12)[days - first]
