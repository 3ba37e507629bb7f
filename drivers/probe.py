"""Finding out what is on one port, with questions that change nothing."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial

from drivers import mt_sics, sbi, vaisala
from drivers.clock import Clock, RealClock
from drivers.errors import InstrumentError
from drivers.link import Link, Trace, decode, framing_fault
from drivers.querying import parse_identity
from drivers.registry import prepare
from drivers.roles import Identity
from drivers.settings import Settings
from drivers.wires import describe, is_serial, open_wire

# The makers' factory settings first, then what is often chosen in their menus.
FRAMINGS = (
    *("9600 8 none", "1200 7 odd", "9600 8 odd", "2400 7 even", "4800 7 even", "9600 8 even"),
    *("9600 7 odd", "9600 7 even", "19200 8 odd", "19200 8 none", "57600 8 none", "38400 8 none"),
    *("115200 8 none", "4800 8 none", "2400 8 none", "1200 8 none"),
)
_QUESTIONS = ("*IDN?", "I4", f"{sbi.ESC}x2_", "?", "\x12*IDN?")  # 0x12 opens a DMP41's serial port
_MODELS = {"DMP41": "hbm-dmp41", "1620": "fluke-1620a", "3446": "keysight-3446x", "34470": "keysight-3446x"}
_FIRST_LISTEN, _LISTEN, _GAP, _ANSWER = 1.2, 0.2, 0.1, 0.3  # s


@dataclass
class Finding:
    """`driver` is empty if bytes came that no driver understands. `settings` are for the bench file."""

    driver: str
    heard: bytes
    settings: dict[str, object]
    identity: Identity = field(default_factory=Identity)
    handler: str = ""
    notes: list[str] = field(default_factory=list)


def recognise(data: bytes) -> str:
    """The driver for an instrument that sent these bytes, or ""."""
    lines = decode(data.translate(None, b"\x11\x13")).replace("\r", "\n").split("\n")[:-1]
    for line in lines:
        if identity := parse_identity(line):
            return next((driver for model, driver in _MODELS.items() if model in identity.model), "scpi")
        if heading := vaisala.parse_heading(line):
            return "vaisala-ptb330" if heading[0].startswith("PTB") else "vaisala-ptu300"
        reply = mt_sics.parse(line)
        if (reply.label in ("S", "ES", "ET", "EL") and reply.kind != "other") or line.startswith('I4 A "'):
            return "mt-sics"
        if "pressure" in (air := vaisala.parse(line) or {}):
            return "vaisala-ptu300" if "humidity" in air else "vaisala-ptb330"
        if sbi.parse(line).kind != "other" or line.startswith("SerNo"):
            return "sbi"
    return ""


def probe(
    address: str,
    *,
    clock: Clock | None = None,
    trace: Trace | None = None,
    progress: Callable[[str], None] = lambda framing: None,
) -> Finding:
    """Try each usual framing until a driver fits. Raises InstrumentError if nothing comes at all."""
    serial = is_serial(address)
    unknown: list[Finding] = []
    for index, framing in enumerate(FRAMINGS if serial else FRAMINGS[:1]):
        baudrate, bytesize, parity = framing.split()
        given: dict[str, object] = {"baudrate": int(baudrate), "bytesize": int(bytesize), "parity": parity}
        settings = Settings.model_validate(given)
        name = describe(address, settings)
        progress(name)
        link = Link(partial(open_wire, address, settings), name, clock or RealClock(), trace, serial=serial)
        with closing(link):
            finding = _examine(link, given if serial else {}, _LISTEN if index else _FIRST_LISTEN)
        if finding.driver:
            return finding
        if finding.heard:
            unknown.append(finding)
    if unknown:
        return _explain(min(unknown, key=lambda each: bool(framing_fault(each.heard))))
    raise InstrumentError(
        "timeout",
        f"Nothing answers on {address}" + (f" at any of {len(FRAMINGS)} usual settings." if serial else "."),
        "Check that the instrument is on, the cable (straight or crossed), and in its menu the protocol "
        "(MT-SICS or SBI, not a printer or xBPI) and the handshake.",
    )


def _examine(link: Link, settings: dict[str, object], listen: float) -> Finding:
    unasked = _collect(link, listen)
    for question in _QUESTIONS:
        if not _understand(link.heard)[0]:
            link.send(question + "\r\n")
            _collect(link, _ANSWER if question == _QUESTIONS[-1] else _GAP)
    # The print command can switch automatic printing off, so it goes only to a port that was silent.
    if not unasked and not _understand(link.heard)[0]:
        link.send(f"{sbi.ESC}P\r\n")
        _collect(link, max(_ANSWER, listen))
    driver, parity = _understand(link.heard)
    finding = Finding(driver, link.heard, settings)
    if unasked.count(b"\r") + unasked.count(b"\x8d") > 1 or unasked.count(b"\n") > 1:
        finding.notes.append("It sends continuously, without being asked.")
        if driver == "sbi":
            finding.settings["auto_print"] = True
    if parity:
        where = "" if link.serial else " Set that in the serial-to-network converter."
        finding.notes.append(f"Its bytes have 7 data bits with {parity} parity.{where}")
        finding.settings.update({"bytesize": 7, "parity": parity} if link.serial else {})
    elif driver:
        _ask_identity(link, finding)
    if driver == "scpi":
        finding.notes.append("Add its query and unit from its manual.")
    return finding


def _collect(link: Link, seconds: float) -> bytes:
    for _ in link.lines(link.clock.now() + seconds):
        pass
    return link.heard


def _understand(data: bytes) -> tuple[str, str]:
    """The driver, and the parity if the bytes make sense only without their eighth bit."""
    fault = framing_fault(data)
    if fault in ("even", "odd"):
        return recognise(bytes(byte & 0x7F for byte in data)), fault
    return recognise(data), ""


def _ask_identity(link: Link, finding: Finding) -> None:
    """Only the balances' drivers are used: the others would set their instrument up."""
    for line in decode(finding.heard).splitlines():
        heading = vaisala.parse_heading(line)
        stated = Identity(heading[0], software=heading[1]) if heading else parse_identity(line)
        finding.identity = stated or finding.identity

    def identify(driver: str) -> Identity:
        kind, settings = prepare(driver, None, {"timeout": 1})
        return kind(link, settings, shared=True).identify()

    with suppress(InstrumentError):
        if finding.driver in ("mt-sics", "sbi"):
            finding.identity = identify(finding.driver)
        if finding.driver == "mt-sics" and (model := identify("mettler-h1006").model) in ("H1006", "H10005"):
            finding.handler = f"mettler-{model.lower()}"


def _explain(finding: Finding) -> Finding:
    if framing_fault(finding.heard) == "baudrate":
        note = "Its bytes are not text: the baud rate or parity is an unusual one, or the protocol is binary."
    elif finding.heard.startswith(_QUESTIONS[0].encode()):
        note = "Our own questions came back: the port echoes, or its transmit and receive lines are joined."
    else:
        note = "It speaks another protocol. Choose MT-SICS or SBI in its menu, or try the driver scpi."
    finding.notes.append(note)
    return finding
