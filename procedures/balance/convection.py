"""DKD-R 7-2 annex F: weights that are warmer or colder than the air."""

from itertools import accumulate

from procedures.balance.interpolation import interpolate

LARGEST_DIFFERENCE = 20.0  # K
LARGEST_MASS = 50.0  # kg
_DIFFERENCES = (1, 2, 3, 5, 7, 10, 15, 20)
_MASSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)

# Table F2.1: the apparent change of mass in mg, a row for each mass and a column for each difference.
_CHANGE = (
    (0.01, 0.01, 0.02, 0.03, 0.03, 0.05, 0.06, 0.08),
    (0.01, 0.02, 0.03, 0.05, 0.06, 0.08, 0.11, 0.14),
    (0.03, 0.05, 0.06, 0.09, 0.12, 0.17, 0.23, 0.29),
    (0.05, 0.08, 0.11, 0.17, 0.22, 0.29, 0.40, 0.51),
    (0.08, 0.14, 0.19, 0.29, 0.38, 0.51, 0.72, 0.91),
    (0.17, 0.29, 0.40, 0.61, 0.81, 1.09, 1.54, 1.96),
    (0.29, 0.51, 0.72, 1.09, 1.45, 1.96, 2.76, 3.53),
    (0.51, 0.91, 1.27, 1.96, 2.61, 3.53, 5.01, 6.42),
    (1.09, 1.96, 2.76, 4.28, 5.72, 7.79, 11.10, 14.30),
    (1.96, 3.53, 5.01, 7.79, 10.45, 14.30, 20.47, 26.43),
    (3.53, 6.42, 9.14, 14.30, 19.25, 26.43, 38.00, 49.23),
    (7.79, 14.30, 20.47, 32.27, 43.65, 60.23, 87.06, 113.23),
)
# Tables F1.2 (in free air) and F1.3 (under a bell jar): minutes from 2 K to 1 K, from 3 K to 2 K, and so on.
_FREE = (
    (4.2, 2.4, 2.9, 1.9, 2.0, 2.2, 1.5),
    (6.4, 3.7, 4.5, 2.9, 3.0, 3.3, 2.3),
    (11.3, 6.4, 7.8, 5.0, 5.2, 5.7, 3.9),
    (17.2, 9.7, 11.8, 7.5, 7.8, 8.5, 5.8),
    (26.1, 14.6, 17.8, 11.3, 11.6, 12.6, 8.6),
    (44.7, 24.9, 30.0, 18.9, 19.3, 21.0, 14.3),
    (66.7, 37.0, 44.3, 27.8, 28.3, 30.7, 20.8),
    (98.8, 54.4, 65.0, 40.6, 41.2, 44.4, 30.0),
    (164.2, 89.7, 106.5, 66.1, 66.7, 71.6, 48.1),
    (239.1, 129.9, 153.3, 94.8, 95.3, 101.9, 68.3),
    (345.5, 186.6, 219.2, 135.0, 135.2, 144.0, 96.2),
    (555.8, 298.0, 347.9, 231.1, 212.4, 225.3, 149.9),
)
_ENCLOSED = (
    (11.1, 6.0, 7.1, 4.4, 4.4, 4.7, 3.2),
    (16.0, 8.6, 10.2, 6.2, 6.3, 6.7, 4.4),
    (25.7, 13.8, 16.1, 9.9, 9.8, 10.4, 6.9),
    (36.6, 19.5, 22.6, 13.8, 13.7, 14.5, 9.6),
    (51.6, 27.3, 31.7, 19.2, 19.1, 20.1, 13.3),
    (80.5, 42.4, 48.9, 29.6, 29.2, 30.7, 20.2),
    (112.0, 58.8, 67.5, 40.7, 40.1, 42.1, 27.7),
    (155.0, 81.0, 92.8, 55.8, 54.9, 57.5, 37.8),
    (236.5, 123.1, 140.5, 84.3, 82.8, 86.4, 56.7),
    (324.0, 168.1, 191.5, 114.7, 112.4, 117.2, 76.8),
    (442.2, 228.9, 260.2, 155.6, 152.4, 158.6, 103.8),
    (664.1, 342.7, 388.7, 232.1, 226.9, 235.9, 154.2),
)


def apparent_change(mass: float, difference: float) -> float:
    """The limit in kg, for a weight of `mass` kg that is `difference` K from the air.

    The effect grows more slowly than the mass, so the first row is a bound below the table, and the last
    row in proportion is one above it.
    """
    column = [interpolate(difference, (0, *_DIFFERENCES), (0, *row)) for row in _CHANGE]
    return interpolate(mass, _MASSES, column) * max(1, mass / LARGEST_MASS) * 1e-6


def acclimatisation_time(mass: float, initial: float, final: float, *, enclosed: bool = False) -> float:
    """The seconds in which a weight of `mass` kg comes from `initial` to `final` K off the air."""
    column = []
    for row in _ENCLOSED if enclosed else _FREE:
        to_one_kelvin = (0, *accumulate(row))
        start, end = (interpolate(each, _DIFFERENCES, to_one_kelvin) for each in (initial, final))
        column.append(max(0, start - end))
    return interpolate(mass, _MASSES, column) * 60
