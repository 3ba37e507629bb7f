from contextlib import ExitStack

import pytest

from tests.simulators.client import Rig


@pytest.fixture
def rig():
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(Rig(*arguments, **options))
