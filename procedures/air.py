"""The density of moist air."""

import math

REFERENCE_AIR_DENSITY = 1.2  # kg/m³, OIML R 111
REFERENCE_DENSITY = 8000.0
FORMULA_UNCERTAINTY = 2.2e-5  # relative; DKD-R 7-2 annex A
# The range for which the formula is stated, in °C and hPa.
VALID_TEMPERATURE = (15.0, 27.0)
VALID_PRESSURE = (600.0, 1100.0)
# No laboratory's air lies outside these, in kg/m³.
PLAUSIBLE_DENSITY = (0.5, 1.5)


def air_density(temperature: float, pressure: float, humidity: float, co2: float = 0.0004) -> float:
    """CIPM-2007 (Picard et al., Metrologia 45 (2008) 149) in kg/m³, from °C, hPa and %."""
    t, p, kelvin = temperature, pressure * 100, temperature + 273.15
    molar_air = (28.96546 + 12.011 * (co2 - 0.0004)) * 1e-3
    molar_water = 18.01528e-3
    saturation = math.exp(
        1.2378847e-5 * kelvin**2 - 1.9121316e-2 * kelvin + 33.93711047 - 6.3431645e3 / kelvin
    )
    enhancement = 1.00062 + 3.14e-8 * p + 5.6e-7 * t**2
    vapour = humidity / 100 * enhancement * saturation / p
    first = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2
    first += (5.707e-6 - 2.051e-8 * t) * vapour + (1.9898e-4 - 2.376e-6 * t) * vapour**2
    compressibility = 1 - p / kelvin * first + (p / kelvin) ** 2 * (1.83e-11 - 0.765e-8 * vapour**2)
    dry = p * molar_air / (compressibility * 8.314472 * kelvin)
    return dry * (1 - vapour * (1 - molar_water / molar_air))


def u_air_density(density: float, u_temperature: float, u_pressure: float, u_humidity: float) -> float:
    """From the sensors' standard uncertainties in K, hPa and %, with the sensitivities of OIML R 111 C.6."""
    return density * math.hypot(
        FORMULA_UNCERTAINTY, 3.4e-3 * u_temperature, 1e-3 * u_pressure, 1e-4 * u_humidity
    )
