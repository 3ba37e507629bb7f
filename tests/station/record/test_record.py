import hashlib
import json
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from station import CheckFailed, InputError
from station.record import RecordWriter, read_events, summary, verify
from station.record.chain import seal, unseal
from station.record.entries import Spans
from station.record.writer import DiskError

UTC = "2026-01-01T00:00:00.000+00:00"


def write(path, *, finished=True, format=1):
    with RecordWriter.create(path) as writer:
        writer.append(0.0, UTC, "start", format=format, simulated=False)
        for number in range(4):
            writer.append(number + 1.0, UTC, "reading", reading=f"0.0{number}0", unit="µg")
        if finished:
            writer.append(9.0, UTC, "end")
    return path.read_bytes().splitlines(keepends=True)


@pytest.fixture
def record(tmp_path):
    return tmp_path / "run.jsonl"


def test_the_chain_can_be_checked_without_this_software(record):
    prev = "0" * 64
    for line in write(record):
        event = json.loads(line)
        assert event["prev"] == prev
        prev = hashlib.sha256(line[: line.rindex(b', "hash"')]).hexdigest()
        assert event["hash"] == prev
    assert verify(record).last["hash"] == prev


def test_a_change_of_any_one_byte_is_found(record):
    whole = b"".join(write(record))
    for index in range(len(whole)):
        record.write_bytes(whole[:index] + bytes([whole[index] ^ 1]) + whole[index + 1 :])
        with pytest.raises(CheckFailed):
            verify(record)


def test_a_record_cut_anywhere_is_found(record):
    whole = b"".join(write(record))
    for length in range(len(whole)):
        record.write_bytes(whole[:length])
        with pytest.raises(CheckFailed):
            verify(record)


@pytest.mark.parametrize(
    ("order", "line"),
    [
        ([0, 1, 3, 4, 5], 3),
        ([0, 2, 1, 3, 4, 5], 2),
        ([0, 1, 1, 2, 3, 4, 5], 3),
        ([1, 2, 3, 4, 5], 1),
        ([0, 1, 2, 3, 4, 5, 5], 7),
    ],
)
def test_removed_added_and_reordered_lines_are_named(record, order, line):
    lines = write(record)
    record.write_bytes(b"".join(lines[index] for index in order))
    with pytest.raises(CheckFailed, match=f"line {line}:"):
        verify(record)


def test_a_line_sealed_anew_breaks_the_chain_at_the_next(record):
    lines = write(record)
    event = json.loads(lines[2])
    del event["hash"]
    lines[2] = seal(event | {"reading": "9"})[0]
    record.write_bytes(b"".join(lines))
    with pytest.raises(CheckFailed, match="line 4:"):
        verify(record)


def test_windows_line_ends_change_nothing(record):
    record.write_bytes(b"".join(write(record)).replace(b"\n", b"\r\n"))
    assert verify(record).readings == 4


@pytest.mark.parametrize("tail", [b'{"seq": 5, "t": 1', b"\0" * 40, b'\0\0\0\0"}\n', b'{"unit": "\xc2'])
def test_a_half_written_line_is_set_aside(record, tail):
    record.write_bytes(b"".join(write(record, finished=False)) + tail)
    assert summary(record).torn
    with RecordWriter.reopen(record) as writer:
        assert writer.torn == tail
        writer.append(9.0, UTC, "end")
    assert verify(record).readings == 4


def test_a_whole_line_without_its_end_is_kept(record):
    record.write_bytes(b"".join(write(record, finished=False))[:-1])
    with RecordWriter.reopen(record) as writer:
        writer.append(9.0, UTC, "end")
    assert verify(record).readings == 4


def test_there_is_one_writer_only(record):
    write(record, finished=False)
    with RecordWriter.reopen(record):
        assert summary(record).state == "running"
        with pytest.raises(InputError, match="another process"):
            RecordWriter.reopen(record)
    assert summary(record).state == "interrupted"


def test_a_record_is_never_overwritten(record):
    lines = write(record)
    with pytest.raises(InputError, match="never overwritten"):
        RecordWriter.create(record)
    assert record.read_bytes() == b"".join(lines)


def test_each_line_is_synced_and_a_failed_one_leaves_no_trace(record, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    write(record, finished=False)
    with RecordWriter.reopen(record) as writer:
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", full)
            with pytest.raises(DiskError, match="No space left"):
                writer.append(8.0, UTC, "reading", reading="a long line that was never reported")
        writer.append(9.0, UTC, "end")
    assert verify(record).readings == 4


def test_a_newer_format_is_refused(record):
    write(record, format=2)
    with pytest.raises(InputError, match="newer release"):
        verify(record)


def test_another_kind_of_file_is_named_as_such(record):
    record.write_text('procedure = "weights"\n', encoding="utf-8")
    with pytest.raises(InputError, match="not a record"):
        list(read_events(record))


@given(st.text() | st.just('", "hash": "\u2028\udcff'))
def test_any_text_stays_on_one_line_and_comes_back(text):
    line, _ = seal({"seq": 0, "t": 0, "utc": UTC, "event": "note", "text": text, "prev": ""})
    assert len(line.decode("utf-8").splitlines()) == 1
    assert unseal(line)["text"] == text


@given(st.lists(st.tuples(st.integers(1, 5), st.integers(0, 12)), max_size=8))
def test_spans_hold_exactly_what_was_voided(moves):
    seq, events, void = 0, [], set()
    for forward, back in moves:
        seq += forward
        events.append({"event": "void", "seq": seq, "since": max(0, seq - back)})
        void.update(range(events[-1]["since"], seq))
    spans = Spans(events)
    assert {each for each in range(seq + 2) if each in spans} == void
