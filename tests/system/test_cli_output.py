"""What mpcctl prints for a search, and for the commands that look after a cluster."""

import json
import re
import uuid

import pytest

from cluster import ROOT

COMMANDS = ["submit", "load", "datasets", "drop", "jobs", "cancel", "status", "token", "completion"]
READS = b">a x\nAACgtt\n>b\nCCCC\n>c\nGTT\n"


@pytest.mark.parametrize(
    "flags, expected",
    [
        ([], "a\t3\t6\tgtt\nc\t0\t3\tGTT\n"),
        (["--strand=both", "--limit=2"], "a\t0\t3\tAAC\t-\na\t3\t6\tgtt\t+\n"),
        (["--output=bed", "--strand=minus"], "a\t0\t3\tGTT\t0\t-\n"),
        (["--output=jsonl", "--limit=1"],
         '{"record":"a","start":3,"end":6,"strand":"+","match":"gtt","file":"-"}\n'),
        (["--output=seqkit", "--strand=minus"],
         "seqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched\na\tGTT\tGTT\t-\t1\t3\tGTT\n"),
        (["--text-limit=2"], "a\t3\t6\tgt…\nc\t0\t3\tGT…\n"),
        (["--records", "--strand=both"], "a\nc\n"),
        (["--records", "--limit=1"], "a\n"),
        (["--count", "--strand=both"], "3\n"),
        (["--count", "--strand=both", "--records"], "2\n"),
        (["--count", "--limit=1"], "1\n"),
        (["--quiet"], ""),
    ],
)
def test_forms(anywhere, flags, expected):
    done = anywhere("submit", "GTT", *flags, input=READS)
    assert (done.returncode, done.stdout.decode(), done.stderr) == (0, expected, b"")


@pytest.mark.parametrize(
    "args, expected",
    [
        (["GGG", "-c"], b"0\n"),
        (["GGG", "-q"], b""),
        (["GTT", "--limit=0"], b""),
        (["GTT", "--limit=0", "-c"], b"0\n"),
        (["GTT", "--limit=0", "-q"], b""),
    ],
)
def test_no_match(anywhere, args, expected):
    done = anywhere("submit", *args, input=READS)
    assert (done.returncode, done.stdout, done.stderr) == (1, expected, b"")


def test_text_is_cut_at_eighty_bytes(mpcctl):
    for size, shown in [(80, "x" * 80), (81, "x" * 80 + "…")]:
        done = mpcctl("submit", "x{%d}" % size, input=b"x" * size)
        assert done.stdout.decode().split("\t")[3] == shown + "\n"


def test_hostile_names_and_text_stay_in_their_fields(anywhere, tmp_path):
    name = "a\tb\n\x1b[2J\udcff"
    (tmp_path / name).write_bytes(b'<\t\n"\xc2\x9b\xfe>')
    args = ["submit", "--format=raw", "<?{6}>", name]
    assert anywhere(*args, cwd=tmp_path).stdout.decode().split("\t") == [
        r"a\tb\n\x1b[2J\xff", "0", "8", r'<\t\n"\xc2\x9b\xfe>' + "\n"
    ]
    row = json.loads(anywhere(*args, "--output=jsonl", cwd=tmp_path).stdout)
    assert (row["record"], row["match"]) == ("a\tb\n\x1b[2J\\xff", '<\t\n"\x9b\\xfe>')


def test_piped_lines_are_those_of_grep_but_for_terminal_controls(anywhere, tmp_path):
    (tmp_path / "f").write_bytes(b"\thit hit\f\xe9\nmiss\nhit\x1b[2J\x07\r\nlast hit")
    done = anywhere("submit", "--records", "hit", "f", cwd=tmp_path)
    assert done.stdout == b"f:1:\thit hit\f\xe9\nf:3:hit\\x1b[2J\\x07\nf:4:last hit\n"


def test_a_line_of_many_blocks_is_printed_whole(anywhere, tmp_path):
    line = "€" * 2_000_000 + "hit" + "é" * 1_000_000
    (tmp_path / "f").write_text(f"miss\n{line}\r\nhit\n", encoding="utf-8")
    args = ["submit", "--records", "--block-size=1MiB", "--output=jsonl", "hit", "f"]
    rows = [json.loads(row) for row in anywhere(*args, cwd=tmp_path).stdout.splitlines()]
    assert rows == [{"record": "f:2", "text": line, "file": "f"},
                    {"record": "f:3", "text": "hit", "file": "f"}]


def test_explain_prints_the_plan_alone(anywhere):
    done = anywhere("submit", "--explain", "--block-size=4", "--algorithm=fft", "G?T", input=READS)
    plan = dict(re.split(" {2,}", line, maxsplit=1) for line in done.stdout.decode().splitlines())
    assert (done.returncode, plan["algorithm"], plan["block size"]) == (0, "fft", "4 B")
    assert plan["reason"] and int(plan["machines"]) > 1


def test_statistics_leave_the_results_alone(anywhere, tmp_path):
    args = ["--stats", "--stats-json=s.json", "--block-size=4", "--algorithm=cover", "-c", "GTT"]
    done = anywhere("submit", *args, input=READS, cwd=tmp_path)
    assert done.stdout == b"2\n"
    assert b"cover" in done.stderr and b"ROUND" in done.stderr
    stats = json.loads((tmp_path / "s.json").read_text())
    assert (stats["algorithm"], stats["block_size"], stats["matches"]) == ("cover", 4, 2)
    assert stats["rounds"] == len(stats["round_details"]) >= 1 and stats["attempts"] == 1
    assert 0 < stats["max_received_bytes"] <= stats["exchanged_bytes"]
    assert stats["machines"] > 1 and stats["job_seconds"] > 0


def test_an_idiom_that_may_be_meant_draws_a_hint_only_when_it_finds_nothing(mpcctl):
    assert b"| is an ordinary byte" in mpcctl("submit", "a|b", input=b"a\n").stderr
    assert mpcctl("submit", "a|b", input=b"a|b\n").stderr == b""
    for flag in ["-F", "-q"]:
        assert mpcctl("submit", flag, "a|b", input=b"a\n").stderr == b""


@pytest.fixture
def dataset(cluster):
    name = f"cli-{uuid.uuid4().hex}"
    done = cluster.mpcctl("load", name, "--block-size=8", "--replicas=3", input=READS)
    assert done.stdout.startswith(f"loaded {name}: ".encode()) and b"3 records" in done.stdout
    yield name
    cluster.mpcctl("drop", name)


def test_life_of_a_dataset(cluster, dataset):
    run = cluster.mpcctl
    [entry] = [entry for entry in run.json("datasets") if entry["name"] == dataset]
    assert (entry["format"], entry["records"], entry["block_size"]) == ("fasta", 3, 8)
    assert re.search(f"^{dataset} +fasta .* 3/3 ", run("datasets").stdout.decode(), re.M)
    assert run("submit", "-c", "GTT", "--dataset", dataset).stdout == b"2\n"

    assert run("load", dataset, input=b"GTT\n").returncode == 2
    done = run("load", dataset, "--replace", "--output=json", input=b"GTT\n")
    assert json.loads(done.stdout)["format"] == "lines"
    assert run("submit", "-c", "GTT", "--dataset", dataset).stdout == b"1\n"

    assert run("drop", dataset).returncode == 0
    assert dataset not in [entry["name"] for entry in run.json("datasets")]


def test_a_mistyped_dataset_gets_a_suggestion(cluster, dataset):
    done = cluster.mpcctl("submit", "GTT", "--dataset", dataset.replace("cli", "cil"))
    assert done.returncode == 2 and dataset.encode() in done.stderr


def test_a_fixed_pattern_file_follows_the_format_of_the_dataset(cluster, dataset):
    args = ["submit", "-cF", "--pattern-file=-", "--dataset", dataset]
    assert cluster.mpcctl(*args, input=b"GTT\n").stdout == b"2\n"
    cluster.mpcctl("load", dataset, "--replace", "--format=raw", input=b"GTT GTT GTT GTT\n")
    assert cluster.mpcctl(*args, input=b"GTT\n").stdout == b"1\n"


def test_jobs(cluster, dataset):
    cluster.mpcctl("submit", "GTT", "--dataset", dataset)
    [job] = [job for job in cluster.mpcctl.json("jobs") if job["dataset"] == dataset]
    assert (job["state"], job["pattern"], job["matches"]) == ("done", "GTT", 2)
    table = cluster.mpcctl("jobs").stdout.decode()
    assert re.search(f"^{job['id']} +done +{dataset} ", table, re.M)


def test_status(cluster):
    assert [worker["up"] for worker in cluster.mpcctl.json("status")["workers"]] == [True] * 3
    assert b"3 of 3 workers up" in cluster.mpcctl("status", "--wait-workers=3").stdout


def test_version(mpcctl):
    assert re.fullmatch(rb"mpcctl \d+\.\d+\.\d+\n", mpcctl("--version").stdout)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_the_manual_has_every_flag(mpcctl, command):
    assert f"\n  {command} " in mpcctl("--help").stdout.decode()
    text = mpcctl(command, "--help").stdout.decode()
    assert f"Examples:\n  mpcctl {command} " in text
    manual = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    assert set(re.findall(r"--[a-z-]+", text)) <= set(re.findall(r"--[a-z-]+", manual))


@pytest.mark.parametrize("path", ["-", "/dev/stdout"])
def test_statistics_on_standard_output_follow_the_rows(mpcctl, tmp_path, path):
    (tmp_path / "f").write_bytes(b"x")
    (tmp_path / "log").write_bytes(b"before\n")
    with (tmp_path / "log").open("ab") as log:
        with mpcctl.start("submit", "x", "f", "--stats-json", path, cwd=tmp_path, stdout=log):
            pass
    before, row, statistics = (tmp_path / "log").read_bytes().splitlines()
    assert (before, row, json.loads(statistics)["matches"]) == (b"before", b"f:1\t0\t1\tx", 1)


def test_a_pattern_file_draws_warnings_too(mpcctl, tmp_path):
    (tmp_path / "p.fa").write_bytes(b"a title\n>x\nGG\n")
    done = mpcctl("submit", "-c", "--pattern-file", tmp_path / "p.fa", input=b"GG")
    assert done.stdout == b"1\n" and b"warning" in done.stderr
