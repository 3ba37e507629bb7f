"""The procedures by name. Each is imported only when it is asked for."""

from importlib import import_module

from procedures.procedure import AnyProcedure

NAMES = ("weights", "balance", "force", "torque")
SCRIPT = "script"
ALL_NAMES = (*NAMES, SCRIPT)


def procedure_named(name: str) -> AnyProcedure:
    """KeyError if there is none."""
    if name not in ALL_NAMES:
        raise KeyError(name)
    found: AnyProcedure = import_module(f"procedures.{name}").PROCEDURE
    return found
