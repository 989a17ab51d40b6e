"""What a search finds, embedded and on a cluster."""

import bz2
import gzip
import lzma

import pytest

RAW = "--format=raw"
GENE = b">g first\nTTG\nCAA\n"


def case(name, args, content, expected):
    """`expected` holds "record start end", and " -" on the minus strand, for each match."""
    return pytest.param(args, content, expected, id=name)


FIXED_LENGTH = [
    case("any byte", [RAW, "n?n"], b"nanana", ["f 0 3", "f 2 5"]),
    case("overlaps", [RAW, "zzz"], b"zzzzz", ["f 0 3", "f 1 4", "f 2 5"]),
    case("no overlaps", [RAW, "--non-overlapping", "zzz"], b"z" * 8, ["f 0 3", "f 3 6"]),
    case("limit", [RAW, "--limit=2", "z"], b"zzzz", ["f 0 1", "f 1 2"]),
    case("wildcards alone", [RAW, "???"], b"wxyz", ["f 0 3", "f 1 4"]),
    case("pattern outruns text", [RAW, "xy??"], b"xyz", []),
    case("empty file", ["x"], b"", []),
    case("wide gap", [RAW, "<?{5000}>"], b".<" + b" " * 5000 + b">", ["f 1 5003"]),
    case("sets", [RAW, "[0-9][^0-9]"], b"12x3.", ["f 1 3", "f 3 5"]),
    case("set with a comma", [RAW, "[a,b]"], b"x,b", ["f 1 2", "f 2 3"]),
    case("escapes", [RAW, r"\*\t\xfe\x00"], b"-*\t\xfe\0", ["f 1 5"]),
    case("fixed", [RAW, "-F", "++"], b"c+++", ["f 1 3", "f 2 4"]),
    case("dash after --", [RAW, "--", "--help"], b"x --help", ["f 2 8"]),
    case("a command's name", [RAW, "load"], b"reload", ["f 2 6"]),
    case("lines part matches", ["x?y"], b"x\ny\n\n x y", ["f:4 1 4"]),
    case("records part matches", ["GC"], b">a\nTTG\n>b\nCAA\n", []),
    case("lines keep case", ["ab"], b"AB\nab\n", ["f:2 0 2"]),
    case("ignore case", ["-i", "ab"], b"AB\naB\n", ["f:1 0 2", "f:2 0 2"]),
    case("sequences ignore case", ["TGCA"], b">g\ntgCA\n", ["g 0 4"]),
    case("keep case", ["-s", "TG"], b">g\ntgTG\n", ["g 2 4"]),
    case("tiny blocks", ["--block-size=2", "--algorithm=cover", "GC"], GENE, ["g 2 4"]),
    case("pattern outruns block", ["--block-size=1", "TG?A"], GENE, ["g 1 5"]),
]

VARIABLE_LENGTH = [
    case("runs", [RAW, "mis+is+ip+"], b"mississippi", ["f 0 10"]),
    case("run too long", [RAW, "mis+isip+"], b"mississippi", []),
    case("each start of a run", [RAW, "0+1"], b"00011", ["f 0 4", "f 1 4", "f 2 4"]),
    case("three or more", [RAW, "x{3}+"], b"xx xxxx", ["f 3 7", "f 4 7"]),
    case("open last run", [RAW, "GT+T"], b"GTTTTG", ["f 0 5"]),
    case("gaps", ["--non-overlapping", "N+"], b">a\nCnN\nNCN\n>b\nNN\n",
         ["a 1 4", "a 5 6", "b 0 2"]),
    case("shared end", [RAW, "(*)"], b"(())", ["f 0 3", "f 1 3"]),
    case("pieces do not overlap", [RAW, "xyx*xyx"], b"xyxyx", []),
    case("far apart", [RAW, "on*off"], b"on" + b"." * 9000 + b"off", ["f 0 9005"]),
    case("outer stars", [RAW, "*y**"], b"xyz", ["f 1 2"]),
    case("star stays in its line", ["GET*500"], b"GET /\n500\n GET / 500\n", ["f:3 1 10"]),
    case("no backtracking", [RAW, "z*" * 50 + "!"], b"z" * 400, []),
    case("all kinds", [RAW, "x+?[yz]*0+"], b"-xx.z--000-", ["f 1 10", "f 2 10"]),
]

SYNTAXES = [
    case("codes", ["--iupac", "GNY"], b">g\nGACGNTGAA\n", ["g 0 3", "g 3 6"]),
    case("a base is not N", ["--iupac", "CA"], b">g\nCNCA\n", ["g 2 4"]),
    case("U is T", ["--iupac", "AT"], b">g\nAUAT\n", ["g 0 2", "g 2 4"]),
    case("minus", ["--strand=minus", "CCA"], b">g\nCCATGG\n", ["g 3 6 -"]),
    case("palindrome", ["--strand=both", "TGCA"], GENE, ["g 1 5", "g 1 5 -"]),
    case("hex", ["--hex", "7f 45 ?? 4? [2] ?0"], b"\0\x7fELF\2\1\x10", ["f 1 8"]),
    case("hex jump", ["--hex", "FFD8[-]FFD9"], b"\xff\xd8\0\0\0\xff\xd9", ["f 0 7"]),
]

INPUTS = [
    case("wrapped FASTA", ["GC"], GENE, ["g 2 4"]),
    case("CRLF", ["GC"], GENE.replace(b"\n", b"\r\n"), ["g 2 4"]),
    case("CR", ["GC"], GENE.replace(b"\n", b"\r"), ["g 2 4"]),
    case("byte-order mark", ["GC"], GENE.decode().encode("utf-8-sig"), ["g 2 4"]),
    case("UTF-16 FASTA", ["GC"], GENE.decode().encode("utf-16"), ["g 2 4"]),
    case("untidy FASTA", ["GC"], b"\n>e\n>g\n; remark\nT TG\n\nCAA", ["g 2 4"]),
    case("a quotation is no FASTA", ["ok"], b"> is it, then?\nYes: ok!\n", ["f:2 5 7"]),
    case("FASTQ", ["GC"], b"@a 1\nTGC\n+\n@GC\n@b\nGC\n+b\nGC\n", ["a 1 3", "b 0 2"]),
    case("CR is not in a line", ["y?"], b"xy\r\nxyz\r\n", ["f:2 1 3"]),
    case("UTF-16 lines", ["üb"], "-\ndrüben\n".encode("utf-16"), ["f:2 2 5"]),
    case("code page", ["--encoding=cp1252", "€"], "5 €\n".encode("cp1252"), ["f:1 2 5"]),
    case("raw keeps the mark", [RAW, r"\xbf"], b"\xef\xbb\xbfx", ["f 2 3"]),
    case("gzip members", ["GC"], gzip.compress(GENE[:13]) + gzip.compress(GENE[13:]), ["g 2 4"]),
    case("xz", ["GC"], lzma.compress(GENE), ["g 2 4"]),
    case("bzip2", ["GC"], bz2.compress(GENE), ["g 2 4"]),
    case("left compressed", ["--no-decompress", RAW, "BZh"], bz2.compress(GENE), ["f 0 3"]),
]


@pytest.mark.parametrize(
    "args, content, expected", FIXED_LENGTH + VARIABLE_LENGTH + SYNTAXES + INPUTS
)
def test_matches(anywhere, tmp_path, args, content, expected):
    (tmp_path / "f").write_bytes(content)
    done = anywhere("submit", "--output=bed", *args, "f", cwd=tmp_path)
    rows = [line.split("\t") for line in done.stdout.decode().splitlines()]
    assert [" ".join(row[:3]) + (" -" if row[5] == "-" else "") for row in rows] == expected
    assert (done.returncode, done.stderr) == (0 if expected else 1, b"")


def test_flags_may_follow_operands(mpcctl, tmp_path):
    (tmp_path / "a").write_text("X\n")
    (tmp_path / "b").write_text("x\n")
    assert mpcctl("submit", "x", "a", "-ci", "b", cwd=tmp_path).stdout == b"2\n"


def test_a_directory_is_read_in_sorted_order(anywhere, tmp_path):
    (tmp_path / "d/sub").mkdir(parents=True)
    for name in ["d/z", "d/sub/m", "d/a"]:
        (tmp_path / name).write_text("hit\n")
    done = anywhere("submit", "--records", "hit", "d", cwd=tmp_path)
    assert done.stdout == b"d/a:1:hit\nd/sub/m:1:hit\nd/z:1:hit\n"


@pytest.mark.parametrize(
    "flags, pattern, text, count",
    [
        ([], b"a?\n", b"ab ac\n", 2),
        ([], b">probe\nTG\nCA\n", GENE, 1),
        (["-F"], b"ab\n", b"ab ab\n", 2),
        (["-F", RAW], b"ab\n", b"ab ab\n", 1),
        (["--hex", RAW], b"61\n62\n", b"ab ab\n", 2),
    ],
)
def test_pattern_file(anywhere, tmp_path, flags, pattern, text, count):
    (tmp_path / "p").write_bytes(pattern)
    done = anywhere("submit", "-c", "--pattern-file=p", *flags, input=text, cwd=tmp_path)
    assert done.stdout == b"%d\n" % count


@pytest.mark.parametrize(
    "file, content, pattern, status, advice",
    [
        ("f.fa", b"Exported today\n" + GENE, "GC", 0, b""),
        ("f", "drüben\n".encode("latin-1"), "üb", 1, b"--encoding"),
    ],
)
def test_warnings(anywhere, tmp_path, file, content, pattern, status, advice):
    (tmp_path / file).write_bytes(content)
    done = anywhere("submit", pattern, file, cwd=tmp_path)
    assert done.returncode == status
    assert done.stderr.startswith(b"mpcctl: warning: ") and advice in done.stderr


def test_a_match_past_four_gibibytes(mpcctl, tmp_path):
    start = 2**32 + 12345
    with open(tmp_path / "sparse", "wb") as file:
        file.seek(start)
        file.write(b"needle")
    done = mpcctl("submit", "nee?le", "sparse", cwd=tmp_path)
    assert done.stdout == b"sparse\t%d\t%d\tneedle\n" % (start, start + 6)


def test_five_million_matches_all_arrive_in_order(anywhere, tmp_path):
    (tmp_path / "f").write_bytes(b"A" * 5_000_000)
    rows = anywhere("submit", RAW, "AAAA", "f", cwd=tmp_path).stdout
    assert rows.count(b"\n") == 4_999_997
    place = 0
    for start in [*range(1, 4_999_997, 9973), 4_999_996]:
        place = rows.index(b"\nf\t%d\t%d\tAAAA\n" % (start, start + 4), place)
