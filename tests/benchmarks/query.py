"""One MT-SICS reading on a pty: our driver, with its guard against stale replies, beside PyMeasure's adapter.

    pip install pymeasure
    python tests/benchmarks/query.py

A child process answers both, each on its own pty. They take turns, so that both meet the same load on the
computer. The exit status is 1 if our median is the slower. POSIX only.
"""

import os
import select
import statistics
import sys
import time
import tty
from multiprocessing import get_context

from pymeasure.adapters import SerialAdapter

import drivers

REPLY = "S S  100.00012 g"
ROUNDS, QUERIES = 30, 200


def answer(masters):
    while True:
        for master in select.select(masters, [], [])[0]:
            known = os.read(master, 4096) == b"S\r\n"
            os.write(master, f"{REPLY}\r\n".encode() if known else b"ES\r\n")


def timed(query):
    began = time.perf_counter()
    reply = query()
    elapsed = time.perf_counter() - began
    assert reply == REPLY, reply
    return elapsed


def main():
    ptys = [os.openpty() for _ in range(2)]
    for _, slave in ptys:
        tty.setraw(slave)
    child = get_context("fork").Process(target=answer, args=([master for master, _ in ptys],), daemon=True)
    child.start()
    ours, theirs = (os.ttyname(slave) for _, slave in ptys)
    adapter = SerialAdapter(theirs, timeout=2, write_termination="\r\n", read_termination="\r\n")

    def their_query():
        adapter.write("S")
        return adapter.read()

    with drivers.connect("mt-sics", ours) as balance:
        queries = {"this driver": lambda: balance.read().raw, "PyMeasure": their_query}
        times = {name: [] for name in queries}
        for _ in range(ROUNDS):
            for name, query in queries.items():
                times[name] += [timed(query) for _ in range(QUERIES)]
    child.terminate()
    medians = {name: statistics.median(each) for name, each in times.items()}
    for name, median in medians.items():
        print(f"{name:<12} {median * 1e6:6.0f} µs, the median of {ROUNDS * QUERIES} queries")
    ratio = medians["this driver"] / medians["PyMeasure"]
    print(f"ratio        {ratio:6.2f} (at most 1)")
    return int(ratio > 1)


if __name__ == "__main__":
    sys.exit(main())
