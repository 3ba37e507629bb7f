"""The one layer that reads users' files (jobs, benches, weight sets, sheets) and writes tables for them."""

from station.files.jobs import load_job
from station.files.models import validate
from station.files.sheets import read_sheet
from station.files.toml import read_toml
from station.files.weight_sets import load_weight_set
from station.files.writing import write_table

__all__ = ["load_job", "load_weight_set", "read_sheet", "read_toml", "validate", "write_table"]
