"""The record: one append-only JSON Lines file per run. docs/record.md describes the format."""

from station.record.chain import FORMAT_VERSION, Event
from station.record.reader import Summary, read_events, summary, verify
from station.record.writer import RecordWriter

__all__ = ["FORMAT_VERSION", "Event", "RecordWriter", "Summary", "read_events", "summary", "verify"]
