"""What every job has."""

from procedures.administration import Administration
from procedures.climate import JobClimate
from procedures.fields import Table


class Job(Table):
    procedure: str
    unit: str
    title: str = ""
    certificate: Administration = Administration()
    climate: JobClimate = JobClimate()
