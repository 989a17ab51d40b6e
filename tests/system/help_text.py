"""Reads --help, so that tests of the man pages and of completion cover whatever it lists."""

import re
import subprocess

from cluster import BIN, clean_environment


def printed_by(program: str, *args: str) -> str:
    return subprocess.check_output([BIN / program, *args], env=clean_environment(), text=True)


def commands() -> dict[str, str]:
    """The commands of mpcctl, with their summaries."""
    listing = printed_by("mpcctl", "--help").split("Commands:\n")[1].split("\n\n")[0]
    return dict(re.findall(r"^  (\S+)\s+(.*)", listing, re.M))


def flags_of(command: str) -> list[tuple[str, str, str, str]]:
    """Each flag's short form, long form, value and meaning. The first and third may be empty."""
    row = r"^  (?:(-\w), )?(--[\w-]+)(?: (\S+))?(?: {2,}|\n +| (?=[a-z]))(.*)"
    text = printed_by("mpcctl", command, "--help")
    flags: list[tuple[str, str, str, str]] = re.findall(row, text, re.M)
    assert len(flags) == len(re.findall(r"^  -", text, re.M)) > 0
    return flags
