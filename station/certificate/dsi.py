"""Units in the notation of the D-SI, such as `\\milli\\gram`."""

import re

_PREFIXES = {"µ": "micro", "m": "milli", "c": "centi", "d": "deci", "da": "deca", "h": "hecto"}
_PREFIXES |= {"k": "kilo", "M": "mega"}
_PREFIXED = {"g": "gram", "N": "newton", "Nm": "newton metre", "m": "metre", "s": "second", "K": "kelvin"}
_PREFIXED |= {"Pa": "pascal", "bar": "bar", "V": "volt", "A": "ampere", "Hz": "hertz"}
_NAMES = {
    **{
        prefix + unit: f"{scale} {name}"
        for prefix, scale in _PREFIXES.items()
        for unit, name in _PREFIXED.items()
    },
    **_PREFIXED,
    **{"kg": "kilogram", "t": "tonne", "min": "minute", "h": "hour", "d": "day", "°C": "degreecelsius"},
    **{"°": "degree", "%": "percent", "ppm": "ppm", "1": "one"},
}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_POWER = re.compile(r"(?P<base>\(.*\)|1|[^\d^-]+)\^?(?P<power>-?\d+)?")


def dsi_unit(unit: str) -> str | None:
    """The D-SI form of a unit such as `(mV/V)/kN²`, or None for one that is not in the SI."""
    try:
        factors = _factors(unit.translate(_SUPERSCRIPTS).replace(" ", ""))
    except LookupError:
        return None
    written = (
        "".join(f"\\{word}" for word in name.split()) + (f"\\tothe{{{power}}}" if power != 1 else "")
        for name, power in factors
        if name != "one"
    )
    return "".join(written) or "\\one"


def _factors(unit: str) -> list[tuple[str, int]]:
    """Each name with its power. A torque unit is one factor here, so `1/N·m` is per newton metre."""
    factors: list[tuple[str, int]] = []
    for operator, term in _terms(re.sub(r"N·m\b|N·m(?=\d)", "Nm", unit or "1")):
        found = _POWER.fullmatch(term)
        if not found:
            raise LookupError(unit)
        base, power = found["base"], int(found["power"] or 1) * (-1 if operator == "/" else 1)
        if base.startswith("(") and base.endswith(")"):
            factors += [(name, inner * power) for name, inner in _factors(base[1:-1])]
        elif (name := _NAMES[base]).endswith("newton metre"):
            factors += [(name.removesuffix(" metre"), power), ("metre", power)]
        else:
            factors.append((name, power))
    return factors


def _terms(unit: str) -> list[tuple[str, str]]:
    """Splits at each `/` and `·` outside brackets."""
    terms, depth = [("·", "")], 0
    for character in unit:
        depth += (character == "(") - (character == ")")
        if character in "/·" and depth == 0:
            terms.append((character, ""))
        else:
            terms[-1] = (terms[-1][0], terms[-1][1] + character)
    return terms
