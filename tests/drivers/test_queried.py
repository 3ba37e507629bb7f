"""Amplifiers and climate instruments, line by line."""

from decimal import Decimal

import pytest

from drivers import Identity
from tests.drivers.scripted import HANG_UP, failure, scripted

CLEAN = ("SYST:ERR?", '+0,"No error"\n')
WHO = ("*IDN?", "Maker,M1,123,1.0\n")
METER = {"query": "VAL?", "unit": "mV/V"}
DMP_HELLO = [("*IDN?", "HBM,DMP41,4D:5B:B9:02:00:00,1.0.3.2\r\n"), ("SRB1", "0\r\n"), ("COF0", "0\r\n")]
DMP_SELECT = [("CHS1", "0\r\n"), ("ENU?", '1,"MV/V"\r\n')]
RATIO = [WHO, ("*CLS",), CLEAN, ("CONF:VOLT:DC:RAT 0.1",), CLEAN, ("VOLT:DC:NPLC 10",), CLEAN]
VAISALA = [("S",), ("?", "?\r\nPTU300 / 4.01\r\nSerial number  : A1\r\nModule 2       : not installed\r\n>")]


def value(text):
    return [("VAL?", text + "\n"), CLEAN]


class TestScpi:
    def test_the_mean_of_samples_and_their_spread(self):
        steps = WHO, CLEAN, ("RANGE 2",), CLEAN, *value("1.001"), *value("1.002"), *value("1.006")
        with scripted("scpi", *steps, **METER, samples=3, setup=["RANGE 2"]) as (meter, _):
            mean = meter.read()
        assert (str(mean.value), str(mean.spread), mean.samples) == ("1.00300", "0.00265", 3)
        assert mean.raw == "1.001 | 1.002 | 1.006"

    def test_a_reference_transducer_gives_a_load(self):
        curve = {"coefficients": [50, -0.25], "zero": 0.1, "load_unit": "kN"}
        with scripted("scpi", WHO, CLEAN, *value("2.1"), role="reference", **METER, **curve) as (meter, _):
            load = meter.read()
        assert (load.value, load.unit, load.raw) == (99, "kN", "2.1")

    @pytest.mark.parametrize(
        ("code", "kind"), [("+9.9E37", "overload"), ("-9.90000000E+37", "overload"), ("9.91E37", "device")]
    )
    def test_a_code_is_no_value(self, code, kind):
        with scripted("scpi", WHO, CLEAN, *value(code), **METER) as (meter, _):
            assert failure(meter.read).kind == kind

    def test_a_queued_error_voids_the_value(self):
        steps = WHO, CLEAN, ("VAL?", "1.0\n"), ("SYST:ERR?", '-230,"Data corrupt, or stale"\n'), CLEAN
        with scripted("scpi", *steps, **METER) as (meter, _):
            assert "Data corrupt, or stale" in failure(meter.read).message

    def test_an_error_entry_is_no_field(self):
        steps = WHO, CLEAN, ("VAL?", '-113,"Undefined header"\n', "1.5,7\n"), CLEAN
        with scripted("scpi", *steps, **METER, field=1) as (meter, _):
            assert meter.read().value == Decimal("1.5")

    def test_two_values_for_one_question_are_both_refused(self):
        with scripted(
            "scpi", WHO, CLEAN, ("VAL?", "1\n", (0.02, "2.0\n")), ("SYST:ERR?", (0.02, CLEAN[1])), **METER
        ) as (meter, _):
            assert "second value" in failure(meter.read).message

    @pytest.mark.parametrize("serial", [True, False])
    def test_the_rest_of_a_late_value_is_not_the_next_one(self, serial):
        steps = (
            WHO,
            CLEAN,
            ("VAL?", "+1.23", (6, "456E-03\n")),
            ("*IDN?", (1.5, WHO[1])),
            CLEAN,
            *value("2.0"),
        )
        with scripted("scpi", *steps, serial=serial, **METER) as (meter, script):
            assert failure(meter.read).kind == "timeout"
            assert meter.read().value == 2
        assert script.openings == (1 if serial else 2)

    def test_without_an_identity_a_late_value_still_does_not_pass(self):
        steps = ("VAL?",), ("VAL?", "1.0\n", (0.5, "2.0\n")), ("VAL?", "3.0\n")
        with scripted("scpi", *steps, **METER, identity_query="", error_query="") as (meter, _):
            assert [failure(meter.read).kind, failure(meter.read).kind] == ["timeout", "device"]
            assert meter.read().value == 3

    @pytest.mark.parametrize("hung_up", [True, False])
    def test_an_idle_link_is_reopened_and_set_up_again(self, hung_up):
        hello = WHO, CLEAN, ("RANGE 2",), CLEAN
        steps = *hello, *value("1.0"), *([] if hung_up else [("*IDN?",)]), *hello, *value("2.0")
        with scripted("scpi", *steps, **METER, setup=["RANGE 2"]) as (meter, script):
            meter.read()
            script.say(*[HANG_UP] * hung_up)
            script.sleep_until(600)
            assert (meter.read().value, script.openings) == (2, 2)

    def test_another_instrument_after_reopening_is_fatal(self):
        other = ("*IDN?", "Maker,M1,456,1.0\n")
        with scripted("scpi", WHO, CLEAN, ("VAL?", HANG_UP), other, other, **METER) as (meter, _):
            assert failure(meter.read).fatal

    def test_air_is_converted(self):
        steps = WHO, CLEAN, ("T?", "68.9\n"), CLEAN, ("ALL?", "0,98512.3\n"), CLEAN
        settings = {"temperature_query": "T?", "temperature_unit": "F", "pressure_query": "ALL?"}
        settings |= {"pressure_unit": "Pa", "pressure_field": 2}
        with scripted("scpi", *steps, role="climate", **settings) as (logger, _):
            air = {name: (each.value, each.unit) for name, each in logger.read_air().items()}
        assert air == {"temperature": (Decimal("20.5"), "°C"), "pressure": (Decimal("985.123"), "hPa")}


class TestDmp41:
    def test_waits_out_a_change_of_channel_and_takes_no_acknowledgement_for_a_value(self):
        status = ("XST?", "258\r\n"), ("XST?", "0\r\n")
        values = ("MSV?1", "1.2,1,16\r\n"), ("MSV?1", "0\r\n", "-1.234567,1,5\r\n")
        with scripted("hbm-dmp41", *DMP_HELLO, *DMP_SELECT, *status, *values, serial=False) as (amplifier, _):
            reading = amplifier.read()
        assert (str(reading.value), reading.unit) == ("-1.234567", "mV/V")

    @pytest.mark.parametrize(
        ("steps", "kind"),
        [
            ([("CHS1", "?\r\n")], "device"),
            ([DMP_SELECT[0], ("ENU?", '2,"KN"\r\n')], "device"),
            *(([*DMP_SELECT, ("XST?", f"{bits}\r\n")], "device") for bits in (1, 2, 32, 259, 8192)),
            ([*DMP_SELECT, ("XST?", "16\r\n")], "overload"),
            ([*DMP_SELECT, ("XST?", "0\r\n"), ("MSV?1", "2.6,1,32\r\n")], "overload"),
            ([*DMP_SELECT, ("XST?", "0\r\n"), ("MSV?1", "1.0,1,128\r\n")], "device"),
            ([*DMP_SELECT, ("XST?", "0\r\n"), ("MSV?1", "1.0,2,0\r\n")], "device"),
            ([*DMP_SELECT, ("XST?", "0\r\n"), ("MSV?1", "?\r\n")], "device"),
        ],
    )
    def test_refusals(self, steps, kind):
        with scripted("hbm-dmp41", *DMP_HELLO, *steps, serial=False) as (amplifier, _):
            assert failure(amplifier.read).kind == kind

    def test_a_serial_port_is_put_into_remote_operation(self):
        steps = ("\x12",), *DMP_HELLO[:2], ("RAR1234", "0\r\n"), DMP_HELLO[2]
        with scripted("hbm-dmp41", *steps, password=1234) as (amplifier, _):
            assert amplifier.identify() == Identity("HBM DMP41", "4D:5B:B9:02:00:00", "1.0.3.2")

    @pytest.mark.parametrize("answer", ["?\r\n", ""])
    def test_no_message_shows_the_password(self, answer):
        steps = *DMP_HELLO[:2], ("RAR1234", answer)
        with scripted("hbm-dmp41", *steps, serial=False, password="1234") as (amplifier, _):
            assert "1234" not in str(failure(amplifier.read))


class TestKeysight:
    def test_a_ratio_becomes_millivolts_per_volt(self):
        with scripted("keysight-3446x", *RATIO, ("READ?", "+2.00012340E-03\n"), CLEAN) as (meter, _):
            reading = meter.read()
        assert (str(reading.value), reading.unit) == ("2.00012340", "mV/V")

    def test_negative_overload(self):
        with scripted("keysight-3446x", *RATIO, ("READ?", "-9.90000000E+37\n"), CLEAN) as (meter, _):
            assert failure(meter.read).kind == "overload"


class TestClimate:
    @pytest.mark.parametrize(
        ("unit", "line"), [("F", "77.0,29.30\r"), ("C", "1,1,25.000,C,29.30,%,2003,9,16,11,2,38\r\n")]
    )
    def test_fluke_in_either_form(self, unit, line):
        with scripted("fluke-1620a", WHO, ("UNIT:TEMP?", unit + "\r"), ("MEAS? 1", line)) as (logger, _):
            air = logger.read_air()
        assert (air["temperature"].value, air["humidity"].value) == (25, Decimal("29.3"))

    def test_fluke_without_a_sensor(self):
        with scripted("fluke-1620a", WHO, ("UNIT:TEMP?", "C\r"), ("MEAS? 1", "0,0\r")) as (logger, _):
            assert "plugged in" in failure(logger.read_air).remedy

    def test_fluke_that_has_stopped_measuring(self):
        old = ("UNIT:TEMP?", "C\r"), ("MEAS? 1", "0,1,25.0,C,29.3,%,2003,9,16,11,2,38\r")
        with scripted("fluke-1620a", WHO, *old, *old, max_age="10 s") as (logger, script):
            logger.read_air()
            script.sleep_until(11)
            assert "old value" in failure(logger.read_air).message

    def test_vaisala_with_echo_and_prompt(self):
        send = ("SEND", "SEND\r\nP= 1013.2 hPa T= 31.1 'C RH= 38.3 %RH\r\n>")
        with scripted("vaisala-ptu300", *VAISALA, send, ("ERRS", "ERRS\r\nNo errors\r\n>")) as (logger, _):
            air = {name: str(each.value) for name, each in logger.read_air().items()}
        assert air == {"pressure": "1013.2", "temperature": "31.1", "humidity": "38.3"}

    @pytest.mark.parametrize(
        ("line", "errors", "words"),
        [
            ("P= ****.* hPa", "PASS\r\nNo errors", "cannot measure"),
            ("P= 1013.2 hPa", "FAIL", "FAIL"),
            ("13.25 hPa", "No errors", "13.25"),
            ("P= 1013.2", "No errors", "Set it to hPa"),
            ("T= 20.0 'C", "No errors", "no pressure"),
        ],
    )
    def test_vaisala_refusals(self, line, errors, words):
        steps = *VAISALA, ("SEND", line + "\r\n"), ("ERRS", errors + "\r\n")
        with scripted("vaisala-ptb330", *steps) as (logger, _):
            assert words in str(failure(logger.read_air))
