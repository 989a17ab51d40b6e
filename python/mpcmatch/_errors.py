"""The exceptions and warnings of the package."""

import sys
import warnings
from types import FrameType

from mpcmatch._options import reword


class Error(Exception):
    """Any failure of a search or of a cluster. `code` names its status in the gRPC API."""

    code = "UNKNOWN"


class InvalidArgumentError(Error, ValueError):
    """A pattern, an option or the content of a file is malformed."""


class NotFoundError(Error, FileNotFoundError):
    """There is no such file, dataset or job."""


class AlreadyExistsError(Error):
    """A dataset has that name."""


class AccessError(Error, PermissionError):
    """The token is missing, wrong or without that right, or a file may not be read."""


class UnavailableError(Error, ConnectionError):
    """The coordinator, or every copy of a block, is out of reach for now."""


class TimedOutError(Error, TimeoutError):
    """The timeout has passed."""


class CancelledError(Error):
    """The search was stopped before its end."""


class ResourceExhaustedError(Error):
    """Memory, a disk or the cluster's queue is full."""


class DataLossError(Error):
    """A file or a stored block is damaged."""


class SearchWarning(UserWarning):
    """A search may miss something, or a load deserves a look."""


_KINDS: dict[str, type[Error]] = {
    "INVALID_ARGUMENT": InvalidArgumentError,
    "NOT_FOUND": NotFoundError,
    "ALREADY_EXISTS": AlreadyExistsError,
    "UNAUTHENTICATED": AccessError,
    "PERMISSION_DENIED": AccessError,
    "UNAVAILABLE": UnavailableError,
    "DEADLINE_EXCEEDED": TimedOutError,
    "CANCELLED": CancelledError,
    "RESOURCE_EXHAUSTED": ResourceExhaustedError,
    "DATA_LOSS": DataLossError,
}

# A traceback then shows the name that a program would catch.
for _kind in (Error, SearchWarning, *_KINDS.values()):
    _kind.__module__ = "mpcmatch"


def from_status(code: str, message: str) -> Error:
    error = _KINDS.get(code, Error)(reword(message))
    error.code = code
    return error


def warn(message: str) -> None:
    """The warning is attributed to the user's line, however deep in the package this is called."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(reword(message), SearchWarning, stacklevel=level)
