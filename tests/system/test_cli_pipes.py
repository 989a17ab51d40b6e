"""Input that is still arriving: rows come at once, and a search that has enough stops reading."""

import contextlib
import os
import select
import subprocess
import time
import zlib

import pytest

from cluster import Mpcctl, wait_for

PATIENCE = 30


@contextlib.contextmanager
def following(mpcctl, *args):
    """A search whose standard input stays open."""
    with mpcctl.start("submit", *args, stdin=subprocess.PIPE, bufsize=0) as process:
        try:
            yield process
        finally:
            process.kill()


def next_row(process):
    assert select.select([process.stdout], [], [], PATIENCE)[0], "no row came"
    return process.stdout.readline()


@pytest.mark.parametrize("flags, exchanges", [
    ("-n x", [(b"x\n", [b"-:1:x\n"]), (b"no\nx 2\nhalf an ", [b"-:3:x 2\n"]),
              (b"x\n", [b"-:4:half an x\n"])]),
    ("-n --block-size=4 x", [(b"Px\n", [b"-:1:Px\n"]), (b"a longer x\n", [b"-:2:a longer x\n"])]),
    ("-v x", [(b"x\nB\n", [b"-:2:B\n"])]),
    ("-C1 x", [(b"x\n", [b"-:1:x\n"]), (b"a\nb\nc\n", [b"--2-a\n"]),
               (b"x\n", [b"--\n", b"--4-c\n", b"-:5:x\n"])]),
    ("--count-by record x", [(b"x x\n", [b"-:1\t2\n"])]),
    ("-n --format lines x", [(b"@x\n", [b"-:1:@x\n"])]),
    ("-n x", [(b"@a\n@x\n", [b"-:2:@x\n"])]),
    ("-n CG", [(b"@a\nACG\n+\nIII\n", [b"a\n"]), (b"@b\nCG\n+\nII\n@c\nC", [b"b\n"])]),
    ("-n CG", [(b">a\nAC\nG\n>b\nC", [b"a\n"]), (b"G\n>c\n", [b"b\n"])]),
])
def test_rows_come_while_the_pipe_is_open(anywhere, flags, exchanges):
    with following(anywhere, *flags.split()) as process:
        for written, rows in exchanges:
            process.stdin.write(written)
            assert [next_row(process) for _ in rows] == rows
        assert process.communicate(timeout=PATIENCE)[0] == b""


def test_a_compressed_pipe_is_followed(mpcctl):
    packer = zlib.compressobj(wbits=31)
    with following(mpcctl, "-n", "x") as process:
        for number in (1, 2):
            process.stdin.write(packer.compress(b"x\n") + packer.flush(zlib.Z_SYNC_FLUSH))
            assert next_row(process) == b"-:%d:x\n" % number


def test_a_signature_waits_for_the_whole_head(mpcctl):
    with following(mpcctl, "-c", "--hex", "62 0A 00") as process:
        process.stdin.write(b"ab\n")
        time.sleep(0.2)
        assert process.communicate(b"\0cd") == (b"1\n", b"")


@pytest.mark.parametrize("rest, cure", [
    (b">a\n" + b"ACGT" * 10 + b"\n", b"--format fasta"),
    (b">a\n" + b"ACGT" * 50_000 + b"\n", b"--format fasta"),
    (bytes(range(256)) * 8, b"--format raw"),
    (b"more lines\n" * 10_000, None),
], ids=["short FASTA", "long FASTA", "binary", "lines"])
def test_a_pipe_that_was_judged_too_early_draws_a_warning(mpcctl, rest, cure):
    with following(mpcctl, "-n", "title") as process:
        process.stdin.write(b"a title\n")
        assert next_row(process) == b"-:1:a title\n"
        rows, warnings = process.communicate(rest, timeout=PATIENCE)
    assert (process.returncode, rows) == (0, b"")
    assert warnings.count(cure) == 1 if cure else warnings == b""


def test_a_file_is_answered_before_the_pipe_behind_it(anywhere, tmp_path):
    (tmp_path / "file").write_bytes(b"x")
    os.mkfifo(tmp_path / "unwritten")
    with following(anywhere, "-n", "x", tmp_path / "file", tmp_path / "unwritten") as process:
        assert next_row(process).endswith(b"file:1:x\n")


@pytest.mark.parametrize("flags, output", [
    ("-q", b""), ("-l", b"-\n"), ("-n --limit 2", b"-:1:y\n-:2:y\n"),
])
def test_a_search_that_has_enough_ends(anywhere, flags, output):
    with following(anywhere, *flags.split(), "y") as process:
        process.stdin.write(b"y\ny\ny\n")
        assert (process.wait(PATIENCE), process.stdout.read()) == (0, output)
    with subprocess.Popen(["yes"], stdout=subprocess.PIPE) as endless:
        with anywhere.start("submit", *flags.split(), "y", stdin=endless.stdout) as process:
            assert process.communicate(timeout=PATIENCE) == (output, b"")
        assert process.returncode == 0


@pytest.mark.parametrize("flags", [[], ["--workers=2"], ["--algorithm=fingerprint"]])
def test_a_long_pipe_needs_no_temporary_file(mpcctl, flags):
    homeless = Mpcctl(mpcctl.env | {"TMPDIR": "/nonexistent"})
    text = (b"." * 997 + b"xy\n") * 100_000
    assert homeless.ok("submit", "-c", "xy", *flags, input=text) == b"100000\n"


def test_lines_are_numbered_and_counted_across_segments(anywhere):
    text = (b"." * 99 + b"\n") * 700_000 + b"x\n"
    assert anywhere.ok("submit", "-n", "x", input=text * 2) == b"-:700001:x\n-:1400002:x\n"
    assert anywhere.ok("submit", "--count-by=file", "x", input=text * 2) == b"-\t2\n"


def test_a_job_that_waits_for_text_holds_no_turn_and_can_be_cancelled(new_cluster):
    mpcctl = new_cluster(flags=["--max-jobs", 1]).start(1).mpcctl
    with following(mpcctl, "-n", "x") as process:
        process.stdin.write(b"x\n")
        assert next_row(process) == b"-:1:x\n"
        assert mpcctl.ok("submit", "-c", "y", input=b"y") == b"1\n"
        mpcctl.ok("cancel", wait_for(lambda: mpcctl.json("jobs"), "the job")[0]["id"])
        assert process.wait(PATIENCE) == 2
        assert b"was cancelled" in process.stderr.read()
