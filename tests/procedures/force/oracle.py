"""The standard evaluation of DKD-R 3-3 once more, as GTC models that share no code with the product.

It computed the figures of the constructed examples, and a test keeps them equal to it.
"""

import csv
import tomllib
from math import sqrt

import numpy as np
from GTC import reporting, ureal

UNITS = {"N": 1, "kN": 1e3, "%": 0.01}
FACTORS = {"II": 2, "III": 2, "IV": 3, "V": 5}


def _number(text, unit=None):
    value, written = text.split()
    return float(value) * UNITS[written] / UNITS.get(unit, 1)


def expected(folder):
    job = tomllib.loads((folder / "job.toml").read_text(encoding="utf-8"))
    unit, sequence = job["unit"], job["loading"]["sequence"]
    force = np.array([_number(step, unit) for step in job["loading"]["steps"]])
    read = {}
    for row in csv.DictReader((folder / "readings.csv").read_text(encoding="utf-8").splitlines()):
        read.setdefault(row["series"], []).append(float(row["reading"]))

    n, x, drifts = len(force), {}, []
    for name in (name for name in read if name[0] == "X" and name[-1] != "'"):
        down = f"X{int(name[1]) + 1}'"
        zero = read[name][0]
        x[name] = np.array(read[name][1 : n + 1]) - zero
        if down in read:
            x[down] = np.array([*read[down][-2::-1], read[name][n]]) - zero
        drifts.append(abs(read.get(down, read[name])[-1] - zero))
    last_preload = read[list(read)[list(read).index("X1") - 1]]
    end_value = abs((last_preload[1] - last_preload[0] - x["X1"][-1]) / x["X1"][-1])
    mean, b, b_prime, v = _characteristics(sequence, x, job.get("prior"), n)
    f0 = max(drifts) / abs(mean[-1])

    indicating = job["instrument"]["kind"] == "indicating"
    mean = abs(mean) if indicating else mean
    relative = []
    for i in range(n):
        influences = [
            end_value / 2 / sqrt(3),
            f0 / sqrt(3),
            b_prime[i] / 2 / sqrt(3),
            b[i] / 2 / sqrt(2),
            v[i] / 2 / sqrt(3),
        ]
        applied = ureal(force[i], force[i] * _number(job["machine"]["W"]) / 2)
        if indicating:
            u_r = _number(job["instrument"]["resolution"], unit) / 2 / sqrt(3)
            error = (
                ureal(mean[i], u_r)
                - ureal(0, u_r)
                - applied
                + sum(ureal(0, w * force[i]) for w in influences)
            )
            relative.append(2 * error.u / force[i])
        else:
            u_s = abs(mean[i]) * _number(job["amplifier"]["W"]) / 2
            coefficient = (ureal(mean[i], u_s) - ureal(0, u_s)) / applied
            for w in influences:
                coefficient = coefficient * ureal(1, w)
            relative.append(2 * coefficient.u / abs(coefficient.x))

    steps = {"mean": mean, "reproducibility": b, "repeatability": b_prime, "reversibility": v, "W": relative}
    steps |= {"error": mean - force, "U": relative * force} if indicating else {"coefficient": mean / force}
    steps |= {} if sequence == "A" else {"W_interval": b / 2 + relative}
    powers = list(range(1, job.get("fit", {}).get("degree", 1) + 1))
    return {
        **{f"steps.*.{key}": [float(each) for each in values] for key, values in steps.items()},
        "zero_error": float(f0),
        "end_value_error": float(end_value),
        "sensitivity": float(force @ mean / (force @ force)),
        "fit.coefficients": np.polynomial.polynomial.polyfit(force, mean, powers)[1:].tolist(),
    }


def _characteristics(sequence, x, prior, n):
    def borrowed(name):
        factor = FACTORS.get(prior["case"]) or reporting.k_factor(prior["specimens"] - 1, 95)
        values = prior[name] if isinstance(prior[name], list) else [prior[name]] * n
        return factor * np.array([_number(value) for value in values])

    def repeated(one, other):
        return abs((x[one] - x[other]) / ((x[one] + x[other]) / 2))

    def reversal(up, down):
        return abs((x[down] - x[up]) / x[up])

    if sequence == "A":
        turned = np.array([x["X1"], x["X3"], x["X5"]])
        mean, v = turned.mean(0), (reversal("X3", "X4'") + reversal("X5", "X6'")) / 2
        return mean, np.ptp(turned, 0) / abs(mean), repeated("X1", "X2"), v
    b = borrowed("reproducibility")
    if sequence == "B":
        v = (reversal("X1", "X2'") + reversal("X3", "X4'")) / 2
        return (x["X1"] + x["X3"]) / 2, b, repeated("X1", "X3"), v
    if sequence == "C":
        return x["X1"], b, borrowed("repeatability"), reversal("X1", "X2'")
    return (x["X1"] + x["X2"]) / 2, b, repeated("X1", "X2"), borrowed("reversibility")
