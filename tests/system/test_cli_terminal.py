"""What changes when a person is watching: colour, escaping and progress bars."""

import contextlib
import os
import pty
import re
import select
import signal
import subprocess
import time
import uuid

import pytest

ERASE = b"\r\x1b[K"
BAR_DELAY = 0.5  # Seconds.


@contextlib.contextmanager
def on_terminal(runner, *args, **variables):
    """Gives mpcctl, which reads a pipe and writes to a terminal, and that terminal's screen."""
    env = {**runner.env, "TERM": "xterm", "NO_COLOR": "", **variables}
    screen, device = pty.openpty()
    process = subprocess.Popen(
        [*runner.command, *args], env=env, bufsize=0,
        stdin=subprocess.PIPE, stdout=device, stderr=device,
    )
    os.close(device)
    with process, open(screen, "rb", buffering=0) as reader:
        try:
            yield process, reader
        finally:
            process.kill()


def read_to_end(screen):
    shown = b""
    with contextlib.suppress(OSError):  # How a terminal says that its last writer has gone.
        while part := screen.read(65536):
            shown += part
    return shown


def trickle(process, screen, seconds):
    """Feeds mpcctl slowly, until something is on the screen or the time is over."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and not select.select([screen], [], [], 0.02)[0]:
        process.stdin.write(b"a line of filler\n" * 4096)


@pytest.mark.parametrize(
    "flags, variables, match",
    [
        ([], {}, b"\x1b[1;31mhit\x1b[0m"),
        ([], {"NO_COLOR": "1"}, b"hit"),
        ([], {"TERM": "dumb"}, b"hit"),
        (["--color=never"], {}, b"hit"),
    ],
)
def test_records_are_coloured_and_made_safe(mpcctl, flags, variables, match):
    args = ["submit", "--records", "hit", *flags]
    with on_terminal(mpcctl, *args, **variables) as (process, screen):
        process.stdin.write(b"\ta hit\f\x9b\x1b[2J\n")
        process.stdin.close()
        assert read_to_end(screen).endswith(b":1:\ta " + match + b"\\x0c\\x9b\\x1b[2J\r\n")


def test_colour_can_be_forced_into_a_pipe(mpcctl):
    done = mpcctl("submit", "--records", "--color=always", "b", input=b"abc\n")
    assert done.stdout.endswith(b":1:a\x1b[1;31mb\x1b[0mc\n")


def test_a_slow_load_shows_its_rate_and_erases_it(cluster):
    name = f"cli-{uuid.uuid4().hex}"
    with on_terminal(cluster.mpcctl, "load", name) as (process, screen):
        trickle(process, screen, 20)
        process.stdin.close()
        shown = read_to_end(screen)
    cluster.mpcctl("drop", name)
    assert re.match(rb"\rloading [\d.]+ \w+  [\d.]+ \w+/s", shown)
    assert shown.split(ERASE)[-1].startswith(b"loaded ")


def test_ctrl_c_erases_the_bar(mpcctl):
    with on_terminal(mpcctl, "submit", "x") as (process, screen):
        trickle(process, screen, 20)
        process.send_signal(signal.SIGINT)
        shown = read_to_end(screen)
    assert shown.startswith(b"\rsearching ") and shown.endswith(ERASE)


def test_there_is_no_bar_without_a_terminal(mpcctl):
    with mpcctl.start("submit", "x", stdin=subprocess.PIPE) as process:
        trickle(process, process.stderr, 2 * BAR_DELAY)
        assert process.communicate() == (b"", b"")
