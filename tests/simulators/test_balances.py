import pytest

from tests.simulators.client import PERFECT

SCENE = {"balance": PERFECT, "pieces": {"load": {"mass": 0.1}}, "pan": ["load"]}
ESC = "\x1b"


@pytest.mark.parametrize(
    "dialogue",
    [
        [("S", "S S   100.0000 g"), ("SI", "S S   100.0000 g"), ("s", "ES"), ("S 1", "ES")],
        [("T", "T S   100.0000 g"), ("S", "S S     0.0000 g"), ("TAC", "TAC A"), ("TA", "TA A     0.0000 g")],
        [("TA 120.5 g", "TA A   120.5000 g"), ("S", "S S   -20.5000 g"), ("TA 1 N", "TA L")],
        [("TI", "TI S   100.0000 g"), ("Z", "Z A"), ("TA", "TA A     0.0000 g"), ("ZI", "ZI S")],
        [("M21 0 3", "M21 A"), ("S", "S S   100000.0 mg"), ("SU", "S S   100.0000 g"), ("M21 0 2", "M21 L")],
        [("I2", 'I2 A "SIM-BALANCE 220.0000 g"'), ('I10 "a b"', "I10 A"), ("I10", 'I10 A "a b"')],
        [('D "hello"', "D A"), ("D hello", "D L"), ("DW", "DW A")],
        [("WS 2", "WS A"), ("WS", "WS A 2"), ("WS 7", "WS L")],
    ],
)
def test_mt_sics_dialogues(rig, dialogue):
    balance = rig(SCENE).connect("mt-sics")
    assert [(command, balance.ask(command)) for command, _ in dialogue] == dialogue
    assert balance.line() is None


def test_mt_sics_waits_for_a_load_to_settle(rig):
    bench = rig(SCENE)
    balance = bench.connect("mt-sics")
    bench.place(("load", 0.1))
    moving = balance.ask("SI")
    assert moving.startswith("S D") and float(moving.split()[2]) < 99
    assert balance.ask("S") == "S S   100.0000 g"
    assert bench.clock.now() == pytest.approx(6 + 2.5, abs=1e-3)


@pytest.mark.parametrize(("load", "sign", "letter"), [(0.3, "+", "H"), (-0.05, "-", "L")])
def test_out_of_range(rig, load, sign, letter):
    bench = rig()
    mettler, sartorius = bench.connect("mt-sics"), bench.connect("sbi")
    bench.place(("load", load))
    assert [mettler.ask(name) for name in "SZT"] == [f"{name} {sign}" for name in "SZT"]
    assert sartorius.ask(ESC + "P") == f"Stat        {letter}       "


def test_the_last_digit_is_blank_above_the_fine_range(rig):
    bench = rig(SCENE | {"balance": PERFECT | {"intervals": [(0.05, 1e-5), (5, 1e-4)]}})
    assert bench.connect("mt-sics").ask("S") == "S S     100.0  g"
    assert bench.connect("sbi").ask(ESC + "P") == "N     +   100.0  g  "


def test_mt_sics_knows_every_command_that_it_lists(rig):
    balance = rig(SCENE).connect("mt-sics")
    lines = [balance.ask("I0")]
    while lines[-1].startswith("I0 B"):
        lines.append(balance.line())
    assert len(lines) > 20
    for line in lines:
        assert balance.ask(line.split('"')[1]) not in ("ES", None)
        balance.send("@")
        while balance.line(timeout=1):
            pass


def test_mt_sics_streams_until_it_is_stopped(rig):
    balance = rig(SCENE).connect("mt-sics")
    assert [balance.ask("SIR"), balance.line(), balance.line()] == ["S S   100.0000 g"] * 3
    assert balance.ask("@").startswith("I4 A")
    assert balance.line() is None


def test_mt_sics_adjusts_unless_it_is_cancelled(rig):
    balance = rig(SCENE | {"balance": PERFECT | {"sensitivity_error": 1e-5}}).connect("mt-sics")
    assert balance.ask("C3") == "C3 B"
    assert balance.ask("@").startswith("I4 A")
    assert balance.weigh() == 100.001
    assert [balance.ask("C3"), balance.line()] == ["C3 B", "C3 A"]
    assert balance.weigh() == 100


def test_mt_sics_prompts_for_an_external_weight(rig):
    bench = rig()
    balance = bench.connect("mt-sics")
    assert [balance.ask("C2"), balance.line()] == ["C2 B", 'C2 "   200.0000 g"']
    bench.place(("weight", 0.2))
    assert balance.line() == 'C2 "     0.0000 g"'
    bench.place()
    assert balance.line() == "C2 A"


@pytest.mark.parametrize(("length", "label"), [(16, b""), (22, b"N     ")])
@pytest.mark.parametrize("end", ["", "\r\n"])
def test_sbi_lines(rig, length, label, end):
    bench = rig(SCENE)
    balance = bench.connect("sbi", end=end, settings={"line_length": length})
    balance.send(ESC + "P")
    assert balance.raw() == label + b"+ 100.0000 g  \r\n"
    assert balance.ask(ESC + "U") is None
    assert balance.ask(ESC + "q9_") is None
    bench.place()
    assert balance.ask(ESC + "kP_").endswith("    ")
    bench.wait(5)
    balance.send(ESC + "P")
    assert balance.raw() == label + b"- 100.0000 g  \r\n"


def test_sbi_takes_a_command_in_pieces(rig):
    bench = rig()
    balance = bench.connect("sbi", end="")
    for character in ESC + "x2_":
        balance.send(character)
        bench.wait(0.1)
    assert balance.line().startswith("SerNo.    00")


def test_sbi_adjustment_and_shield(rig):
    bench = rig(SCENE | {"balance": PERFECT | {"sensitivity_error": 1e-5}})
    balance = bench.connect("sbi")
    balance.send(ESC + "Z")
    assert balance.ask(ESC + "P") == "Stat     Cal.Int.   "
    bench.wait(20)
    assert balance.ask(ESC + "P") == "N     + 100.0000 g  "
    assert balance.ask(ESC + "w0_") == "W 016 CCC"
    balance.send(ESC + "w4_")
    assert balance.ask(ESC + "w0_") == "W 002 OCC"


def test_sbi_can_hold_a_print_back_until_the_value_is_stable(rig):
    bench = rig(SCENE)
    balance = bench.connect("sbi", settings={"after_stability": True})
    bench.place(("load", 0.1))
    assert balance.ask(ESC + "P") == "N     + 100.0000 g  "


def test_sbi_auto_print_leaves_old_values_in_the_buffer(rig):
    bench = rig(SCENE)
    balance = bench.connect("sbi", settings={"auto_print": True})
    bench.wait(1)
    bench.place()
    bench.wait(5)
    lines = [balance.line() for _ in range(22)]
    assert (lines[0], lines[-1]) == ("N     + 100.0000 g  ", "N         0.0000 g  ")
