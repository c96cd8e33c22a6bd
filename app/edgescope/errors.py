"""Failures that the user can act on."""


class EdgeScopeError(ValueError):
    """Bad input or a failed file operation. The message is written for the user."""


def plain_reason(error: BaseException) -> str:
    """One line on another library's failure, without an error number."""
    text = (error.strerror if isinstance(error, OSError) else None) or str(error).strip()
    return text.splitlines()[0].rstrip(".") if text else type(error).__name__
