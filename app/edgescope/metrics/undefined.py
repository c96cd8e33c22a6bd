class Undefined(Exception):
    """A metric has no value for this signal. The message says why."""
