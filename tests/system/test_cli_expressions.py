"""Ranges, alternatives and regular expressions, in every kind of output."""

import random
import re
import shlex

import pytest

from samples import SEED

FILES = {
    "app.log": "GET /a 200\r\nget /café 404\nconcat cat\nÉCHEC 10.0.0.12\n".encode(),
    "genes.fa": b">g\nTTGCCTAcagCAGCAGT\n>h\nACTGCTG\n",
    "motifs.faa": b">p\nMCKKSPCKKKTL\n",
    "program": b"\x7fELF\0key\1k\0e\0y\0\2caf\xc3\xa9 \xff",
    "rules.tsv": b"elf\t{ 7F 45 [1-2] ( 00 | 01 02 ) }\nkey\t6B 65 79\n",
}


@pytest.mark.parametrize("line, rows", [
    ("'TTG?{1,3}TA' genes.fa", ["g 0 7 TTGCCTA"]),
    ("-E '(CAG){2,}' --strand both genes.fa", ["g 7 16 cagCAGCAG +", "h 1 7 CTGCTG -"]),
    ("-E --iupac --overlapping '(YAG){2,}' genes.fa", ["g 7 16 cagCAGCAG", "g 10 16 CAGCAG"]),
    ("--prosite 'C-x(2,3)-[ST]-{P}.' motifs.faa", ["p 6 12 CKKKTL"]),
    ("--hex -f rules.tsv --output bed program", ["program 0 5 elf 0 +", "program 5 8 key 0 +"]),
    ("--wide --output bed key program", ["program 5 8 key 0 +", "program 9 15 key 0 +"]),
    ("-w cat app.log", ["app.log:3 7 10 cat"]),
    ("-x 'GET*' app.log", ["app.log:1 0 10 GET /a 200"]),
    ("-xvF 'concat cat' -c app.log", ["3"]),
    ("-i échec app.log", ["app.log:4 0 6 ÉCHEC"]),
    ("-nE '^(?i)get .* 4\\d\\d$' app.log", ["app.log:2:get /café 404"]),
    ("-Ec '\\d+' app.log", ["6"]),
    ("-Ec --overlapping '\\d+' app.log", ["12"]),
    ("-E --count-by record '\\d+' --limit 4 app.log",
     ["app.log:1 1", "app.log:2 1", "app.log:4 2"]),
    ("-E --all -e '[24]0.' -e '\\p{Ll}' --not '^G' app.log", ["app.log:2:get /café 404"]),
    ("--count-by pattern -e cat -e '[0-9]{2,3}' -e 'c*t' app.log",
     ["cat 2", "[0-9]{2,3} 6", "c*t 3"]),
    # A character in lines, and a byte elsewhere.
    ("-E --output bed 'caf. ' program app.log", ["app.log:2 5 11 caf.  0 +"]),
    ("-E --output bed 'caf.. ' app.log program", ["program 16 22 caf..  0 +"]),
    ("--algorithm automaton 'c*t ' app.log", ["app.log:3 0 7 concat ", "app.log:3 3 7 cat "]),
])
@pytest.mark.parametrize("blocks", [[], ["--block-size=3"]], ids=["whole", "cut"])
def test_rows(anywhere, folder, line, rows, blocks):
    done = anywhere("submit", *shlex.split(line), *blocks, cwd=folder)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.decode().replace("\t", " ").splitlines() == rows


@pytest.mark.parametrize("line, algorithm", [
    ("-E 'GAA(T|t){2}C'", "cover"), ("-E 'a.*?b'", "star-dp"), ("'a?{2,}b'", "star-dp"),
    ("--prosite 'C-x(2)-{P}'", "cover"), ("--hex '{ 41 ~42 (43 | 44) }'", "cover"),
    ("-E 'a.*b'", "automaton"), ("'a?{2,3}b'", "automaton"),
])
def test_the_algorithm_does_not_depend_on_the_syntax(mpcctl, folder, line, algorithm):
    plan = mpcctl.ok("submit", "--explain", *shlex.split(line), folder / "genes.fa").decode()
    assert algorithm in plan.splitlines()[0]


@pytest.mark.parametrize("pattern, hinted", [(r"x\n[^c]", True), (r"x[^\n]", False)])
def test_only_a_line_end_that_is_to_be_matched_draws_a_hint(mpcctl, pattern, hinted):
    done = mpcctl("submit", pattern, input=b"a\n")
    assert (done.returncode, b"line end" in done.stderr) == (1, hinted)


def test_the_word_edges_of_grep_draw_a_hint(mpcctl):
    done = mpcctl("submit", "-E", r"\<cat\>", input=b"a cat\n")
    assert done.returncode == 1
    assert rb"written \b" in done.stderr


@pytest.mark.parametrize("copies, flags", [(1, ["--algorithm=cover"]), (300_000, [])])
def test_case_that_cannot_be_folded_draws_a_warning(anywhere, tmp_path, copies, flags):
    word = "σας" * copies
    (tmp_path / "p").write_text(f"x{word}")
    text = f"X{word}\nx{word.upper()}\n".encode()
    done = anywhere("submit", "-ic", *flags, "--pattern-file", tmp_path / "p", input=text)
    assert (done.returncode, done.stdout) == (0, b"1\n")
    assert done.stderr.count(b"only in the case in which they are written") == 1


@pytest.mark.parametrize("algorithm, pattern", [
    ("fingerprint", "école"), ("runs", "écol+e"), ("star-graph", "éc*le")])
def test_an_algorithm_without_sets_folds_only_ascii(anywhere, algorithm, pattern):
    done = anywhere("submit", "-ic", "--algorithm", algorithm, pattern,
                    input="éCOLE\nÉCOLE\n".encode())
    assert (done.returncode, done.stdout) == (0, b"1\n")
    assert b"only in the case in which they are written" in done.stderr


def test_another_algorithm_says_why_it_cannot_be_forced(anywhere):
    done = anywhere("submit", "--algorithm=dictionary", "-w", "a", input=b"a\n")
    assert done.returncode == 2
    assert b"algorithm dictionary takes no ranges" in done.stderr


def test_matches_that_do_not_overlap_are_those_of_python_in_a_dataset(cluster):
    rng = random.Random(SEED)
    text = bytes(rng.choices(b"aab \n", [40, 40, 40, 10, 1], k=200_000))
    cluster.mpcctl.ok("load", "words", "--block-size=1000", "--format=lines", input=text)
    for expression in [rb"a+b", rb"(ab|ba){2,}?b", rb"\b\w{30,}", rb" .* "]:
        spans = [match.span() for line in text.split(b"\n")
                 for match in re.finditer(expression, line)]
        search = ["submit", "-E", expression, "--dataset=words"]
        rows = cluster.mpcctl.ok(*search, "--output=bed").splitlines()
        assert [tuple(map(int, row.split(b"\t")[1:3])) for row in rows] == spans
        assert int(cluster.mpcctl.ok(*search, "--count")) == len(spans)
