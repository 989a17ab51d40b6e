"""Searching a folder: which files are read, and the flags that people bring from grep."""

import pytest

FILES = {
    "d/.git/index": b"\0\1\2\xff" * 9,
    "d/a.log": b"x\nno\nx x\n",
    "d/a.txt": b"x\n",
    "d/b.log": b"no\n",
    "d/old/c.log": b"x\n",
    "genes/1.fa": b">a\nACGT\n>b\nACGA\n",
    "genes/2.fa": b">c\nTTTT\n",
    "genes/3.fa": b">d\nTACG\n",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("folders")
    for name, content in FILES.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content)
    return path


@pytest.mark.parametrize("line, rows", [
    ("--count-by file x d --exclude .git", ["d/a.log 3", "d/a.txt 1", "d/old/c.log 1"]),
    ("--count-by file x d --include *.log -r", ["d/a.log 3", "d/old/c.log 1"]),
    ("--count-by file x d --include ?.txt --include c.*", ["d/a.txt 1", "d/old/c.log 1"]),
    ("--count-by file x d --include *.log --exclude o[l]d", ["d/a.log 3"]),
    ("--count-by file x d/a.txt --include *.log --exclude a.*", ["d/a.txt 1"]),
    ("-rl x d --exclude .git", ["d/a.log", "d/a.txt", "d/old/c.log"]),
    ("-l ACG genes", ["genes/1.fa", "genes/3.fa"]),
    ("-l --not CGT --not CGA --output jsonl ACG genes", ['{"file":"genes/3.fa"}']),
    ("-rn x d/a.log", ["d/a.log:1:x", "d/a.log:3:x x"]),
    ("-n --color x d/a.txt", ["d/a.txt:1:x"]),
    ("-n x d/a.txt --color", ["d/a.txt:1:x"]),
    ("-n --color always x d/a.txt", ["d/a.txt:1:\x1b[1;31mx\x1b[0m"]),
    ("-c -e --color -e x d/a.txt", ["1"]),
])
def test_rows(anywhere, folder, line, rows):
    done = anywhere("submit", *line.split(), cwd=folder)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.decode().replace("\t", " ").splitlines() == rows


@pytest.mark.parametrize("line, status, says", [
    ("x d", 2, "--exclude"),
    ("x d --include log", 1, "no file to read"),
    ("x d --include old/*.log", 2, "'/'"),
    ("x d --include *.{log,txt}", 2, "--include for each"),
    ("x --dataset d --exclude old", 2, "mpcctl load"),
    ("-l -c x d", 2, "--files-with-matches"),
    ("-l --limit 1 x d", 2, "--limit"),
    ("-m 1 x d", 2, "--limit"),
    ("-rng *.log x d", 2, "--include"),
    ("--exclude-dir=old x d", 2, "--exclude GLOB"),
    ("--file list d", 2, "use -f"),
    ("-d RGATCY genes", 2, "--iupac"),
    ("-explain x d", 2, "did you mean --explain?"),
])
def test_messages(mpcctl, folder, line, status, says):
    done = mpcctl("submit", *line.split(), cwd=folder)
    assert (done.returncode, done.stdout) == (status, b"")
    assert says in done.stderr.decode() and done.stderr.count(b"\n") == 1


def test_a_dataset_is_loaded_from_some_files_of_a_folder(cluster, folder):
    cluster.mpcctl.ok("load", "logs", folder / "d", "--include", "*.log", "--exclude", "old")
    assert cluster.mpcctl.ok("submit", "-c", "x", "--dataset", "logs") == b"3\n"
