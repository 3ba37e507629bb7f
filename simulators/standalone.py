"""One instrument by itself, with a load already on it, for a client that brings no operator."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from simulators import units
from simulators.instruments import find
from simulators.laboratory import Laboratory, Served

USUAL_LOADS = {"balance": "100 g", "handler": "100 g", "tool": "60 Nm", "machine": "0 kN"}
USUAL_FORCE = "5 kN"
QUANTITY = re.compile(r"\s*([-+]?[0-9]{1,12}(?:\.[0-9]*)?)\s*(\S.*?)\s*")
TOOL = {"capacity": 100.0, "rated_output": 100.0, "unit": "Nm", "resolution": 0.01, "load_unit": "Nm"}


def _in_si(load: str, known: Mapping[str, float], example: str) -> float:
    given = QUANTITY.fullmatch(load)
    if not given or given[2] not in known:
        raise ValueError(f'The load {load!r} does not suit this instrument. Write it like "{example}".')
    return float(given[1]) * known[given[2]]


def _scene(role: str, load: str | None) -> dict[str, object]:
    usual = USUAL_LOADS.get(role, USUAL_FORCE)
    if role == "climate":
        if load:
            raise ValueError("A climate instrument takes no load.")
        return {}
    if role not in ("balance", "handler"):
        loads = {unit: size for unit, size in units.LOADS.items() if ("m" in unit[1:]) == (role == "tool")}
        device = TOOL if role == "tool" else {}
        return {"transducer": {**device, "signed": True, "load": _in_si(load or usual, loads, usual)}}
    mass = _in_si(load or usual, {unit: float(kg) for unit, kg in units.KILOGRAMS.items()}, usual)
    if role == "balance":
        return {"pieces": {"load": {"mass": mass}}, "pan": ["load"]}
    return {
        "pieces": {name: {"mass": mass, "limit": abs(mass) * 2e-6} for name in "ABCD"},
        "positions": {place: [name] for place, name in enumerate("ABCD", 1)},
        "balance": {"comparator": True, "intervals": [(max(1.1 * mass, 0.11), 1e-8)]},
    }


@contextmanager
def standalone(
    driver: str,
    role: str | None,
    load: str | None,
    *,
    faults: Mapping[str, float],
    seed: int,
    listen_at: tuple[str, int] | None,
    settings: Mapping[str, object],
) -> Iterator[Served]:
    """In real time; on a pty if `listen_at` is None. A handler comes on the port of an MT-SICS comparator."""
    _, role = find(driver, role)
    host, port = listen_at or ("", 0)
    with Laboratory(_scene(role, load) | {"faults": faults}, seed) as lab:
        first = ("mt-sics", "balance") if role == "handler" else (driver, role)
        served = lab.serve(*first, pty=listen_at is None, host=host, port=port, settings=settings)
        if role == "handler":
            served = Served(served.address, lab.serve(driver, share=served).settings)
        yield served
