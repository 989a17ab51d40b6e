"""Waits for the work that the extension module does on threads of its own."""

import atexit
import os
import select
import time
from collections.abc import Callable

from mpcmatch import _native
from mpcmatch._errors import Error, from_status, warn

# A signal ends a wait at once. This is for an interrupt that comes in another way.
_LONGEST_WAIT = 0.1
# Stopped work ends within milliseconds, unless it waits for a pipe's first bytes or a dead host.
_TIME_TO_STOP = 1.0

_IMPORTER = os.getpid()


@atexit.register
def _stop_all() -> None:
    if os.getpid() == _IMPORTER:  # A forked child has none of the threads.
        _native.stop_all(_TIME_TO_STOP)


class Call:
    """One search or command. It is stopped when it is no longer held, or a wait is interrupted."""

    def __init__(self, native: _native.Call, *, warns: bool = True,
                 ignores_faults: bool = False) -> None:
        self.native = native
        self.job_id: int | None = None
        self._process = os.getpid()
        self._warns = warns
        self._ignores_faults = ignores_faults
        self._faults: list[Error] = []
        self._stopped = False

    def __del__(self) -> None:
        if os.getpid() == self._process:
            self.native.stop()

    def wait(self, enough: Callable[[_native.News], bool]) -> _native.News:
        """Waits for such news, or for the end. Warnings are issued on the way."""
        if os.getpid() != self._process:
            raise RuntimeError("a search does not survive fork; start it in this process")
        if self._stopped:
            raise from_status("CANCELLED", "the search has been stopped, by close(), an exception "
                              "or the early end of a loop; search again")
        try:
            while True:
                news = self.native.take_news()
                self.job_id = news.job_id
                self._report(news)
                if news.outcome is not None or enough(news):
                    return news
                self._sleep(_LONGEST_WAIT)
        except BaseException:
            self.stop()
            raise

    def finish(self) -> str:
        """Waits for the end, and gives the report or raises what went wrong."""
        outcome = self.wait(lambda news: False).outcome
        assert outcome is not None
        if outcome[0] != "OK":
            raise from_status(*outcome)
        if not self._faults:
            return self.native.report()
        first, *others = self._faults
        first.__notes__ = [*(f"also: {other}" for other in others),
                           "To go on with a warning, give ignore_errors=True."]
        raise first

    def stop(self) -> None:
        if self._stopped or os.getpid() != self._process:
            return
        self._stopped = True
        self.native.stop()
        deadline = time.monotonic() + _TIME_TO_STOP
        while self.native.take_news().outcome is None and time.monotonic() < deadline:
            self._sleep(_LONGEST_WAIT)

    def _report(self, news: _native.News) -> None:
        for line in news.warnings if self._warns else []:
            warn(line)
        for code, message in news.faults:
            if self._ignores_faults:
                warn(message)
            else:
                self._faults.append(from_status(code, message))

    def _sleep(self, seconds: float) -> None:
        poller = select.poll()
        poller.register(self.native, select.POLLIN)
        poller.poll(seconds * 1000)
