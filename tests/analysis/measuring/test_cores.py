import threading

import pytest

from edgescope.analysis.measuring import cores


def test_a_failure_on_the_helper_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(cores, "usable_cores", lambda: 2)
    begun, before = threading.Event(), threading.active_count()

    def fail():
        begun.set()
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        cores.on_two_cores([fail, int], [0], lambda: begun.wait(10))
    assert threading.active_count() == before
