"""The software version, as records and certificates name it."""

__version__ = "0.1.0"
