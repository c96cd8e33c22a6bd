"""How long work reports on itself and is stopped."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share that is done. It may raise `Cancelled`."""


class Cancelled(Exception):
    pass


def unwatched(done: float) -> None:
    """The `Progress` of work that nobody watches."""
