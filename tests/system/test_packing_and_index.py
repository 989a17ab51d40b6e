"""Packed DNA and the skip index save space and reading, and change no answer."""

import json
import random
import shlex

import pytest

from cluster import wait_for
from samples import count, dna


def genome():
    bases = dna(600_000)
    masked = bases[:200_000] + bases[200_000:230_000].lower() + b"N" * 5000 + bases[230_000:]
    reads = b"".join(b">read%d\n%b\n" % (i, bases[i * 50:i * 51 + 1]) for i in range(40))
    return b">one\n%bRYGAATTC\n%b>two\n%b\n" % (masked, reads, bases[::-1])


def log():
    rng = random.Random(1)
    lines = [b"GET /items/%d 200 served from the cache" % rng.randrange(100) for _ in range(60_000)]
    for number in [0, 6553, 30_000, 59_999]:
        lines[number] = b"worker %d: Kernel Panic, code 0x00ff" % number
    return b"\n".join(lines)


FILES = {"genome.fa": genome(), "app.log": log()}
SITE = dna(600_000)[199_990:200_010].decode()


@pytest.fixture(scope="module")
def loaded(cluster, folder):
    """Each file is a dataset of its own name."""
    for name in FILES:
        assert cluster.mpcctl("load", name, name, "--block-size=256KiB", cwd=folder).returncode == 0
    return folder


def scanned_share(cluster, name, *words):
    done = cluster.mpcctl("submit", "-c", "--stats-json=-", "--dataset", name, *words)
    totals = json.loads(done.stdout.splitlines()[-1])
    return totals["scanned_bytes"] / totals["text_size"]


SELECTIVE = ["Panic", "-i 'kernel panic'", "'Kernel?Panic'", "'worker*0x0+ff'", "-e Panic -e Oops",
             "-E '[0-9]+: Kernel (Panic|Oops)'", "-w Panic", "--edits 1 'Kernal Panic'",
             "--mismatches 1 'Kernal Panic'", "--records -C 1 Panic", "-v Panic -c"]


@pytest.mark.parametrize("name, line", [("app.log", line) for line in SELECTIVE] + [
    ("genome.fa", line) for line in [
        "GAATTC", "--case-sensitive GAATTC", "--iupac --strand both RYGAATTC", "NNNN?[ACGT]", SITE,
        f"--mismatches 4 --strand both {SITE}", f"--edits 2 {SITE}", "'GA+TTC+AG+T'",
        "'GAATTCA*GGATCCA'", "-E 'GAATTC(A|CC)'", f"--circular {SITE}", "--count-by record CGCGC",
        " ".join(f"-e {dna(600_000)[at:at + 20].decode()}" for at in range(0, 600_000, 20_000)),
    ]
], ids=lambda value: value[:40])
def test_a_dataset_answers_as_its_file_does(cluster, mpcctl, loaded, name, line):
    words = ["submit", "--no-warnings", *shlex.split(line)]
    plain = mpcctl(*words, name, cwd=loaded)
    assert plain.returncode == 0 and plain.stdout
    assert cluster.mpcctl.ok(*words, "--dataset", name) == plain.stdout


@pytest.mark.parametrize("line", SELECTIVE[:-2])
def test_the_index_spares_most_of_a_log(cluster, loaded, line):
    assert 0 < scanned_share(cluster, "app.log", *shlex.split(line)) < 0.15


def test_a_common_word_is_looked_for_everywhere(cluster, loaded):
    assert scanned_share(cluster, "app.log", "cache") == 1


@pytest.mark.parametrize("route", ["direct", "coordinator"])
def test_stored_bytes_is_one_copy_on_disk(new_cluster, route):
    cluster = new_cluster().start(workers=1)
    shares = []
    for name, content, *flags in [("a", genome()), ("b", log()), ("c", log(), "--no-index")]:
        cluster.mpcctl.ok("load", name, "--route", route, *flags, input=content)
        shares.append(cluster.dataset(name)["stored_bytes"] / cluster.dataset(name)["size"])
    assert shares[0] < 0.26 and 1.06 < shares[1] < 1.07 and 1 < shares[2] < 1.001
    cluster.restart()
    on_disk = sum(path.stat().st_size for path in cluster.workers[0].block_files())
    assert sum(each["stored_bytes"] for each in cluster.mpcctl.json("datasets")) == on_disk


def test_merged_segments_get_no_index_unless_one_had_it(new_cluster):
    cluster = new_cluster().start(workers=1)
    for name, flags in [("bare", ["--no-index"]), ("mixed", [])]:
        cluster.mpcctl.ok("load", name, "--append", "--no-index", input=log())
        cluster.mpcctl.ok("load", name, "--append", *flags, input=log())
        wait_for(lambda: cluster.dataset(name)["segments"] == 1, "the merge")
    assert scanned_share(cluster, "bare", "Panic") == 1
    assert scanned_share(cluster, "mixed", "Panic") < 0.2


@pytest.mark.parametrize("text, word, part", [(log(), b"Panic", b"skip index"),
                                              (dna(400_000), b"GAATTC", b"high plane")],
                         ids=["index", "planes"])
def test_a_damaged_part_hides_no_match(new_cluster, text, word, part):
    cluster = new_cluster().start(workers=1)
    cluster.mpcctl.ok("load", "d", "--format=raw", input=text)
    search = ["submit", "-c", "--dataset=d", word]
    assert int(cluster.mpcctl.ok(*search)) == count(word, text)
    [path] = cluster.workers[0].block_files()
    good = path.read_bytes()
    path.write_bytes(good[:-40_000] + bytes(39_000) + good[-1000:])
    done = cluster.mpcctl(*search)
    assert (done.returncode, done.stdout) == (2, b"")
    assert part in done.stderr + cluster.workers[0].log().encode()
