"""The computer's serial ports, and finding a USB adapter under whatever name it has today."""

from dataclasses import dataclass

from drivers.errors import InstrumentError


@dataclass(frozen=True)
class Port:
    device: str
    description: str
    serial_number: str


def list_ports() -> list[Port]:
    """What the operating system knows. No port is opened."""
    from serial.tools.list_ports import comports

    return [
        Port(port.device, "" if port.description == "n/a" else port.description, port.serial_number or "")
        for port in sorted(comports())
    ]


def find_adapter(serial_number: str) -> str:
    adapters = [port for port in list_ports() if port.serial_number]
    devices = [port.device for port in adapters if port.serial_number.lower() == serial_number.lower()]
    if len(devices) == 1:
        return devices[0]
    if devices:
        message = f"The USB serial number {serial_number} belongs to several ports: {', '.join(devices)}."
        raise InstrumentError("link", message, "Give the port's name as the address.")
    present = ", ".join(f"usb:{port.serial_number}" for port in adapters) or "none"
    raise InstrumentError(
        "link",
        f"No USB adapter has the serial number {serial_number!r} (plugged in: {present}).",
        "Plug it in, or correct the address; `station ports` lists the ports.",
    )
