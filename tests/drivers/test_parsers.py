import json
import re
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from drivers import fluke_1620a, hbm_dmp41, mettler_handler, mt_sics, probe, querying, sbi, scpi, vaisala
from drivers.link import decode, framing_fault

LINES = json.loads(Path(__file__).with_name("balance-lines.json").read_text(encoding="utf-8"))
PARSERS = {"mt-sics": mt_sics.parse, "sbi": sbi.parse}
AIR_AND_SIGNAL = ["25.576,29.30", "1.234567,1,0", "+4.27150000E+00", "P= 1013.2 hPa T= 31.1 'C RH= 38.3 %RH"]


@pytest.mark.parametrize("case", LINES, ids=lambda case: case["line"].strip())
def test_published_line(case):
    reply = PARSERS[case["protocol"]](case["line"].removesuffix("\r\n"))
    found = {"kind": reply.kind}
    if reply.value is not None:
        found |= {"value": f"{reply.value:f}", "unit": reply.unit, "stable": reply.stable}
    assert found == case["expect"]


@pytest.mark.parametrize(
    "line",
    [
        *(
            "T S     100.00 g",
            "TA A    100.00 g",
            "SI S    100.00 g",
            "S S        253 PCS",
            "S S      99.50 %",
        ),
        *("S S     100.00", "S S   1 00.00 g", "S S    1.00.00 g", "S S       1e10 g", "S S        NaN g"),
        *("S S   12.3S S     45.6 g", "S S    12\x0034.5 g", "S S   -  12.00 g", "S S     ١٢.00 g"),
    ],
)
def test_not_an_mt_sics_weight(line):
    assert mt_sics.parse(line).value is None


@pytest.mark.parametrize(
    "line",
    [
        *("T1    +   123.56 g  ", "Qnt   +      253 pcs", "Prc   +    99.50 %  ", "+      253 pcs"),
        *("SerNo.    0012345678", "12345678", "+   12.56 g  ", "+   1233.56 g  ", "\xad   123.56 g  "),
        *(
            "+   123.5",
            "Mean  +   123.56 g  ",
            "S S     100.00 g",
            "+   123. 6 g  ",
            "N     + 99.99992 \xe0\xe0 ",
        ),
    ],
)
def test_not_an_sbi_weight(line):
    assert sbi.parse(line).value is None


@pytest.mark.parametrize(
    ("line", "value", "unit"),
    [
        ("+   123,56 g  ", "123.56", "g"),
        ("+   123.5  g  ", "123.5", "g"),
        ("+   123.5     ", "123.5", None),
        ("+    123.[6]g  ", None, None),
        ("+   123.[6]g  ", "123.6", "g"),
        ("+     1234 mg ", "1234", "mg"),
        ("-10000.02512 g  ", "-10000.02512", "g"),
        ("N + 12.3456 g", "12.3456", "g"),
        ("N1    -   123.56 kg ", "-123.56", "kg"),
        ("N     +   123.56 g", "123.56", "g"),
    ],
)
def test_other_sbi_layouts(line, value, unit):
    reply = sbi.parse(line)
    assert (reply.value, reply.unit) == (value and Decimal(value), unit)


@pytest.mark.parametrize(
    "case", [case for case in LINES if "value" in case["expect"]], ids=lambda c: c["line"]
)
def test_no_tail_of_a_line_gives_another_value(case):
    line = case["line"].removesuffix("\r\n")
    values = {PARSERS[case["protocol"]](line[cut:]).value for cut in range(1, len(line))}
    assert values <= {None, Decimal(case["expect"]["value"])}


@st.composite
def damaged(draw):
    data = bytearray(draw(st.sampled_from([case["line"][:-2] for case in LINES] + AIR_AND_SIGNAL)).encode())
    for _ in range(draw(st.integers(0, 3))):
        at = draw(st.integers(0, len(data)))
        filling = st.one_of(st.binary(max_size=2), st.text("0123456789 +-.,[]", max_size=2).map(str.encode))
        data[at : at + draw(st.integers(0, 2))] = draw(filling)
    return bytes(data)


ANY_BYTES = st.one_of(st.binary(max_size=40), damaged())


@given(ANY_BYTES, st.sampled_from(list(PARSERS)))
def test_a_weight_has_exactly_the_digits_and_sign_that_were_sent(data, protocol):
    line = decode(data)
    reply = PARSERS[protocol](line)
    assert (reply.value is not None) == (reply.kind == "weight")
    if reply.value is not None:
        digits = re.sub(r"[^-0-9.]", "", line.replace("N1", "").replace(",", "."))
        assert f"{reply.value:f}" == digits


@given(ANY_BYTES)
def test_no_bytes_crash_a_parser_or_give_a_number_that_was_not_sent(data):
    line = decode(data)
    sent = {
        Decimal(text)
        for text in re.findall(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?", line)
    }
    numbers = [
        querying.parse_number(line),
        scpi.parse_field(line, 2),
        (hbm_dmp41.parse_value(line) or [None])[0],
    ]
    numbers += [value for value, _ in (vaisala.parse(line) or {}).values()]
    if sample := fluke_1620a.parse(line):
        numbers += [sample.temperature, sample.humidity]
    assert set(numbers) <= sent | {None}
    for parse in (querying.parse_identity, querying.parse_queue_entry, mettler_handler.parse_status):
        parse(line)
    probe.recognise(data + b"\r\n")


@pytest.mark.parametrize(("parity", "odd"), [("even", 0), ("odd", 1)])
def test_parity_is_recognised_in_the_eighth_bit(parity, odd):
    data = bytes(byte | (byte.bit_count() + odd) % 2 << 7 for byte in b"S S     100.00 g\r\n")
    assert framing_fault(data) == parity
    assert framing_fault(b"S S     100.00 \xb5g\r\n") == ""
    assert framing_fault(b"\x00\xf8\x80\x00\xfe\x78") == "baudrate"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (">RH= 14.98%RH T= 74.68'F", {"humidity": ("14.98", "%RH"), "temperature": ("74.68", "'F")}),
        ("P1= 990.1 hPa P2= 990.3 hPa P= 990.2 hPa", {"pressure": ("990.2", "hPa")}),
        ("Td= 9.1 'C T= 20.1 'C", {"temperature": ("20.1", "'C")}),
        (" 1013.25 hPa", {"pressure": ("1013.25", "hPa")}),
        ("1013.25 hPa 1019.11 hPa", {}),
        ("Serial number  : A1234567", {}),
    ],
)
def test_vaisala_layouts(line, expected):
    assert {
        name: (str(value), unit) for name, (value, unit) in (vaisala.parse(line) or {}).items()
    } == expected
