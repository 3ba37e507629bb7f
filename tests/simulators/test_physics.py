import math
import statistics

import pytest

from simulators.physics.room import air_density
from tests.simulators.client import COMPARATOR, IDEAL, PERFECT

EXACT = {"50": {"mass": 0.05}, "100": {"mass": 0.1}, "200": {"mass": 0.2}}


@pytest.fixture
def balance(rig):
    def build(intervals=((0.2, 1e-7),), **errors):
        return rig({"balance": {"intervals": intervals, **PERFECT, **errors}, "pieces": EXACT})

    return build


def weigh(bench, name, **options):
    bench.place((name, float(name) / 1000), **options)
    return bench.shown()


@pytest.mark.parametrize(
    ("air", "cipm_2007"),
    [
        ((20, 1013.25, 50), 1.199314),
        ((20, 1013.25, 0), 1.204557),
        ((23, 950, 40), 1.112878),
        ((18, 800, 60), 0.951929),
    ],
)
def test_air_density_agrees_with_cipm_2007(air, cipm_2007):
    assert air_density(*air) == pytest.approx(cipm_2007, rel=5e-5)


@pytest.mark.parametrize("seed", range(5))
def test_the_room_changes_but_keeps_to_class_e1(rig, seed):
    bench, air = rig(seed=seed), []
    for _ in range(48 * 4):
        bench.wait(900)
        air.append(bench.lab.air())
    temperatures, humidities = [a["temperature"] for a in air], [a["humidity"] for a in air]
    assert 0.1 < max(temperatures) - min(temperatures) < 0.3
    assert 1 < max(humidities) - min(humidities) < 5


def test_an_excursion_comes_and_goes(rig):
    bench, seen = rig({"room": {"excursion": {"start": 1000, "duration": 2000, "temperature": 8}}}), []
    for t in (999, 2000, 3001):
        bench.clock.sleep_until(t)
        seen.append(bench.lab.air()["temperature"])
    assert seen == pytest.approx([20.5, 28.5, 20.5], abs=0.15)


def test_a_comparator_shows_the_buoyancy_of_r_111(rig):
    pieces = {"steel": {"mass": 1.0}, "silicon": {"mass": 1.0, "density": 2330}}
    scene = {"comparator": True, "intervals": [(1.1, 1e-9)], "unit": "mg", **PERFECT}
    bench = rig({"balance": scene, "pieces": pieces, "room": {"pressure": 900}})
    bench.place(("steel", 1))
    steel = bench.shown()
    bench.place(("silicon", 1))
    correction = (air_density(**bench.lab.air()) - 1.2) * (1 / 2330 - 1 / 8000) * 1e6
    assert abs(correction) > 30
    assert bench.shown() - steel == pytest.approx(-correction, rel=1e-3)


def test_a_comparator_keeps_its_values_within_the_field_at_any_load(rig):
    bench = rig({"balance": {"comparator": True, "intervals": [(1.1, 1e-9)]}})
    for nominal in (1.0, 0.5, 0.001, 0.888):
        bench.place(("X", nominal))
        assert len(bench.lab.display("balance")[0].lstrip("-")) <= 9
        before = bench.shown()
        bench.place(("X", nominal), ("rider", 1e-5))
        assert bench.shown() - before == pytest.approx(0.01, abs=1e-5)


def test_a_comparator_has_the_noise_and_drift_it_was_given(rig):
    bench = rig(COMPARATOR | {"balance": COMPARATOR["balance"] | {"sd": 5e-9, "drift": 1e-10}})
    bench.place(("A", 0.1))
    early = [bench.shown() for _ in range(400)]
    bench.wait(1000)
    assert statistics.stdev(early) == pytest.approx(0.005, rel=0.15)
    assert bench.shown() - statistics.mean(early) == pytest.approx(0.1, abs=0.02)


def test_a_piece_is_the_same_whatever_else_is_on_the_bench(rig):
    piece = {"mass": 1.0, "limit": 1e-5}
    alone, among = rig({"pieces": {"X": piece}}), rig({"pieces": {"W": piece, "X": piece}})
    assert alone.lab.true_conventional_mass("X") == among.lab.true_conventional_mass("X")
    assert 0 < abs(among.lab.true_conventional_mass("W") - among.lab.true_conventional_mass("X")) < 2e-5


def test_an_adjustment_removes_the_sensitivity_error(balance):
    bench = balance(sensitivity_error=1e-5)
    assert weigh(bench, "200") == 200.002
    bench.clock.sleep_until(bench.lab.adjust())
    assert bench.shown() == 200.0


def test_nonlinearity_is_greatest_at_half_of_max(balance):
    bench = balance(nonlinearity=8e-7)
    assert [weigh(bench, name) for name in ("50", "100", "200")] == [50.0006, 100.0008, 200.0]


def test_the_worst_corner_shows_the_corner_error(balance):
    bench = balance(corner_error=1e-5)
    corners = ("front-left", "back-left", "back-right", "front-right")
    assert max(abs(weigh(bench, "100", position=c) - 100) for c in corners) == pytest.approx(0.001)
    assert weigh(bench, "100") == 100
    assert weigh(bench, "100", position="axle 1") == weigh(bench, "100", position="axle 1")


def test_creep_builds_up_and_shows_at_zero_afterwards(balance):
    bench = balance(creep=1e-5)
    assert weigh(bench, "100") == 100
    bench.wait(1800)
    assert bench.shown() == 100.001
    bench.place()
    assert bench.shown() == 0.001


def test_a_balance_scatters_from_loading_to_loading(balance):
    bench = balance(sd=1e-6)
    assert statistics.stdev(weigh(bench, "100") for _ in range(300)) == pytest.approx(0.001, rel=0.15)
    before = bench.shown()
    bench.place(("100", 0.1), ("small", 1e-8), keep=True)
    assert bench.shown() == pytest.approx(before, abs=0.0005)


def test_intervals_ranges_and_service_resolution(balance):
    bench = balance([(12, 0.002), (30, 0.005), (60, 0.01)])
    assert [weigh(bench, name) for name in ("10003.2", "20003.2", "40006")] == [10004, 20005, 40010]
    bench.lab.set_display(range_index=2)
    assert weigh(bench, "10003.2") == 10000
    bench.lab.set_display(d_kg=0.0002)
    assert bench.shown() == 10003.2
    bench.lab.set_display(range_index=0)
    bench.place(("heavy", 13))
    assert bench.lab.display("balance") == ("overload", "g")


def test_tare_and_zero_keys(balance):
    bench = balance()
    bench.lab.place([("50", 0.05)])
    bench.clock.sleep_until(bench.lab.tare())
    assert weigh(bench, "200") == 150
    bench.place()
    bench.clock.sleep_until(bench.lab.zero())
    assert weigh(bench, "200") == 200


@pytest.mark.parametrize(("top", "d", "unit"), [(0.0021, 1e-10, "mg"), (0.22, 1e-7, "g"), (30_000, 10, "kg")])
def test_default_errors_are_a_few_d_from_microbalance_to_weighbridge(rig, top, d, unit):
    bench = rig({"balance": {"intervals": [(top, d)], "unit": unit}, "pieces": {"top": {"mass": top}}})
    bench.place(("top", top))
    error = bench.shown() * {"mg": 1e-6, "g": 1e-3, "kg": 1}[unit] - top
    assert 0.5 < abs(error / d) < 7


def signals(rig, loads, **errors):
    bench, seen = rig({"transducer": IDEAL | errors}), []
    for load in loads:
        bench.apply(load)
        bench.wait(30)
        seen.append(bench.shown("amplifier"))
    return seen


def test_each_error_of_a_transducer_shows_where_it_should(rig):
    loads = (5000, 10_000, 5000, 0, 5000)
    assert signals(rig, loads) == [1, 2, 1, 0, 1]
    assert signals(rig, loads, sensitivity_error=1e-3) == [1.001, 2.002, 1.001, 0, 1.001]
    assert signals(rig, loads, nonlinearity=1e-3) == [1.002, 2, 1.002, 0, 1.002]
    assert signals(rig, loads, hysteresis=1e-3) == [1, 2, 1.002, 0, 1]
    assert signals(rig, loads, zero_return=1e-3)[3] == pytest.approx(0.002 * math.exp(-30 / 120), abs=1e-6)
    first, later = signals(rig, [10_000] * 20, creep=1e-3)[::19]
    assert 2 < first < later == 2.002


def test_the_rotation_effect_cancels_over_three_positions(rig):
    bench, seen = rig({"transducer": IDEAL | {"rotation": 1e-3}}), []
    bench.apply(10_000)
    for angle in (0, 120, 240):
        bench.clock.sleep_until(bench.lab.mount(angle))
        seen.append(bench.shown("amplifier"))
    assert max(seen) - min(seen) > 0.0029
    assert statistics.mean(seen) == pytest.approx(2, abs=1e-6)


@pytest.mark.parametrize(("signed", "expected"), [(False, 12), (True, -4)])
def test_compression_on_a_current_output(rig, signed, expected):
    bench = rig(
        {"transducer": IDEAL | {"unit": "mA", "rated_output": 16, "zero_signal": 4, "signed": signed}}
    )
    bench.apply(5000, "compression")
    assert bench.shown("amplifier") == expected
    assert abs(bench.shown("reference")) == pytest.approx(5, abs=1e-4)
    assert bench.lab.true_load() == -5000
