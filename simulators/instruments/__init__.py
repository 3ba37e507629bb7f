"""The instruments' side of each wire protocol, by the name of the driver that talks to it."""

from simulators.instruments.base import Instrument
from simulators.instruments.dmp41 import Dmp41
from simulators.instruments.fluke_1620a import Fluke1620A
from simulators.instruments.generic_scpi import GenericScpi
from simulators.instruments.handlers import H1006, H10005, TextHandler
from simulators.instruments.keysight_3446x import Keysight3446x
from simulators.instruments.machine import TextMachine
from simulators.instruments.mt_sics import MtSics
from simulators.instruments.sbi import Sbi
from simulators.instruments.vaisala import Ptb330, Ptu300

INSTRUMENTS: dict[str, type[Instrument]] = {
    "mt-sics": MtSics,
    "sbi": Sbi,
    "fluke-1620a": Fluke1620A,
    "vaisala-ptu300": Ptu300,
    "vaisala-ptb330": Ptb330,
    "scpi": GenericScpi,
    "hbm-dmp41": Dmp41,
    "keysight-3446x": Keysight3446x,
    "mettler-h1006": H1006,
    "mettler-h10005": H10005,
    "text-handler": TextHandler,
    "text-machine": TextMachine,
}


def find(driver: str, role: str | None) -> tuple[type[Instrument], str]:
    """The simulator for a driver, and its role: the one given, or its usual one."""
    if driver not in INSTRUMENTS:
        raise ValueError(f"There is no simulator for {driver!r}. Choose from: {', '.join(INSTRUMENTS)}.")
    kind = INSTRUMENTS[driver]
    if role and role not in kind.roles:
        raise ValueError(f"The role of a simulated {driver} is {' or '.join(kind.roles)}, not {role!r}.")
    return kind, role or kind.roles[0]
