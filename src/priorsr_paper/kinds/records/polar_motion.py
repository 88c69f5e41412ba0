"""The Earth's polar motion, from the EOP C04 series of the IERS.

The series is the work of the International Earth Rotation and Reference Systems Service, at the
Paris Observatory. It comes with the package astropy-iers-data.
"""

from dataclasses import replace

import numpy as np
from astropy_iers_data import IERS_B_FILE

from priorsr_estimate.readers import Record

# 1980 to 2011 as modified Julian dates. These values are final, so a newer package has the same.
FIRST, LAST = 44239, 55926
# One value a week: a search with no prior then spans ±26 cycles a year.
EVERY, YEAR = 7, 365.25


def record() -> Record:
    """x - iy in arcseconds against years, in which the wobbles have positive frequencies."""
    day, x, y = np.loadtxt(IERS_B_FILE, usecols=(4, 5, 6), unpack=True)
    taken = (day >= FIRST) & (day <= LAST) & ((day - FIRST) % EVERY == 0)
    read = Record.from_arrays(1980 + (day[taken] - FIRST) / YEAR, (x - 1j * y)[taken])
    return replace(read, labels=("Year", "Pole x (arcsec)"))
