"""The Sartorius Balance Interface, with 16 or 22 characters a line, polled or printing by itself."""

import re
from decimal import Decimal
from typing import Literal

from drivers.errors import InstrumentError
from drivers.link import Link, framing_fault, without_junk
from drivers.roles import Identity, Measurement
from drivers.settings import Baudrate, Parity, RequiredCommand, Seconds, Settings
from drivers.weighing import MICROGRAM, NOT_MASS, POLL, QUESTION_TIME, BalanceSettings, Reply, WeighingDriver

ESC = "\x1b"
_BODY = 14  # characters without the ID and CR LF
_ID = 6
_UNIT_COLUMN = 11
_VALUE = re.compile(
    r"(?P<id>[A-Za-z][A-Za-z0-9#.]{0,5} *?)?(?P<sign>[-+ ])(?P<padding> *)"
    r"(?P<digits>(?:0|[1-9][0-9]*)(?:[.,][0-9]*)?)(?:\[(?P<last>[0-9])\] *| +|$)"
    rf"(?P<unit>{MICROGRAM}|[A-Za-z%]{{1,3}})? *"
)
_ERROR = re.compile(r"err *[0-9]{1,4}|(app|dis|prt)\.err", re.IGNORECASE)
_NET, _GROSS = ("", "N", "N1"), ("G", "G#")
_ADJUSTING = "is adjusting itself"
_SHIELD = {"left": "w1_", "closed": "w2_", "right": "w4_"}
_LISTEN = 1.0  # s without a line, after which the balance is taken not to print by itself
_BURST = 0.05  # s; lines that were waiting in a buffer arrive closer together than this
_BACKLOG = 50  # lines in that time, which is more than any balance prints
_NEAR_ZERO = 2  # in the last digit; with more, an ignored command would leave its offset in every reading


def parse(line: str) -> Reply:
    """One line, without its terminator. Tare values, counts and statistics are not weights."""
    text = without_junk(line)
    if (match := _VALUE.fullmatch(text)) and _is_whole(match):
        return _value(line, match)
    word = text.removeprefix("Stat").strip()
    if _ERROR.fullmatch(word):
        return Reply("error", line, "Stat", "reports an error")
    if word.lower().startswith("cal.") or word == "C":
        return Reply("busy", line, "Stat", _ADJUSTING)
    if word in ("H", "High"):
        return Reply("overload", line, "Stat", "is above its range")
    if word in ("L", "Low"):
        return Reply("underload", line, "Stat", "is below its range")
    if word in ("HH", "LL"):
        return Reply("error", line, "Stat", "is checkweighing, and outside its limits")
    if word == "--" or (not word and (text.startswith("Stat") or len(text) in (_BODY, _ID + _BODY))):
        return Reply("busy", line, "Stat", "has no stable value yet")
    return Reply("other", line)


def _is_whole(match: re.Match[str]) -> bool:
    """A padded line must keep its columns, or it has lost a character, which may be a digit or the sign."""
    start = _ID if match["id"] else 0
    if match["digits"][-1] in ".," and not match["last"]:
        return False
    if match["unit"]:
        in_columns = match.start("unit") == start + _UNIT_COLUMN
    else:
        in_columns = len(match.string) == start + _BODY and 9 <= match.end("digits") - start <= 10
    if in_columns:
        return match["sign"] == " " or match.start("sign") == start
    # Some models do not pad, and a long value may leave no room for it.
    unpadded = len(match["padding"]) <= 1 and (match["sign"] != " " or bool(match["id"]))
    return unpadded and bool(match["unit"] or (match["id"] and match["sign"] != " "))


def _value(line: str, match: re.Match[str]) -> Reply:
    label, unit = (match["id"] or "").strip(), match["unit"]
    if label not in _NET + _GROSS:
        return Reply("other", line, label)
    if unit and unit.lower() in NOT_MASS:
        return Reply("error", line, label, "shows a count or a percentage, not a mass")
    digits = match["sign"].strip("+ ") + match["digits"].replace(",", ".") + (match["last"] or "")
    return Reply("weight", line, label, value=Decimal(digits), unit=unit, stable=unit is not None)


class SbiSettings(BalanceSettings):
    baudrate: Baudrate = 1200
    bytesize: Literal[7, 8] = 7
    parity: Parity = "odd"
    auto_print: Literal[True, False, "detect"] = "detect"
    zero_command: RequiredCommand = "V"
    tare_command: RequiredCommand = "U"
    adjust_command: RequiredCommand = "Z"
    shield_time: Seconds = 3.0
    stray_bytes: Literal["restart", "ignore"] = "restart"


class Sbi(WeighingDriver):
    """Listens before it asks, because the print command can switch automatic printing off."""

    settings: SbiSettings
    _marker = f"{ESC}x2_"

    def __init__(self, link: Link, settings: Settings, *, shared: bool = False) -> None:
        super().__init__(link, settings, shared=shared)
        self._streaming: bool | None = None
        self._tells_identity = self._tells_serial = False
        link.is_one_line = lambda joined: len(joined) in (_BODY, _ID + _BODY) or parse(joined).kind != "other"

    def read(self, *, stable: bool = True, timeout: float | None = None) -> Measurement:
        deadline = self.deadline(timeout)
        reply = self._listen(deadline)
        self.link.had_stray_bytes &= self._in_use  # before the first value, a restart spoils nothing
        self._report_disturbance()
        if not self._streaming:
            self._catch_up(deadline)
            self._report_disturbance()
        reply = self._net(reply or self._following(deadline, None), deadline)
        while stable and (reply.moving or (reply.kind == "busy" and reply.detail != _ADJUSTING)):
            reply = self._net(self._following(deadline, reply), deadline)
        if reply.detail == _ADJUSTING:
            self._disturbance = None
            raise self._fault(reply, disturbed=True)
        return self._measurement(reply)

    def identify(self) -> Identity:
        """Older balances do not say who they are, and SBI meets an unknown command with silence."""
        self._listen(self.deadline())
        model = self._text("x1_")
        if model is None:
            if self._tells_identity or framing_fault(self.link.heard):
                raise self.link.silence("identity")
            return Identity()
        self._tells_identity = True
        serial = self._text("x2_")
        if serial is None and self._tells_serial:
            raise self.link.silence("serial number")
        self._answers_marker = self._tells_serial = serial is not None
        software = None if serial is None else self._text("x3_")
        return Identity(model, serial or "", software or "")

    def confirm_undisturbed(self) -> None:
        """SBI announces no restart. The stray bytes of switching on are the only sign that it may leave."""
        heard, self.link.had_stray_bytes = self.link.had_stray_bytes, False
        if heard and self.settings.stray_bytes == "restart":
            message = f"The balance on {self.link.name} sent stray bytes, so it may have restarted."
            remedy = 'Check its power and cable. If it always sends some, set stray_bytes = "ignore".'
            raise InstrumentError("device", message, remedy, disturbed=True)

    def reconnect(self) -> None:
        super().reconnect()
        self._streaming = None

    def zero(self) -> None:
        self._bring_to_zero("zero_command", self.settings.zero_command)

    def tare(self) -> None:
        self._bring_to_zero("tare_command", self.settings.tare_command)

    def adjust(self) -> None:
        """Nothing is acknowledged, so we watch the balance stop weighing and start again."""
        deadline = self.deadline(self.settings.adjust_timeout)
        must_begin = self.deadline()
        self._key(self.settings.adjust_command)
        began = False
        while self.clock.now() < deadline:
            self.pause(POLL)
            self._in_use = False  # this adjustment disturbs nothing
            try:
                self.read(stable=began, timeout=min(self.settings.timeout, deadline - self.clock.now()))
            except InstrumentError as error:
                if error.kind not in ("busy", "timeout"):
                    raise
                began = began or error.disturbed or error.kind == "timeout"
                continue
            if began:
                return
            if self.clock.now() >= must_begin:
                message = f"The balance on {self.link.name} did not start its adjustment."
                raise InstrumentError("device", message, 'Some models need adjust_command = "x0_".')
        message = f"The balance on {self.link.name} did not finish its adjustment in time."
        raise InstrumentError("timeout", message, "Look at its display, or raise adjust_timeout.")

    def shield(self, *, opened: bool) -> None:
        if self.settings.shield:
            self._key(_SHIELD[self.settings.shield_side if opened else "closed"])
            self.pause(self.settings.shield_time)  # the layout of the shield's status is not published

    def _key(self, command: str) -> None:
        self._listen(self.deadline())
        self._report_disturbance()
        self.send(ESC + command)

    def _bring_to_zero(self, setting: str, command: str) -> None:
        """Nothing is acknowledged, so only the indication shows that the command was understood."""
        deadline = self.deadline()
        self._key(command)
        while True:
            self.pause(POLL)
            reading = self.read(timeout=max(QUESTION_TIME, deadline - self.clock.now()))
            if abs(reading.value.scaleb(-int(reading.value.as_tuple().exponent))) <= _NEAR_ZERO:
                return
            if self.clock.now() >= deadline:
                message = f"The balance on {self.link.name} still sends {reading.raw!r} after ESC {command}."
                remedy = f'Check the load. Older models need {setting} = "T".'
                raise InstrumentError("device", message, remedy)

    def _listen(self, deadline: float) -> Reply | None:
        """Clear the line, and find out whether the balance prints by itself. Returns the proving line."""
        self.link.discard(deadline)
        mode = self.settings.auto_print
        if self._streaming or (self._streaming is not None and (mode is False or not self._unasked)):
            return None
        proof = None
        # What comes first may be the tail of a line, or may have been waiting in a buffer.
        until = deadline if mode is True else self._share_of(deadline, _LISTEN if mode else 2 * _BURST)
        if self.link.line(until) is not None:
            self.pause(_BURST)
            self.link.discard(deadline)
            if mode == "detect":
                proof = self._unasked_answer(self._share_of(deadline, _LISTEN))
        self._streaming = mode is True or proof is not None
        if not self._streaming:
            self.link.discard(deadline)
        self._unasked = 0
        self._in_doubt = bool(self._owed)  # listening has cleared up the rest
        return proof

    def _unasked_answer(self, deadline: float) -> Reply | None:
        """Late answers to our own requests prove no stream."""
        before = self._unasked
        while (reply := self._next_answer(deadline)) and self._unasked == before:
            pass
        return reply

    def _following(self, deadline: float, last: Reply | None) -> Reply:
        """The next line of the stream, or the answer to a new request. `last` was not stable."""
        if self._streaming:
            if reply := self._newest(deadline):
                return reply
            self._streaming = None
        elif last is None:
            return self._fresh_answer(f"{ESC}P", deadline)
        elif reply := self._next_answer(self._share_of(deadline, POLL)):
            return reply
        elif self.clock.now() + POLL / 2 < deadline:
            return self._fresh_answer(f"{ESC}P", deadline)
        raise self._unsettled(last) if last else self.link.silence("weight")

    def _newest(self, deadline: float) -> Reply | None:
        """A stream that was held up on its way comes in a burst, of which only the end is new."""
        newest = self._next_answer(deadline)
        while newest:
            until, count = min(deadline, self.clock.now() + _BURST), 0
            while reply := self._next_answer(until):
                newest, count = reply, count + 1
            if count < _BACKLOG:
                break
            if self.clock.now() >= deadline:
                return None
        return newest

    def _net(self, reply: Reply, deadline: float) -> Reply:
        """A gross value may open a printout of gross, tare and net, of which net is the indication."""
        if reply.label not in _GROSS:
            return reply
        line_time = 220 / self.settings.baudrate if self.link.serial else 0.0
        unasked = self._unasked
        while line := self.link.line(self._share_of(deadline, _BURST + 2 * line_time)):
            if (net := parse(line)).kind == "weight" and net.label in _NET:
                self._unasked, self._in_doubt = unasked, False
                return net
            if not net.label.startswith("T"):
                break
        return reply

    def _text(self, question: str) -> str | None:
        deadline = self.deadline(min(self.settings.timeout, _LISTEN))
        self.link.discard(deadline)
        self.send(ESC + question)
        for line in self.link.lines(deadline):
            if self._is_marker_answer(parse(line)):
                return re.sub(r"^(Model|SerNo\.?|BAC:) +", "", line.strip())
        return None

    def _parse(self, line: str) -> Reply:
        return parse(line)

    def _is_answer(self, reply: Reply) -> bool:
        return reply.kind != "other"

    def _is_marker_answer(self, reply: Reply) -> bool:
        text = reply.raw.strip()
        is_text = bool(text) and text.isascii() and text.isprintable()
        return reply.kind == "other" and is_text and not re.search(r"[-+] +[0-9]|[0-9] +[a-z%]{1,3}$", text)

    def _notice(self, reply: Reply) -> None:
        if reply.detail == _ADJUSTING:
            self._disturbed("busy", "has adjusted itself")
