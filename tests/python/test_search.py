"""What a search finds, beside mpcctl and re, and how it takes its patterns and its text."""

import bz2
import gzip
import io
import json
import lzma
import os
import re
import tarfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import mpcmatch
from samples import dna

# Python's pattern, text and options, and the same as arguments of mpcctl.
SAME = [
    ("GGATC?", "contigs.fa", {}, "GGATC? contigs.fa"),
    ("GGTCTC", "contigs.fa", {"strand": "both"}, "--strand both GGTCTC contigs.fa"),
    ("N+", "contigs.fa", {"non_overlapping": True}, "--non-overlapping N+ contigs.fa"),
    ("G*C", "locus.fa", {"text_limit": 5, "limit": 7}, "--text-limit 5 --limit 7 G*C locus.fa"),
    (["GGATC", "GAT"], ["contigs.fa", Path("reads.fq"), "logs"], {"with_filename": True},
     "-H -e GGATC -e GAT contigs.fa reads.fq logs"),
    (Path("enzymes.tsv"), "contigs.fa", {"iupac": True}, "--iupac -f enzymes.tsv contigs.fa"),
    (Path("primers.csv"), "plasmid.fa",
     {"strand": "both", "circular": True, "mismatches": 2, "exact_suffix": 5},
     "--strand both --circular --mismatches 2 --exact-suffix 5 -f primers.csv plasmid.fa"),
    (Path("barcodes.tsv"), "reads.fq", {"edits": 1}, "--edits 1 -f barcodes.tsv reads.fq"),
    (r"\d{3,}", "logs", {"regex": True, "word": True, "include": "api*"},
     r"-E -w --include api* \d{3,} logs"),
    ("error", Path("logs"), {"ignore_case": True, "exclude": ["a*", "x*"], "regex": False},
     "-i --exclude a* --exclude x* error logs"),
    ("4D5A????", "disk.img", {"hex": True}, "--hex 4D5A???? disk.img"),
    ("GA?[CT]C", "locus.fa", {"algorithm": "fft", "block_size": 64, "limit": None},
     "GA?[CT]C locus.fa"),
]


def spans(matches):
    return [(match.start, match.end) for match in matches]


@pytest.mark.parametrize("patterns, text, options, words", SAME, ids=[case[3] for case in SAME])
def test_the_rows_are_those_of_mpcctl(anywhere, mpcctl, patterns, text, options, words):
    printed = mpcctl.ok("submit", "--output", "jsonl", *words.split()).splitlines()
    expected = [{"pattern": patterns, "distance": 0} | json.loads(line) for line in printed]
    assert [{"record": m.record, "start": m.start, "end": m.end, "strand": m.strand,
             "pattern": m.pattern, "distance": m.distance, "match": m.text, "file": m.file}
            for m in anywhere.search(patterns, text, **options)] == expected
    assert anywhere.count(patterns, text, **options) == len(expected)


def test_many_matches_arrive_in_order(anywhere):
    text = dna(600_000)
    found = anywhere.search("A?", text, format="raw")
    assert [(m.start, m.raw) for m in found] == [
        (m.start(), m[1]) for m in re.finditer(b"(?=(A.))", text)]
    assert found.stats["matches"] > 100_000


def test_a_match_has_its_fields(anywhere):
    [match] = anywhere.search("d?sk", b"one\na full disk\n")
    assert match == mpcmatch.Match(
        record="text:2", start=7, end=11, strand="+", pattern="d?sk", distance=0, text="disk",
        file="text", line=2, context=False, raw=b"disk")
    assert type(match.context) is bool


@pytest.mark.parametrize("pack", [bytes, bytearray, memoryview, gzip.compress, bz2.compress,
                                  lzma.compress])
def test_bytes_are_read_as_a_file_is(anywhere, pack):
    [match] = anywhere.search("GAATTC", pack(b">one\nACGT\n>two x\nTTGAA\nttcAA\n"))
    assert match[:7] == ("two", 2, 8, "+", "GAATTC", 0, "GAAttc")
    assert (match.file, match.line) == ("text", None)


def test_an_empty_text_has_no_match(anywhere):
    assert list(anywhere.search("a", b"")) == []


def test_folders_with_compressed_files_and_archives(anywhere, tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep" / "a.log.gz").write_bytes(gzip.compress(b"x\nneedle\n"))
    with tarfile.open(tmp_path / "old.tar", "w") as archive:
        member = tarfile.TarInfo("b.log")
        member.size = 7
        archive.addfile(member, io.BytesIO(b"needle\n"))
    assert [m.record for m in anywhere.search("needle", tmp_path, archives=True)] == [
        f"{tmp_path}/deep/a.log.gz:2", f"{tmp_path}/old.tar/b.log:1"]
    packed = (tmp_path / "old.tar").read_bytes()
    assert anywhere.count_by("needle", packed, by="file", archives=True) == {"text/b.log": 1}


def test_patterns_with_names_and_with_any_byte(anywhere):
    named = {"nul": b"a\0b", "dash": "--fixed", "é": "é", "none": "zzz"}
    text = "a\0b --fixed é".encode()
    assert [m.pattern for m in anywhere.search(named, text, format="raw")] == ["nul", "dash", "é"]
    assert anywhere.count_by(named, text, format="raw") == {"nul": 1, "dash": 1, "é": 1, "none": 0}
    assert spans(anywhere.search(b"a\0b", text, format="raw")) == [(0, 3)]
    assert spans(anywhere.search("--fixed", text, format="raw")) == [(4, 11)]


def test_a_long_list_from_a_generator(anywhere):
    text = dna(50_000)
    starts = range(0, 49_000, 7)
    found = anywhere.search((text[at:at + 30] for at in starts), text, format="raw")
    assert [(m.start, m.pattern) for m in found] == [(at, text[at:at + 30].decode())
                                                     for at in starts]


def test_a_sequence_object_is_one_pattern_and_one_text():
    class Seq(list):
        def __bytes__(self):
            return "".join(self).encode()

    assert spans(mpcmatch.search(Seq("GAT"), Seq("AGATG"))) == [(1, 4)]


def test_bytes_that_are_not_utf8(anywhere, tmp_path):
    path = tmp_path / os.fsdecode(b"\xff\t.bin")
    path.write_bytes(b"\0a\xff\n\xc3\xa9b")
    [match] = anywhere.search("a*b", path, format="raw")
    assert (match.text, match.raw) == ("a\\xff\néb", b"a\xff\n\xc3\xa9b")
    assert match.record == f"{tmp_path}/\\xff\t.bin"
    [match] = anywhere.search("a*b", path, format="raw", text_limit=4)
    assert (match.text, match.raw) == ("a\\xff\n…", b"a\xff\n\xc3")


def test_records_and_their_context(anywhere):
    def lines(*patterns, **options):
        found = anywhere.search(patterns, b"a 1\nb 1\nb 2\nc\nd\n", **options)
        return [(m.line, m.text, m.context) for m in found]

    assert lines("b", records=True) == [(2, "b 1", False), (3, "b 2", False)]
    assert lines("b", "1", all=True) == lines("b", not_="2") == [(2, "b 1", False)]
    assert lines(" ", invert_match=True) == [(4, "c", False), (5, "d", False)]
    assert lines("c", context=1) == [(3, "b 2", True), (4, "c", False), (5, "d", True)]
    [without] = anywhere.search("AC", b">a\nAC\n>b\nGG\n", invert_match=True)
    assert (without.record, without.text) == ("b", "")


def test_a_line_that_comes_in_parts_is_whole(anywhere):
    long = b"x" * 5_000_000 + b"needle" + "é".encode() * 1_000_000
    found = anywhere.search("needle", b"needle\n" + long + b"\n" + long, records=True)
    assert [m.text.encode() for m in found] == [b"needle", long, long]


def test_counts_by_file_and_by_record(anywhere):
    assert anywhere.count_by("GGATC", ["contigs.fa", "logs"], by="file") == {"contigs.fa": 2}
    assert anywhere.count_by("a", b"aa\nb\na\n", by="record") == {"text:1": 2, "text:3": 1}
    assert anywhere.count_by("z", b"a\n", by="record") == {}


def test_explain_and_stats(anywhere):
    assert re.match(r"algorithm +fft", anywhere.explain("G?T", "locus.fa", algorithm="fft"))
    found = anywhere.search("GAT", "locus.fa", algorithm="fingerprint", block_size=32)
    assert found.stats is None
    assert len(list(found)) == found.stats["matches"]
    assert found.stats["algorithm"] == "fingerprint" and found.stats["rounds"] > 0


def test_threads_search_at_once(anywhere):
    text = dna(20_000)
    patterns = [text[at:at + 5] for at in range(32)]
    with ThreadPoolExecutor(8) as pool:
        found = pool.map(lambda each: spans(anywhere.search(each, text, format="raw")), patterns)
    assert list(found) == [[m.span(1) for m in re.finditer(b"(?=(%b))" % each, text)]
                           for each in patterns]
