"""Mismatches, edits and circular records, in every kind of output."""

import json
import shlex

import pytest

from samples import dna

FILES = {
    "sites.fa": b">s\nGAATTCCGATTTC\n>gap\nNNNNNNNNNN\n",
    "pam.fa": b">s\nACTAACTGGTTACTTACTGATTCCAGTAAGA\n",
    "edits.fa": b">whole\nCCCCGATTACAGCCCC\n>deleted\nCCCCGATTCAGCCCC\n>short\nGATTACA\n",
    "plasmids.fa": b">p\nTTCCCCCGAA\n>q\nGAATTCAC\n>tiny\nACAC\n>ring\nAAAAA\n>next\nAAAA\n",
    "app.log": b"a timeeout here\r\ntimout\ntimeouts again\nno time\n",
    "codes.tsv": b"first\tGAATTC\nsecond\tGATTTC\n",
}


@pytest.mark.parametrize("line, rows", [
    ("--mismatches 1 GAATTC sites.fa", ["s 0 6 GAATTC 0", "s 7 13 GATTTC 1"]),
    ("--mismatches 0 GAATTC sites.fa", ["s 0 6 GAATTC 0"]),
    ("--mismatches 1 --iupac RAATTY --output bed sites.fa",
     ["s 0 6 RAATTY 0 +", "s 7 13 RAATTY 1 +"]),
    ("--mismatches 1 -f codes.tsv --limit 2 sites.fa",
     ["s 0 6 GAATTC 0 first", "s 0 6 GAATTC 1 second"]),
    ("--mismatches 1 -e GATTTC --strand minus sites.fa", ["s 0 6 GAATTC - 1 GATTTC"]),
    ("--mismatches 1 --exact-prefix 3 GAATTC sites.fa", ["s 0 6 GAATTC 0"]),
    ("--mismatches 1 --exact-suffix 3 --iupac --strand both ACTTACNGG pam.fa",
     ["s 0 9 ACTAACTGG + 1", "s 22 31 CCAGTAAGA - 1"]),
    ("--mismatches 1 --output seqkit GATTTC sites.fa",
     ["seqID patternName pattern strand start end matched",
      "s GATTTC GATTTC + 1 6 GAATTC", "s GATTTC GATTTC + 8 13 GATTTC"]),
    ("--mismatches 1 -E 'GA[AT]{2}(T)C' -c sites.fa", ["2"]),
    ("--edits 2 GATTACAG edits.fa",
     ["whole 4 12 GATTACAG 0", "deleted 4 11 GATTCAG 1", "short 0 7 GATTACA 1"]),
    ("--edits 1 --exact-suffix 1 GATTACAG -n edits.fa", ["whole", "deleted"]),
    ("--edits 1 timeout app.log",
     ["app.log:1 2 10 timeeout 1", "app.log:2 0 6 timout 1", "app.log:3 0 7 timeout 0"]),
    ("--edits 1 -w timeout app.log",
     ["app.log:1 2 10 timeeout 1", "app.log:2 0 6 timout 1", "app.log:3 0 8 timeouts 1"]),
    ("--edits 1 -x timeout app.log", ["app.log:2 0 6 timout 1"]),
    ("--edits 1 -v timeout app.log", ["app.log:4:no time"]),
    ("--edits 1 timeout --not agein app.log", ["app.log:1:a timeeout here", "app.log:2:timout"]),
    ("--edits 1 --count-by pattern -e timeout -e hare app.log", ["timeout 3", "hare 1"]),
    ("--circular GAATTC plasmids.fa", ["p 7 13 GAATTC", "q 0 6 GAATTC"]),
    ("--circular --text-limit 4 GAATTC plasmids.fa", ["p 7 13 GAAT…", "q 0 6 GAAT…"]),
    ("--circular -e ACACAC -e CACA plasmids.fa", ["tiny 1 5 CACA CACA", "tiny 3 7 CACA CACA"]),
    ("--circular --edits 1 CGAATC --output bed plasmids.fa",
     ["p 6 12 CGAATC 1 +", "q 7 13 CGAATC 1 +"]),
    # A match across an origin overlaps nothing in the next record.
    ("--circular --non-overlapping AAAA plasmids.fa",
     ["ring 0 4 AAAA", "ring 4 8 AAAA", "next 0 4 AAAA"]),
    # Each pattern of this list has a cursor of its own, with as much text as that pattern needs.
    ("--circular --algorithm inexact-fft -e GG -e GAATTCCCC plasmids.fa",
     ["p 7 16 GAATTCCCC GAATTCCCC"]),
    ("--circular outtim app.log", ["app.log:2 3 9 outtim"]),
])
@pytest.mark.parametrize("blocks", [[], ["--block-size=3"]], ids=["whole", "cut"])
def test_rows(anywhere, folder, line, rows, blocks):
    done = anywhere("submit", *shlex.split(line), *blocks, cwd=folder)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.decode().replace("\t", " ").splitlines() == rows


def test_jsonl_has_a_distance_only_if_one_was_asked_for(mpcctl, folder):
    search = ["submit", "--output=jsonl", "-e", "GATTTC", folder / "sites.fa"]
    rows = [json.loads(row) for row in mpcctl.ok(*search, "--mismatches=1").splitlines()]
    assert [(row["start"], row["distance"]) for row in rows] == [(0, 1), (7, 0)]
    assert "distance" not in json.loads(mpcctl.ok(*search, "--circular"))


@pytest.mark.parametrize("line, cause", [
    ("--mismatches 4 ACGT", "--mismatches 4 must be less than the number of elements"),
    ("--edits 2 --exact-prefix 1 --exact-suffix 1 ACGT", "which is 2 beside the exact"),
    ("--mismatches 2 -f codes.tsv --not AC", "--not"),
    ("--mismatches 4 --exact-prefix 2 -f codes.tsv", "codes.tsv: line 1"),
    ("--edits 1001 A{2000}", "past the limit of 1000"),
    ("--mismatches -1 ACGT", "not a whole number"),
    ("--mismatches 1 --edits 1 ACGT", "--mismatches cannot be combined with --edits"),
    ("--exact-suffix 3 ACGT", "--exact-suffix needs --mismatches or --edits"),
    ("--edits 1 'AC*GT'", "--edits takes only patterns of one length"),
    ("--edits 1 -x '*ACGT'", "--edits takes only patterns of one length"),
    ("--mismatches 1 AC+GT", "--mismatches takes only patterns of one length"),
    ("--circular -E 'AC|GTT'", "--circular takes only patterns of one length"),
    ("--circular -x ACGT", "--circular cannot be combined with --whole-record"),
    ("--edits 1 --wide ACGT", "--edits cannot be combined with --wide"),
    ("--edits 1 --algorithm automaton ACGT", "automaton cannot take --edits"),
    ("--max-mismatch 1 ACGT", "use --mismatches"),
])
def test_refusals(anywhere, folder, line, cause):
    done = anywhere("submit", *shlex.split(line), "sites.fa", cwd=folder)
    assert (done.returncode, done.stdout) == (2, b"")
    assert cause in done.stderr.decode()


def test_a_dot_in_lines_is_refused_with_its_cure(anywhere):
    done = anywhere("submit", "--mismatches=1", "-E", "ti.eout", input=b"timeout\n")
    assert done.returncode == 2 and b"drop -E and write ?" in done.stderr


def test_distances_in_bytes_draw_a_warning_beyond_ascii(anywhere):
    done = anywhere("submit", "--edits=1", "-i", "xxσxx", input="XXσX\nxxsxx\n".encode())
    assert done.stdout.decode().split() == ["-:1", "0", "5", "XXσX", "1"]
    assert b"distances count bytes" in done.stderr
    assert b"only in the case in which they are written" in done.stderr


@pytest.mark.parametrize("flags, algorithm", [
    (["--mismatches=2", "GAATTC"], "inexact-scan"),
    (["--edits=2", "--strand=both", "GACGCATAAAGATGAGACGCTGG"], "inexact-seeds"),
    (["--mismatches=3000", "A{5000}C{5000}"], "inexact-fft"),
])
def test_explain_says_why(mpcctl, folder, flags, algorithm):
    plan = mpcctl.ok("submit", "--explain", *flags, folder / "sites.fa").decode().splitlines()
    assert plan[0].split() == ["algorithm", algorithm]
    assert "chosen with" not in plan[1] and len(plan[1].split()) > 8


@pytest.mark.parametrize("algorithm", ["inexact-scan", "inexact-seeds", "inexact-fft"])
def test_a_long_pattern_across_the_origin_of_a_dataset(cluster, algorithm):
    ring = dna(30_000)
    cluster.mpcctl.ok("load", "ring", "--replace", "--block-size=4000", input=b">ring\n" + ring)
    site = ring[-5000:] + ring[:4000]
    pattern = bytes(ord("N") if i % 10 == 0 else base for i, base in enumerate(site))
    row = cluster.mpcctl.ok("submit", "--dataset=ring", "--circular", "--mismatches=1000",
                            "--text-limit=1MiB", "--no-warnings", "--algorithm", algorithm, pattern)
    assert row.split() == [b"ring", b"25000", b"34000", site, b"900"]
