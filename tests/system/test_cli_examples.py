"""The commands of docs/examples.md print what the page shows."""

import os
import re
import subprocess

import pytest

from cluster import BIN, ROOT

PAGE = (ROOT / "docs/examples.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```console\n\$ (.*?)\n(.*?)```", PAGE, re.DOTALL)


def test_every_command_on_the_page_is_found():
    assert len(EXAMPLES) == PAGE.count("\n$ ") > 0


@pytest.mark.parametrize("command, shown", EXAMPLES, ids=[command for command, _ in EXAMPLES])
def test_example(anywhere, command, shown):
    path = os.pathsep.join([str(BIN), os.defpath])
    done = subprocess.run(
        ["sh", "-c", command],
        cwd=ROOT / "examples/data",
        env={**anywhere.env, "PATH": path},
        capture_output=True,
        timeout=60,
    )
    assert (done.returncode, done.stdout.decode(), done.stderr) == (0, shown, b"")
