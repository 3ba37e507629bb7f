"""Mettler Toledo's MT-SICS, after the reference manual 11781363L."""

import re
from decimal import Decimal

from drivers.errors import InstrumentError
from drivers.link import Link, without_junk
from drivers.roles import Identity, Measurement
from drivers.settings import Settings
from drivers.weighing import MICROGRAM, NOT_MASS, POLL, QUESTION_TIME, Reply, WeighingDriver

_WEIGHT = re.compile(rf"S ([SDMN]) +(-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?) +({MICROGRAM}|[A-Za-z%]{{1,5}}) *")
_FAULT = re.compile(r"([A-Z]+) [SD] +Error +([0-9]{1,3})([bt]) *")
_REPLY = re.compile(r"([A-Z][A-Z0-9]{0,5})(?: +(.*?))? *")
_TEXT = re.compile(r'"((?:\\"|[^"])*)"')
_REFUSALS = {
    "ES": "does not know or allow the command",
    "ET": "received a damaged command, as with a wrong parity",
    "EL": "cannot carry out the command",
}
_FAULTS = {
    1: "boot error",
    2: "brand error",
    3: "checksum error",
    9: "option failure",
    10: "EEPROM error",
    11: "device mismatch",
    12: "hot unplug",
    14: "weigh module and electronics mismatch",
    15: "adjustment needed",
}
_ADJUSTMENTS = ("C1", "C2", "C3")
_DOORS = {"closed": "0", "right": "1", "left": "2"}
_DOOR_FAULT = "8"


def parse(line: str) -> Reply:
    """One line, without its terminator. Only a complete answer to S or SI is a weight."""
    text = without_junk(line)
    if match := _WEIGHT.fullmatch(text):
        if match[3].lower() in NOT_MASS:
            return Reply("error", line, "S", "shows a count or a percentage, not a mass")
        return Reply("weight", line, "S", value=Decimal(match[2]), unit=match[3], stable=match[1] in "SM")
    if match := _FAULT.fullmatch(text):
        part = "weighing electronics" if match[3] == "b" else "terminal"
        fault = _FAULTS.get(int(match[2]), f"error {match[2]}")
        return Reply("error", line, match[1], f"reports a fault in its {part} ({fault})")
    match = _REPLY.fullmatch(text)
    if not match:
        return Reply("other", line)
    label, rest = match[1], match[2] or ""
    if label in _REFUSALS and not rest:
        return Reply("error", line, label, _REFUSALS[label])
    match rest:
        case "+":
            return Reply("overload", line, label, "is above its range")
        case "-":
            return Reply("underload", line, label, "is below its range")
        case "I":
            return Reply("busy", line, label, "is busy or found no stable value")
        case "L":
            return Reply("error", line, label, "cannot do that with these parameters")
    return Reply("other", line, label, rest)


def quoted(reply: Reply) -> str:
    match = _TEXT.search(reply.detail)
    return match[1].replace('\\"', '"').strip() if match else ""


def _is_one_line(joined: str) -> bool:
    """A weight that was cut off must not swallow the quoted answer that follows it."""
    return parse(joined).kind != "other" or (joined.count('"') == 2 and not joined.startswith("S "))


class MtSics(WeighingDriver):
    """Never sends @: that cancels a running adjustment, and may clear the tare."""

    # Not I4: its answer is also how a balance announces that it has restarted.
    _marker = "I2"

    def __init__(self, link: Link, settings: Settings, *, shared: bool = False) -> None:
        super().__init__(link, settings, shared=shared)
        self._in_doubt = True  # an earlier program may have left a request or a stream behind
        self._awaited = ""
        self._serial = ""
        self._tells: set[str] = set()
        link.is_one_line = _is_one_line

    def read(self, *, stable: bool = True, timeout: float | None = None) -> Measurement:
        deadline = self.deadline(timeout)
        self._catch_up(deadline)
        self._report_disturbance()
        asked = self.clock.now()
        reply = self._fresh_answer("S" if stable else "SI", deadline)
        while stable and reply.moving:
            reply = self._after_moving(reply, deadline)
        if reply.label in _REFUSALS:
            self._in_doubt = True  # noise may have drawn it, and the real answer may yet come
        if reply.kind == "busy":
            # "Not now" without having waited for stability is all that an automatic adjustment shows.
            self._report_disturbance()
            raise self._fault(reply, disturbed=not stable or self.clock.now() - asked < QUESTION_TIME)
        return self._measurement(reply)

    def identify(self) -> Identity:
        self._catch_up(self.deadline(min(self.settings.timeout, 2 * QUESTION_TIME)))
        serial = self._told("I4")
        if serial is None:
            if not self._answers_marker:  # then only a weighing command can show that anything is there
                self._ask("SI", self._question_deadline())
            return Identity()
        self._serial = self._serial or serial
        # I2 gives "type capacity unit", and the type may hold spaces.
        model = re.sub(r" +[0-9.]+ *[^\W\d]+$", "", self._told("I2") or "")
        return Identity(model, serial, self._told("I3") or "")

    def reconnect(self) -> None:
        super().reconnect()
        self._in_doubt = True

    def zero(self) -> None:
        self._command("Z", "A")

    def tare(self) -> None:
        self._command("T", "S")

    def adjust(self) -> None:
        self._command("C3", "A", self.settings.adjust_timeout)

    def shield(self, *, opened: bool) -> None:
        if not self.settings.shield:
            return
        deadline = self.deadline()
        wanted = _DOORS[self.settings.shield_side if opened else "closed"]
        self._command(f"WS {wanted}", "A")
        while True:
            reply = self._exchange("WS", deadline)
            # A balance that cannot say where its doors are has at least acknowledged the command.
            if reply.kind == "error" or reply.detail in ("A", f"A {wanted}"):
                return
            if reply.detail == f"A {_DOOR_FAULT}" or self.clock.now() + POLL >= deadline:
                message = f"The draft shield on {self.link.name} is stuck: the balance sent {reply.raw!r}."
                raise InstrumentError("device", message, "Check that nothing blocks the doors.")
            self.pause(POLL)

    def _after_moving(self, moving: Reply, deadline: float) -> Reply:
        """S is never answered with a moving value, so that came from a stream and the answer is to follow."""
        self._in_doubt = True
        if reply := self._next_answer(min(deadline, self.clock.now() + 2 * POLL)):
            return reply
        if self.clock.now() + POLL >= deadline:
            raise self._unsettled(moving)
        return self._fresh_answer("S", deadline)

    def _question_deadline(self) -> float:
        return self.deadline(min(self.settings.timeout, QUESTION_TIME))

    def _told(self, question: str) -> str | None:
        """None for silence. What it told once it must tell again, or it would pass for another balance."""
        try:
            reply = self._exchange(question, self._question_deadline())
        except InstrumentError as error:
            if error.kind != "timeout" or question in self._tells:
                raise
            return None
        if reply.kind == "other":
            self._tells.add(question)
        elif reply.kind == "busy" or question in self._tells:
            raise self._fault(reply)
        return quoted(reply)

    def _command(self, command: str, success: str, timeout: float | None = None) -> None:
        deadline = self.deadline(timeout)
        self._catch_up(min(deadline, self.deadline()))
        self._report_disturbance()
        reply = self._exchange(command, deadline)
        self._report_disturbance()
        if reply.kind != "other":
            raise self._fault(reply)
        if not reply.detail.startswith(success):
            raise self._fault(Reply("error", reply.raw, detail=f"did not confirm {command}"))
        self._in_use = True

    def _exchange(self, command: str, deadline: float) -> Reply:
        """The final line of the answer. The status B promises another."""
        self._awaited = label = command.split()[0]
        try:
            self.send(command)
            for line in self.link.lines(deadline):
                reply = parse(line)
                final = reply.kind != "other" or reply.detail[:1] in ("A", "S", "D")
                if reply.label in _REFUSALS or (reply.label == label and final):
                    return reply
                if not label.startswith("I"):  # identity must stay askable after a restart
                    self._report_disturbance()
            raise self.link.silence(f"answer to {command}")
        except BaseException:
            self._in_doubt = True
            raise
        finally:
            self._awaited = ""

    def _parse(self, line: str) -> Reply:
        return parse(line)

    def _is_answer(self, reply: Reply) -> bool:
        if reply.label in _REFUSALS:
            return reply.kind == "error" and not self._awaited
        return reply.label == "S" and reply.kind != "other"

    def _is_marker_answer(self, reply: Reply) -> bool:
        return reply.label == self._marker or reply.label in _REFUSALS

    def _notice(self, reply: Reply) -> None:
        if self._awaited and reply.label == self._awaited:
            return
        if reply.label in _ADJUSTMENTS:
            self._disturbed("busy", "has adjusted itself")
        # Switching on can leave any bytes before the announcement.
        elif match := re.search(r'I4 A "(.*)"', reply.raw):
            serial = match[1].strip()
            if self._serial and serial != self._serial:
                self._disturbed("device", f"is another one: number {serial}, not {self._serial}", fatal=True)
            else:
                self._disturbed("device", "has restarted")
