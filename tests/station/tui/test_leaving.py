"""However the interface ends on a real terminal, the run is stopped in good order and resumes."""

import os
import select
import signal
import subprocess
import sys
import time

import pytest

from station import examples, session
from station.record import summary
from station.runner.operator import Operator

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")
CRASHING = """
from station.cli import main
from station.tui.run import RunPage
RunPage.action_pause = lambda self: 1 / 0
main()
"""


def read_until(terminal, done):
    shown, deadline = b"", time.monotonic() + 120
    while not done(shown):
        assert time.monotonic() < deadline, shown[-2000:]
        if select.select([terminal], [], [], 0.05)[0]:
            shown += os.read(terminal, 65536)
    return shown


@pytest.mark.parametrize("how", ["ctrl-c", "sigterm", "hang-up", "crash"])
def test_the_record_is_closed_and_resumes(tmp_path, how):
    job, record = examples.write_example("weights", tmp_path)[0], tmp_path / "run.jsonl"
    terminal, screen = os.openpty()
    command = [sys.executable, "-c", CRASHING, "run", job, "--simulate", "--record", record]
    run = subprocess.Popen(command, stdin=screen, stdout=screen, stderr=screen)
    try:
        read_until(terminal, lambda shown: b"YOUR TURN" in shown)
        if how == "hang-up":
            os.close(terminal)
            run.send_signal(signal.SIGHUP)
            run.wait(120)
        else:
            if how == "sigterm":
                run.terminate()
            else:
                os.write(terminal, b"\x03" if how == "ctrl-c" else b"p")
            read_until(terminal, lambda shown: b"station resume" in shown)
            assert run.wait(120) == 130
            os.close(terminal)
    finally:
        run.kill()
        os.close(screen)
    assert (summary(record).state, summary(record).last["cause"]) == ("stopped", "interrupted")
    session.resume(record, Operator())
    assert summary(record).state == "finished"
