"""Searching a folder: which files are read, and the flags that people bring from grep."""

import gzip
import random
import subprocess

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
    "mixed/a.fa": b">s one\nGAA\nttc\n>empty\n",
    "mixed/a.fa.fai": b"s\t6\t3\t3\t4\n",
    "mixed/b.bin": b"\0GAATTC\n",
    "mixed/c.fq": b"@r two\r\nGAAT\r\nTC\r\n+r\r\n@III\r\n##\r\n@q\nAA\n+\nII\n",
    "mixed/d.log": b"gaattc\nGAATTC",
    "broken/a.log": b"x a\n",
    "broken/b.gz": gzip.compress(b"x b\n")[:-4],
    "broken/c.fq": b"@whole\nx\n+\nI\n@cut\nxx\n+\nI",
    "broken/d.log": b"x d\n",
    "near": b"x\na\nb\nc\nx\n\nd\n",
}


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
    ("-n GAATTC mixed", ["s", "mixed/b.bin", "r", "mixed/d.log:2:GAATTC"]),
    ("-nH GAATTC mixed", ["mixed/a.fa:s", "mixed/b.bin", "mixed/c.fq:r", "mixed/d.log:2:GAATTC"]),
    ("--count-by file A mixed mixed/c.fq", ["mixed/a.fa 2", "mixed/b.bin 2", "mixed/c.fq 4",
                                            "mixed/d.log 2", "mixed/c.fq 4"]),
    ("-H --count-by record TTC mixed/a.fa", ["mixed/a.fa:s 1"]),
    ("-H --output bed TTC mixed/a.fa", ["mixed/a.fa:s 3 6 TTC 0 +"]),
    ("-n --output jsonl TTC mixed/a.fa", ['{"record":"s","file":"mixed/a.fa"}']),
    ("-v GAATTC mixed", ["empty", "mixed/a.fa.fai:1:s 6 3 3 4", "q", "mixed/d.log:1:gaattc"]),
    ("-lF --pattern-file d/a.txt d", ["d/a.log", "d/a.txt", "d/old/c.log"]),
    ("-vc x near", ["5"]),
    ("-vl x d --exclude .git", ["d/a.log", "d/b.log"]),
    ("-v longer-than-the-text d/a.txt", ["d/a.txt:1:x"]),
    ("-C1 x near d/a.txt", ["near:1:x", "near-2-a", "--", "near-4-c", "near:5:x", "near-6-", "--",
                            "d/a.txt:1:x"]),
    ("-C 0 x near", ["near:1:x", "--", "near:5:x"]),
    ("-C 9 -A 0 --limit 1 c near", ["near-1-x", "near-2-a", "near-3-b", "near:4:c"]),
    ("-A 1 --limit 1 --output jsonl x near",
     ['{"record":"near:1","text":"x","file":"near"}',
      '{"record":"near:2","text":"a","file":"near","context":true}']),
    ("--output fastx GAATTC mixed/a.fa mixed/c.fq",
     [">s one", "GAAttc", "@r two", "GAATTC", "+", "@III##"]),
    ("--output fastx -v GAATTC mixed/a.fa mixed/c.fq", [">empty", "", "@q", "AA", "+", "II"]),
])
def test_rows(anywhere, folder, line, rows):
    done = anywhere("submit", *line.split(), cwd=folder)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.decode().replace("\t", " ").splitlines() == rows


@pytest.mark.parametrize("line, status, says", [
    ("-C 1 A genes/1.fa", 2, "--format lines"),
    ("--limit 0 x near absent", 2, "absent"),
    ("-C 1 -c x near", 2, "--context"),
    ("-v --count-by pattern x near", 2, "--invert-match"),
    ("-v --output bed x near", 2, "--invert-match"),
    ("--output fastx x near", 2, "near: --output fastx needs sequences"),
    ("--output fastx x d/old", 1, "c.log: skipped"),
    ("--output fastx x --dataset d", 2, "--dataset"),
    ("-c absent broken/b.gz", 2, "truncated"),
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


def test_a_dataset_has_one_format_and_no_broken_file(cluster, folder):
    for path, says in [("mixed", b"--include"), ("broken/b.gz", b"truncated")]:
        done = cluster.mpcctl("load", "refused", folder / path)
        assert done.returncode == 2 and says in done.stderr
    assert b"refused" not in cluster.mpcctl.ok("datasets")


def test_a_dataset_is_inverted_and_shown_in_context(cluster, folder):
    cluster.mpcctl("load", "near", "near", "--block-size=3", cwd=folder)
    for flags in [["-v"], ["-C1"], ["-v", "-B1"]]:
        expected = subprocess.check_output(["grep", "-Hn", *flags, "x", "near"], cwd=folder)
        assert cluster.mpcctl.ok("submit", *flags, "x", "--dataset", "near") == expected


def test_a_dataset_of_sequences_has_its_files_only_in_its_names(cluster, folder):
    cluster.mpcctl("load", "genes", "-H", "genes", cwd=folder)
    search = ["submit", "TTTT", "--dataset", "genes", "-n"]
    assert cluster.mpcctl.ok(*search, "--output=jsonl") == (
        b'{"record":"genes/2.fa:c","file":null}\n')
    assert b"give -H to mpcctl load" in cluster.mpcctl(*search, "-H").stderr


def test_a_broken_file_costs_only_its_own_rest(anywhere, folder):
    done = anywhere("submit", "-n", "x", "absent", "broken", cwd=folder)
    assert done.returncode == 2
    assert done.stdout.split(b"\n") == [
        b"broken/a.log:1:x a", b"broken/b.gz:1:x b", b"whole", b"broken/d.log:1:x d", b""]
    named = [line.split(b": ")[1] for line in done.stderr.splitlines()]
    assert named == [b"absent", b"broken/b.gz", b"broken/c.fq"]


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    """Files and lines of sizes on both sides of each limit of the reader, named in their order."""
    rng = random.Random(13)
    path = tmp_path_factory.mktemp("tree")
    lines = [b"", b"a few words", b"hit", b"then a hit", b"z" * 900]
    for number in range(300):
        count = 20_000 if number % 100 == 7 else rng.choice([0, 1, 3, 60, 400])
        content = rng.choices(lines, [20, 60, 1, 1, 4], k=count)
        if number % 100 == 9:
            for size in [300_000, 1_100_000]:
                content.insert(rng.randint(0, count), b"y" * size + rng.choice([b"", b"hit"]))
        (path / f"{number:03}").write_bytes(b"\n".join(content) + rng.choice([b"", b"\n"]))
    return path


@pytest.mark.parametrize("flags", ["-n", "-l", "-v", "-C2", "-vA1", "-B300"])
def test_a_tree_gives_the_rows_of_grep_in_order(anywhere, tree, flags):
    files = sorted(tree.iterdir())
    expected = subprocess.check_output(["grep", "-Hn", flags, "hit", *files])
    assert anywhere.ok("submit", flags, "hit", tree) == expected


@pytest.mark.parametrize("invert", [False, True])
def test_sequences_of_any_size_are_printed_whole(anywhere, tmp_path, invert):
    rng = random.Random(13)
    sizes = [rng.choice([0, 5, 60, 150, 9000]) for _ in range(2000)]
    sizes[500:500] = [300_000, 5_000_000, 5_000_000]
    records = {"fa": [], "fq": []}
    for number, size in enumerate(sizes):
        bases = b"A" * size + b"CG" * (size > 0 and number % 2)
        wrapped = b"\n".join(bases[at:at + 60] for at in range(0, len(bases), 60))
        records["fa"].append(b">%d c\n%b\n" % (number, wrapped))
        records["fq"].append(b"@%d c\n%b\n+\n%b\n" % (number, bases, b"@" * len(bases)))
    for kind, texts in records.items():
        (tmp_path / f"t.{kind}").write_bytes(b"".join(texts))
    expected = [text for texts in records.values() for text in texts if (b"G" in text) != invert]
    printed = anywhere.ok("submit", "--output=fastx", *["-v"] * invert, "CG", tmp_path)
    assert printed == b"".join(expected)


@pytest.mark.parametrize("invert", [False, True])
def test_reads_are_printed_tidy_among_untidy_neighbours(anywhere, tmp_path, invert):
    rng = random.Random(1)
    given, expected = [], []
    for number in range(5000):
        size = rng.choice([1, 30, 150, 150, 40_000 if number % 100 == 0 else 2])
        lines = [f"@r{number} note", "".join(rng.choices("AC", k=size)), "+", "I" * size]
        if ("ACCA" in lines[1]) != invert:
            expected += lines
        lines[2] += rng.choice([""] * 9 + [f"r{number}"])
        given += [line + rng.choice(["\n"] * 30 + ["\r\n"]) for line in lines]
    (tmp_path / "t.fq").write_bytes("".join(given).encode())
    printed = anywhere.ok("submit", "--output=fastx", *["-v"] * invert, "ACCA", tmp_path / "t.fq")
    assert printed.decode().split("\n") == [*expected, ""]
