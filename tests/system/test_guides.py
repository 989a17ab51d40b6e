"""Every command in the guides is run, and prints what the page shows."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess

import pytest

from cluster import BIN, ROOT, clean_environment, free_address

GUIDES = sorted((ROOT / "docs/guides").glob("*.md"))
ALGORITHMS = ROOT / "docs/algorithms.md"
ADDRESS_IN_GUIDES = "127.0.0.1:7070"
CLUSTER_HEADING = "\n## On a cluster\n"


def read(page):
    return page.read_text(encoding="utf-8")


def transcript(text):
    """The commands of the console blocks, each with the output shown."""
    blocks = re.findall(r"^```console\n(.*?)^```$", text, re.M | re.S)
    return [step for block in blocks
            for step in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M)]


def table_rows(text):
    for line in re.findall(r"^\|(.*)\|$", text, re.M):
        yield [cell.strip().strip("`").replace(r"\|", "|") for cell in re.split(r"(?<!\\)\|", line)]


def comparisons(text):
    """From the tables, another tool's way and ours."""
    return [(row[1], row[2]) for row in table_rows(text) if row[-1].startswith("mpcctl ")]


@pytest.fixture
def data(tmp_path):
    return shutil.copytree(ROOT / "examples/data", tmp_path / "data")


def run_session(commands, folder, env):
    """Runs `commands` in one shell, and gives the exit status and all the output of each."""
    script = "".join(f"{command}\nprintf '\\0%d\\0' $?\n" for command in commands)
    env = env | {"PATH": os.pathsep.join([str(BIN), os.defpath])}
    # The shell waits for its jobs, so a daemon that the page does not stop is a time-out.
    with subprocess.Popen(
        ["bash", "-c", script + "wait"], cwd=folder, env=env, stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True,
    ) as shell:
        try:
            *fields, rest = shell.communicate(timeout=120)[0].decode().split("\0")
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
    assert rest == ""
    return [(int(status), output) for output, status in zip(fields[::2], fields[1::2])]


def check_transcript(text, folder, env, tidy=str):
    steps = transcript(text)
    results = run_session([command for command, _ in steps], folder, env)
    assert len(results) == len(steps) > 0
    for (command, shown), (status, output) in zip(steps, results):
        assert (tidy(output), status) == (tidy(shown), 0), command


@pytest.mark.parametrize("guide", GUIDES, ids=lambda page: page.stem)
class TestGuide:
    def test_no_command_escapes_the_tests(self, guide):
        text = read(guide)
        assert set(re.findall(r"^```(\w*)\n.*?^```$", text, re.M | re.S)) == {"console"}
        assert len(transcript(text)) == text.count("\n$ ")
        quoted = re.findall(r"`((?:mpcctl|mpc-\w+|seqkit|grep|yara|docker) [^`]*)`", text)
        assert {command.replace(r"\|", "|") for command in quoted} <= {
            command for pair in comparisons(text) for command in pair}
        assert len(comparisons(text)) > 0

    def test_from_the_first_search_to_a_cluster(self, guide, data):
        text = read(guide)
        assert f"$ export MPC_COORDINATOR={ADDRESS_IN_GUIDES}\n" in text
        # Someone's own cluster may be at the usual port.
        check_transcript(text.replace(ADDRESS_IN_GUIDES, free_address()), data, clean_environment())

    def test_a_cluster_searches_files_alike(self, guide, data, cluster):
        check_transcript(read(guide)[:read(guide).index(CLUSTER_HEADING)], data, cluster.mpcctl.env)


@pytest.mark.parametrize(
    "theirs, ours", [pair for guide in GUIDES for pair in comparisons(read(guide))])
def test_a_row_of_a_table_agrees_with_the_other_tool(anywhere, data, theirs, ours):
    is_yara_string = theirs[0] in '{"/'
    if is_yara_string:
        (data / "row.yar").write_text(f"rule row {{ strings: $a = {theirs} condition: $a }}")
        theirs = "yara -s row.yar disk.img"
    (their_status, expected), (status, output) = run_session([theirs, ours], data, anywhere.env)
    assert (their_status, status) == (0, 0), expected + output
    if is_yara_string:
        offsets = [int(offset, 16) for offset in re.findall(r"^(0x\w+):", expected, re.M)]
        assert [int(row.split("\t")[1]) for row in output.splitlines()] == offsets != []
    else:
        assert sorted(output.splitlines()) == sorted(expected.splitlines())
        assert [line for line in output.splitlines() if not line.startswith("seqID")] != []


def test_the_first_search_of_the_readme():
    [(arguments, shown)] = re.findall(
        r"^scripts/run (.*?)\n.*?^```\n\n.*?^```\n(.*?)^```", read(ROOT / "README.md"), re.M | re.S)
    assert run_session([f"mpcctl {arguments}"], ROOT, clean_environment()) == [(0, shown)]


def test_the_statistics_of_the_traced_search(data):
    check_transcript(read(ALGORITHMS), data, clean_environment(),
                     tidy=lambda output: re.sub(r"[\d.]+ m?s$", "TIME", output, flags=re.M))


def test_the_table_of_the_traced_search(mpcctl):
    page = read(ALGORITHMS)
    [(text, size, pattern)] = re.findall(r"printf (\w+) .*--block-size (\d+) --stats (\w+)", page)
    machines = [row for row in table_rows(page) if row[0].isdigit()]

    def search(text):
        *rows, statistics = mpcctl("submit", "--format=raw", "--block-size", size, "--stats-json=-",
                                   pattern, input=text.encode()).stdout.decode().splitlines()
        return [int(row.split("\t")[1]) for row in rows], json.loads(statistics)

    starts, statistics = search(text)
    assert "".join(row[1] for row in machines) == text
    for number, block, begin, received, scanned, found in machines:
        begin = int(begin)
        assert begin == int(number) * int(size)
        assert block + received == scanned == text[begin:begin + int(size) + len(pattern) - 1]
        assert found == ", ".join(str(at) for at in starts if begin <= at < begin + len(block))
    sizes = [len(row[3]) for row in machines if row[3]]
    [only] = statistics["round_details"]
    assert (only["messages"], only["bytes"], only["max_received_bytes"]) == (
        len(sizes), sum(sizes), max(sizes))
