"""What every job has."""

from datetime import date

from procedures.administration import Administration
from procedures.climate import JobClimate
from procedures.fields import Table
from procedures.observations import Observations


class Job(Table):
    procedure: str
    unit: str
    title: str = ""
    certificate: Administration = Administration()
    climate: JobClimate = JobClimate()

    def day_of(self, observations: Observations) -> date | None:
        """When the calibration began. What was written down goes before what the job says."""
        return observations.started.date() if observations.started else self.certificate.calibrated
