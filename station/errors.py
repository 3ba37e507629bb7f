"""Expected failures. Each message gives the cause and the remedy, and each kind has its exit status."""


class StationError(Exception):
    exit_status = 3


class CheckFailed(StationError):
    """A check or a verification found a fault."""

    exit_status = 1


class InputError(StationError):
    """A user's file or argument is wrong. The message names the file, and the key or row."""

    exit_status = 2


class BenchError(StationError):
    """An instrument, the room or the disk stopped the run."""

    exit_status = 3


class Interrupted(StationError):
    """The operator or a signal stopped the run."""

    exit_status = 130
