"""Lists of patterns: their names, their counts and the records that they select."""

import gzip
import json
import random

import pytest

from samples import dna

FILES = {
    "plasmid.fa": b">p1\nGAATTCGG\nATCC\n>p2\nTTTT\n>p3\nggatcc\n",
    "empty.fa": b">none\n>neither\n",
    "more.fa": b">m\nGAATTC\n",
    "app.log": b"WARN fan\nWARN disk fan\nOK disk\nWARN disk\n",
    "db.log": b"OK\n",
    "words": b"\xef\xbb\xbffan\r\n\r\ndisk\r\n",
    "words.gz": gzip.compress(b"fan\ndisk\n"),
    "enzymes.fa": b">EcoRI from E. coli\nGAA\nTTC\n>BamHI\nggatcc\n",
    "enzymes.tsv": b"EcoRI\tGAATTC\nBamHI\tGGATCC\nNotI\tGCGGCCGC\n",
    "order.csv": 'Plate 2;;\r\nWell;Seq;ID\r\nB1;"GAATTC" ;Eco\tRI\r\n'.encode("utf-16"),
    "broken": b"fine\nalso fine\nun[closed\n",
}
SITES = ["p1 0 6 GAATTC EcoRI", "p1 6 12 GGATCC BamHI", "p3 0 6 ggatcc BamHI"]


@pytest.mark.parametrize("line, rows", [
    ("-e fan -e WARN -e f?n --limit 3 app.log",
     ["app.log:1 0 4 WARN WARN", "app.log:1 5 8 fan fan", "app.log:1 5 8 fan f?n"]),
    ("-e W*k -e N+ -e OK -e d?s -e fan --limit 4 app.log",
     ["app.log:1 3 4 N N+", "app.log:1 5 8 fan fan", "app.log:2 0 9 WARN disk W*k",
      "app.log:2 3 4 N N+"]),
    ("-c -e fan -e fan app.log", ["4"]),
    ("-c -f words app.log", ["5"]),
    ("-c -f words.gz -e OK -f words app.log", ["11"]),
    ("-f enzymes.fa plasmid.fa", SITES),
    ("-f enzymes.tsv plasmid.fa", SITES),
    ("-f enzymes.tsv plasmid.fa --algorithm dictionary --block-size 2", SITES),
    ("-f enzymes.tsv plasmid.fa --algorithm fingerprint --block-size 2", SITES),
    ("-f order.csv more.fa", ["m 0 6 GAATTC Eco\\tRI"]),
    ("--strand both -e GAA -e TTC more.fa",
     ["m 0 3 GAA + GAA", "m 0 3 GAA - TTC", "m 3 6 TTC - GAA", "m 3 6 TTC + TTC"]),
    ("--non-overlapping -e TTT -e TT plasmid.fa",
     ["p1 3 5 TT TT", "p2 0 3 TTT TTT", "p2 0 2 TT TT", "p2 2 4 TT TT"]),
    ("-f enzymes.fa --output bed more.fa", ["m 0 6 EcoRI 0 +"]),
    ("-f enzymes.fa --output jsonl more.fa",
     ['{"record":"m","start":0,"end":6,"strand":"+","match":"GAATTC","pattern":"EcoRI",'
      '"file":"more.fa"}']),
    ("-f enzymes.fa --output seqkit more.fa",
     ["seqID patternName pattern strand start end matched", "m EcoRI GAATTC + 1 6 GAATTC"]),
    ("-f enzymes.tsv --count-by pattern --strand both plasmid.fa",
     ["EcoRI 2", "BamHI 4", "NotI 0"]),
    ("-f enzymes.tsv --count-by record plasmid.fa", ["p1 2", "p3 1"]),
    ("-f enzymes.tsv --count-by file empty.fa plasmid.fa empty.fa more.fa",
     ["plasmid.fa 3", "more.fa 1"]),
    ("-f words --count-by file db.log app.log", ["app.log 5"]),
    ("-f words --count-by file --records app.log", ["app.log 4"]),
    ("WARN*k --count-by record --output jsonl app.log",
     ['{"record":"app.log:2","count":1,"file":"app.log"}',
      '{"record":"app.log:4","count":1,"file":"app.log"}']),
    ("T --count-by pattern --records plasmid.fa", ["T 3"]),
    ("--all -f words app.log", ["app.log:2:WARN disk fan"]),
    ("--all -f enzymes.fa plasmid.fa --block-size 3", ["p1"]),
    ("--not fan --not OK disk app.log", ["app.log:4:WARN disk"]),
    ("-c --all -e WARN -e disk --not fan app.log", ["1"]),
])
def test_rows(anywhere, folder, line, rows):
    done = anywhere("submit", *line.split(), cwd=folder)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.decode().replace("\t", " ").splitlines() == rows


def test_patterns_without_a_match_are_listed_with_status_1(anywhere, folder):
    done = anywhere("submit", "--count-by", "pattern", "-f", "words", "db.log", cwd=folder)
    assert (done.returncode, done.stdout) == (1, b"fan\t0\ndisk\t0\n")


def test_patterns_that_are_joined_by_a_line_end_draw_a_warning(anywhere, folder):
    done = anywhere("submit", "-c", "-e", "OK", "-e", "fan\ndisk", "app.log", cwd=folder)
    assert done.stdout == b"1\n" and b"with -f" in done.stderr


@pytest.mark.parametrize("line, says", [
    ("-f broken app.log", "broken: line 3: pattern"),
    ("-f absent app.log", "absent"),
    ("-e", "needs a value"),
    ("-f -", "standard input"),
    ("-e a --pattern-file words app.log", "--pattern-file cannot be combined"),
    ("a --not b[ app.log", "--not: pattern"),
    ("a --count-by file -c app.log", "--count-by"),
    ("a --count-by file --output bed app.log", "--count-by"),
    ("a --all --output seqkit app.log", "--all"),
    ("-e a -e b*c --algorithm cover app.log", "cover cannot take"),
])
def test_errors(anywhere, folder, line, says):
    done = anywhere("submit", *line.split(), cwd=folder)
    assert (done.returncode, done.stdout) == (2, b"")
    assert says in done.stderr.decode() and done.stderr.count(b"\n") == 1


def test_a_dataset_of_sequences_is_counted_by_record_but_not_by_file(cluster, folder):
    cluster.mpcctl.ok("load", "plasmids", folder / "plasmid.fa", "--block-size", 5)
    search = ["submit", "-f", folder / "enzymes.tsv", "--dataset", "plasmids", "--count-by"]
    assert cluster.mpcctl.ok(*search, "record") == b"p1\t2\np3\t1\n"
    assert b"--count-by record" in cluster.mpcctl(*search, "file").stderr


def test_a_list_too_large_for_one_message_with_a_huge_pattern_in_it(anywhere, tmp_path):
    text = dna(3_000_000)
    starts = random.Random(1).sample(range(len(text) - 40), 150_000)
    patterns = [text[start:start + 40] for start in starts] + [text[5:2_500_000], b"ACGTN"]
    (tmp_path / "list").write_bytes(b"\n".join(patterns))
    search = ["submit", "-f", tmp_path / "list", "--format=raw", "--block-size=1MiB"]
    rows = anywhere.ok(*search, "--output=bed", "--stats-json=-", input=text).splitlines()
    stats = json.loads(rows.pop())
    assert [int(row.split(b"\t")[1]) for row in rows] == sorted([*starts, 5])
    assert (stats["algorithm"], stats["patterns"]) == ("dictionary", len(patterns))
    assert stats["max_received_bytes"] < 2 << 20 < 80 * len(starts) < stats["query_bytes"]
    assert b"fingerprint  pattern 150001" in anywhere.ok(*search, "--explain", input=text)


def test_the_tables_of_a_list_count_against_the_memory_limit(mpcctl, tmp_path):
    text = dna(100_000)
    (tmp_path / "list").write_bytes(b"\n".join(text[i:i + 20] for i in range(50_000)))
    done = mpcctl("submit", "-c", "-f", tmp_path / "list", "--memory-limit=2MiB", input=text)
    assert done.returncode == 2 and b"--memory-limit" in done.stderr
