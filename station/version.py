"""The software's name and version, as records and certificates give them."""

SOFTWARE = "calibration-station"
__version__ = "0.1.0"
