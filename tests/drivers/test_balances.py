from decimal import Decimal

import pytest

from drivers import Identity
from tests.drivers.scripted import HANG_UP, failure, scripted

MARKER = ("I2", 'I2 A "XP205 DR 220.00900 g"\r\n')
P, X2 = "\x1bP", "\x1bx2_"


def sics(value, status="S"):
    return f"S {status} {value:>10} g\r\n"


def sbi(value, unit="g", label=""):
    return f"{label and label.ljust(6)}+{value:>9} {unit:<3}\r\n"


class TestMtSics:
    def test_one_request_a_reading_with_the_digits_as_sent(self):
        steps = MARKER, ("S", sics("12.3450")), ("SI", sics("-0.0000001", "D"))
        with scripted("mt-sics", *steps) as (balance, _):
            first, second = balance.read(), balance.read(stable=False)
        assert (str(first.value), first.unit, first.stable, first.raw) == (
            "12.3450",
            "g",
            True,
            sics("12.3450")[:-2],
        )
        assert (f"{second.value:f}", second.stable) == ("-0.0000001", False)

    @pytest.mark.parametrize("marker", [("I2", "ES\r\n"), ("I2",)])
    def test_reads_a_balance_that_knows_nothing_else(self, marker):
        with scripted("mt-sics", marker, ("S", sics("1.0")), ("S", sics("2.0"))) as (balance, _):
            assert [balance.read().value, balance.read().value] == [1, 2]

    @pytest.mark.parametrize(
        ("line", "kind"),
        [
            ("S +", "overload"),
            ("S -", "underload"),
            ("S I", "busy"),
            ("S S  Error 10b", "device"),
            ("EL", "device"),
        ],
    )
    def test_a_status_is_an_error(self, line, kind):
        with scripted("mt-sics", MARKER, ("S", line + "\r\n")) as (balance, _):
            error = failure(balance.read)
        assert error.kind == kind
        assert line in error.message

    @pytest.mark.parametrize(("delay", "disturbed"), [(0.05, True), (20, False)])
    def test_busy_at_once_may_be_an_adjustment(self, delay, disturbed):
        with scripted("mt-sics", MARKER, ("S", (delay, "S I\r\n"))) as (balance, _):
            assert failure(balance.read).disturbed == disturbed

    def test_foreign_lines_noise_and_splits_are_passed_over(self):
        replies = (
            "T S     100.00 g\r\n",
            "\xff\x00\r\n",
            (0.1, "\x11\xfeS S    1"),
            (0.9, "2.345 g\r"),
            (1, "\n"),
        )
        with scripted("mt-sics", MARKER, ("S", *replies)) as (balance, _):
            assert balance.read().value == Decimal("12.345")

    def test_what_an_earlier_program_left_is_dropped(self):
        with scripted("mt-sics", ("I2", sics("9.9"), MARKER[1]), ("S", sics("1.0"))) as (balance, script):
            script.say((0, sics("8.8")))
            assert balance.read().value == 1

    def test_a_line_that_began_before_the_request_is_dropped(self):
        with scripted("mt-sics", MARKER, ("S", sics("1.0")), ("S", "9 g\r\n", (1, sics("2.0")))) as (
            balance,
            script,
        ):
            balance.read()
            script.say((0, "S S        9."))
            assert balance.read().value == 2

    def test_a_late_reply_before_the_marker_is_dropped(self):
        steps = MARKER, ("S", (7, sics("1.0"))), ("I2", (2.5, MARKER[1])), ("S", sics("2.0"))
        with scripted("mt-sics", *steps, timeout=5) as (balance, script):
            assert failure(balance.read).kind == "timeout"
            assert script.time == pytest.approx(5)
            assert balance.read().value == 2

    @pytest.mark.parametrize(("late", "fresh"), [(0.01, 0.5), (0.5, 0.01), (1, 1.01)])
    def test_a_late_reply_after_the_next_request_makes_both_void(self, late, fresh):
        steps = MARKER, ("S",), MARKER, ("S", (late, sics("1.0")), (fresh, sics("2.0"))), ("S", sics("2.1"))
        with scripted("mt-sics", *steps, timeout=8) as (balance, _):
            failure(balance.read)
            assert balance.read().value == Decimal("2.1")

    def test_a_late_reply_at_the_last_moment_is_still_found_out(self):
        steps = MARKER, ("S",), ("I2", (0.9, MARKER[1])), ("S", (0.01, sics("1.0")), (0.09, sics("2.0")))
        with scripted("mt-sics", *steps, timeout=1) as (balance, _):
            failure(balance.read)
            assert failure(balance.read, timeout=0.98).kind == "timeout"

    def test_a_weight_that_was_cut_off_costs_one_attempt(self):
        with scripted("mt-sics", MARKER, ("S", "S S    1"), MARKER, ("S", sics("2.0"))) as (balance, _):
            failure(balance.read)
            assert balance.read().value == 2

    @pytest.mark.parametrize(("line", "kind"), [("Z I", "busy"), ("M21 L", "device"), ("Z A", "timeout")])
    def test_another_commands_status_explains_a_silence(self, line, kind):
        with scripted("mt-sics", MARKER, ("S", line + "\r\n")) as (balance, _):
            assert failure(balance.read).kind == kind

    def test_a_lost_reply_costs_one_attempt(self):
        steps = MARKER, ("S",), MARKER, ("S", sics("2.0")), ("S", sics("3.0"))
        with scripted("mt-sics", *steps, timeout=1) as (balance, _):
            failure(balance.read)
            assert [balance.read().value, balance.read().value] == [2, 3]

    @pytest.mark.parametrize("lag", [1.1, 1.2, 1.4, 1.5, 1.8, 2.0, 2.3, 2.9, 3.3])
    def test_a_balance_that_always_lags_never_gives_a_reading(self, lag):
        with scripted("mt-sics", timeout=1) as (balance, script):
            script.write = lambda data: script.say((lag, sics("1.0")) if data == b"S\r\n" else MARKER[1])
            assert {failure(balance.read).kind for _ in range(6)} == {"timeout"}

    def test_no_request_goes_out_while_the_marker_is_unanswered(self):
        with scripted("mt-sics", MARKER, ("S",), ("I2",), timeout=1) as (balance, _):
            assert [failure(balance.read).kind, failure(balance.read).kind] == ["timeout", "timeout"]

    def test_a_moving_value_is_not_a_stable_one(self):
        steps = MARKER, ("S", sics("1.0", "D")), ("S", sics("1.1", "D"), (0.2, sics("1.2")))
        with scripted("mt-sics", *steps) as (balance, _):
            assert balance.read().value == Decimal("1.2")

    @pytest.mark.parametrize("line", ['I4 A "B1"\r\n', '\xff~I4 A "B1"\r\n', "C3 A\r\n"])
    def test_a_restart_or_adjustment_while_idle_is_reported_once(self, line):
        with scripted("mt-sics", MARKER, ("S", sics("1.0")), ("S", sics("2.0"))) as (balance, script):
            balance.read()
            script.say((0, line))
            assert failure(balance.read).disturbed
            assert balance.read().value == 2

    def test_a_restart_is_not_taken_for_the_marker(self):
        steps = MARKER, ("S", sics("1.0")), ("S",), ("I2", 'I4 A "B1"\r\n', MARKER[1])
        with scripted("mt-sics", *steps) as (balance, _):
            balance.read()
            failure(balance.read)
            assert failure(balance.read).disturbed

    def test_identity_and_another_balance(self):
        steps = MARKER, ("I4", 'I4 A "B1"\r\n'), MARKER, ("I3", "ES\r\n"), ("S", sics("1.0"))
        with scripted("mt-sics", *steps) as (balance, script):
            assert balance.identify() == Identity("XP205 DR", "B1")
            balance.read()
            script.say((0, 'I4 A "B2"\r\n'))
            assert failure(balance.read).fatal

    def test_wrong_parity_is_named(self):
        answer = bytes(byte | byte.bit_count() % 2 << 7 for byte in b"ET\r\n")
        with scripted("mt-sics", ("I2", answer), ("S", answer)) as (balance, _):
            assert 'bytesize = 7 and parity = "even"' in failure(balance.read).remedy

    def test_zero_tare_adjust_and_shield(self):
        steps = [
            MARKER,
            ("Z", "Z A\r\n"),
            ("T", "T S     100.00 g\r\n"),
            ("C3", "C3 B\r\n", (90, "C3 A\r\n")),
        ]
        steps += [("WS 1", "WS A\r\n"), ("WS", "WS A 9\r\n"), ("WS", "WS A 1\r\n"), ("S", sics("0.0"))]
        steps += [
            ("Z", "Z +\r\n"),
            ("C3", "C3 B\r\n", "C3 I\r\n"),
            ("WS 0", "WS A\r\n"),
            ("WS", "WS A 8\r\n"),
        ]
        with scripted("mt-sics", *steps, shield=True) as (balance, script):
            balance.zero()
            balance.tare()
            balance.adjust()
            assert script.time > 90
            balance.shield(opened=True)
            assert balance.read().value == 0
            assert failure(balance.zero).kind == "overload"
            assert failure(balance.adjust).kind == "busy"
            assert "stuck" in failure(balance.shield, opened=False).message

    def test_a_dropped_link_stays_down_until_it_is_reconnected(self):
        steps = MARKER, ("S", "S S   1.", (0.1, HANG_UP)), MARKER, ("S", sics("2.0"))
        with scripted("mt-sics", *steps) as (balance, _):
            assert [failure(balance.read).kind, failure(balance.read).kind] == ["link", "link"]
            balance.reconnect()
            assert balance.read().value == 2

    def test_an_endless_line_is_bounded(self):
        with scripted("mt-sics", MARKER, ("S", "x" * 100_000, sics("1.0"))) as (balance, _):
            assert failure(balance.read).kind == "timeout"


class TestSbi:
    def test_polls_until_stable(self):
        steps = (P, sbi("1.0", "")), (P, "      --      \r\n"), (P, sbi("1.2")), (P, sbi("1.3", ""))
        with scripted("sbi", *steps) as (balance, _):
            assert balance.read().value == Decimal("1.2")
            moving = balance.read(stable=False)
        assert (moving.unit, moving.stable) == (None, False)

    @pytest.mark.parametrize(
        ("line", "kind"), [(sbi("1.0", ""), "timeout"), ("Stat                \r\n", "busy")]
    )
    def test_never_settling_ends_by_the_timeout(self, line, kind):
        with scripted("sbi", timeout=3) as (balance, script):
            script.write = lambda data: script.say(line)
            assert failure(balance.read).kind == kind
            assert script.time <= 3

    def test_a_stream_is_read_without_asking_and_without_its_tail_or_backlog(self):
        with scripted("sbi") as (balance, script):
            script.say((0.1, sbi("7.7", label="T1")[6:]))
            script.say(*((second / 2, sbi(f"{second}.0")) for second in range(1, 40)))
            assert balance.read().value == 1
            script.sleep_until(10.2)
            assert balance.read().value == 21

    def test_a_stream_that_was_held_up_gives_its_newest_line(self):
        with scripted("sbi") as (balance, script):
            script.say((0.1, sbi("1.0")), (0.5, sbi("1.0")), (9, sbi("1.0") * 500), (9.06, sbi("2.0")))
            assert [balance.read().value, balance.read().value] == [1, 2]

    def test_a_burst_of_old_lines_is_no_stream(self):
        with scripted("sbi", (P, sbi("1.0"))) as (balance, script):
            script.say((0.001, sbi("8.8")), (0.002, sbi("9.9")))
            assert balance.read().value == 1

    def test_the_rest_of_a_tare_line_is_no_reading(self):
        with scripted("sbi", (P, sbi("1.0")), (P, sbi("7.7"), (0.1, sbi("2.0")))) as (balance, script):
            balance.read()
            script.say((0, "T1    "))
            assert balance.read().value == 2

    def test_net_is_taken_from_a_printout(self):
        printout = sbi("5.0", label="G#"), (0.2, sbi("2.0", label="T")), (0.4, sbi("3.0", label="N"))
        with scripted("sbi", (P, *printout), (P, sbi("4.0", label="G"))) as (balance, _):
            assert [balance.read().value, balance.read().value] == [3, 4]

    @pytest.mark.parametrize("marker", [(X2,), (X2, "SerNo.    0012345678\r\n")])
    def test_a_late_reply_after_the_next_request(self, marker):
        steps = (P,), marker, (P, sbi("1.0"), (0.3, sbi("2.0"))), (P, sbi("2.1"))
        with scripted("sbi", *steps) as (balance, _):
            failure(balance.read)
            assert balance.read().value == Decimal("2.1")

    def test_late_replies_are_no_stream(self):
        steps = (P,), (X2,), (P,), (P, sbi("3.0"))
        with scripted("sbi", *steps, timeout=4) as (balance, script):
            failure(balance.read)
            failure(balance.read)
            balance.reconnect()
            script.say((0.1, sbi("1.0")), (0.4, sbi("2.0")))
            assert balance.read().value == 3

    def test_a_stream_of_printouts_gives_only_net(self):
        printout = sbi("5.0", label="G") + sbi("2.0", label="T") + sbi("3.0", label="N")
        with scripted("sbi") as (balance, script):
            script.say(*((count / 2, printout) for count in range(1, 9)))
            assert [balance.read().value, balance.read().value] == [3, 3]

    def test_an_adjustment_disturbs(self):
        with scripted("sbi", (P, "Stat     Cal.Int.   \r\n"), (P, sbi("1.0"))) as (balance, script):
            assert failure(balance.read).disturbed
            balance.read()
            script.say((0, "Stat     Cal.End    \r\n"))
            assert failure(balance.read).disturbed

    def test_identity_is_optional(self):
        steps = [
            ("\x1bx1_",),
            ("\x1bx1_", sbi("1.0"), "MSE1203S-100-DR     \r\n"),
            (X2, "SerNo.    0012345678\r\n"),
        ]
        with scripted(
            "sbi", *steps, ("\x1bx3_", "BAC:        00-39-21\r\n"), ("\x1bx1_",), auto_print=False
        ) as (
            balance,
            _,
        ):
            assert balance.identify() == Identity()
            assert balance.identify() == Identity("MSE1203S-100-DR", "0012345678", "00-39-21")
            assert failure(balance.identify).kind == "timeout"

    def test_zero_is_confirmed_by_the_indication(self):
        with scripted("sbi", ("\x1bV",), (P, sbi("1.2345")), (P, sbi("0.0001"))) as (balance, script):
            balance.zero()
            script.write = lambda data: script.say(*([sbi("0.0020")] if b"P" in data else []))
            assert 'tare_command = "T"' in failure(balance.tare).remedy

    def test_adjustment_is_watched_to_its_end(self):
        steps = (
            ("\x1bZ",),
            (P, sbi("0.1")),
            (P, "Stat     Cal.Run.   \r\n"),
            (P, sbi("0.0", "")),
            (P, sbi("0.0")),
        )
        with scripted("sbi", *steps, ("\x1bw2_",), shield=True) as (balance, script):
            balance.adjust()
            balance.shield(opened=False)
            script.write = lambda data: script.say(*([sbi("0.0")] if b"P" in data else []))
            assert "did not start" in failure(balance.adjust).message
