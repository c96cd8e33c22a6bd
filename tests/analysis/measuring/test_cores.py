import threading
import time

import pytest

from edgescope.analysis.measuring import cores


def test_a_failure_on_the_helper_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(cores, "usable_cores", lambda: 2)
    begun = threading.Event()

    def fail():
        begun.set()
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        cores.on_two_cores([fail, int], [0], lambda: begun.wait(10))


def test_the_helper_has_finished_before_a_failure_here_is_raised(monkeypatch):
    monkeypatch.setattr(cores, "usable_cores", lambda: 2)
    begun, ended = threading.Event(), []

    def slow():
        begun.set()
        ended.append(time.sleep(0.05))

    with pytest.raises(ZeroDivisionError):
        cores.on_two_cores([slow, slow], [0, 1], lambda: begun.wait(10) / 0)
    assert len(ended) == 1
