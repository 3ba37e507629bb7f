"""Calibration certificates: PDF/A-3 and the Digital Calibration Certificate."""

from station.certificate.issue import Issued, write_certificate, write_report
from station.certificate.laboratory import EXAMPLE_LABORATORY

__all__ = ["EXAMPLE_LABORATORY", "Issued", "write_certificate", "write_report"]
