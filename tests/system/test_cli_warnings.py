"""Never a silent miss: an ordinary file or pattern gives the right answer, or names the cure."""

import gzip
import io
import tarfile

import pytest

LOG = b"ERROR timeout\nINFO disk fine\nERROR disk full\n"
GENBANK = b"LOCUS       p 8 bp\nORIGIN\n        1 aagaa ttc\n//\n"


def tar_of_log():
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        entry = tarfile.TarInfo("log")
        entry.size = len(LOG) * 100
        archive.addfile(entry, io.BytesIO(LOG * 100))
    return packed.getvalue()


FILES = {
    "log": LOG + b"sshd[42] +02:00 C:\\temp\n",
    "crashed": LOG + bytes(100_000) + LOG,
    "holed": bytes(300_000) + LOG,
    "holed.gz": gzip.compress(bytes(300_000) + LOG),
    "image": bytes(300_000) + LOG + bytes(300_000) + bytes(range(256)),
    "strings": b"ERROR\0one\0two\0three\n\0disk\0\n",
    "log.gz": gzip.compress(LOG),
    "log.br": b"\x1b\x2c\x80\xa5",
    "packed/a.tar": tar_of_log(),
    "packed/b.tar": tar_of_log(),
    "disk.qcow2": b"QFI\xfb\0\0\0\3",
    "notes": b"CRAM is a format\n",
    "utf16": "old line\r\n".encode("utf-16") + b"a new ERROR line\r\n",
    "chinese": "\u4f60\u597d\u4e0a\n\u5728\u4e2d\u4e0a\u6d77\n".encode("utf-16"),
    "kana": "x\n\u304a\u306d\u304c\u3044\u3057\u307e\u3059\n".encode("utf-16"),
    "crashed16": (LOG * 9 + b"\0" + LOG).decode().encode("utf-16-le"),
    "gbk": "\u76ee\u5f55\n".encode("gbk"),
    "numbered": b"> show\n10 ERROR\n20 OK\n",
    "names": b">group\nchr11\nchr12\n",
    "clustal": b"CLUSTAL W\n\na GAA\n\na TTC\n",
    "two/latin": "café\n".encode("cp1252"),
    "two/utf8": b"." * 100_000 + "\ncafé\n".encode(),
    "dna.fa": b">s\nAGATCTAANNGGATCCAA\n",
    "rna.fa": b">s\nAGAUCUAAGGAUCCAA\n",
    "p.faa": b">p\nMKLLEEFCGGCQRKY\n",
    "aligned.fa": b">s\nGAATTCGAA--TTC\n",
    "bare": b"ACGTACGGAA\nTTCACGTACG\n",
    "genes/p.gb": GENBANK,
}


@pytest.mark.parametrize("arguments, count", [
    ("ERROR*disk crashed", 2),
    ("ERROR*disk holed holed.gz", 2),
    ("ERROR*fine image", 1),
    ("ERROR*disk strings", 1),
    ("--hex 0A49 holed", 1),
    ("--hex 1F8B --no-decompress log.gz", 1),
    ("CRAM notes", 1),
    (r"\x00ERROR holed", 1),
    ("x kana", 1),
    ("ERROR*disk crashed16", 10),
    ("-e show -e chr12 numbered names", 2),
    ("MKLLEEF dna.fa dna.fa dna.fa p.faa", 1),
    ("CDS genes", 0),
    ("\u4e0a chinese", 2),
    ("--encoding cp1252 café two", 2),
    ("--strand minus TTAGA rna.fa", 1),
    ("--iupac RGATCY dna.fa rna.fa", 4),
    ("--iupac GAATTC genes", 1),
    ("--format genbank GAATTC genes", 1),
    ("LOCUS genes", 1),
    ("N+ dna.fa", 2),
    ("RKY p.faa", 1),
    ("GAA--TTC aligned.fa", 1),
    ("absent*word log", 0),
    (r"R\.*d log", 0),
    ("[0-9]{1}*temp log", 6),
    ("-z ERROR packed", 400),
    ("--format raw ERROR packed", 400),
    ("--no-warnings RGATCY dna.fa packed", 0),
    ("--no-warnings sshd[42] log", 0),
])
def test_a_correct_command_is_right_and_silent(anywhere, folder, arguments, count):
    done = anywhere("submit", "-c", *arguments.split(), cwd=folder)
    assert (done.stdout, done.stderr) == (b"%d\n" % count, b"")


@pytest.mark.parametrize("arguments, says", [
    (["ERROR", "packed"], "packed/a.tar: it is an archive"),
    (["x", "disk.qcow2"], "qemu-img convert"),
    (["x", "log.br"], "brotli -d"),
    (["--format=raw", "ERROR", "log.gz"], "--no-decompress"),
    (["--hex", "45 52", "log"], "--format raw"),
    (["ERROR", "utf16"], "UTF-16LE, but goes on in UTF-8 at byte 22"),
    (["GAATTC", "genes"], "--format genbank"),
    (["SSLLSFCLTLLILFHG", "genes"], "--format genbank"),
    (["GAATTC", "clustal"], "alignment"),
    (["--encoding=gbk", "x", "gbk"], "valid UTF-8"),
    (["RGATCY", "dna.fa"], "--iupac"),
    (["-e", "GGATCC", "-e", "GANTC", "dna.fa"], '"GANTC"'),
    (["GATC", "dna.fa", "rna.fa"], "the text is RNA"),
    (["GAUC", "dna.fa"], "the text is DNA"),
    (["--iupac", "CGG", "p.faa"], "protein"),
    (["C-x(2)-C", "p.faa"], "--prosite"),
    (["C-{P}-G", "p.faa"], "--prosite"),
    (["GGA TCC", "dna.fa"], "a space"),
    (["5'-GGATCC-3'", "dna.fa"], "no sequence holds"),
    (["G^GATCC", "dna.fa"], '"^"'),
    (["GAATTC", "aligned.fa"], "gaps"),
    (["GAATTC", "bare"], "no FASTA header"),
    (["R.*d", "log"], "-E"),
    (["-q", "R.+d", "log"], "-E"),
    (["[0-9]*temp", "log"], "-E"),
    (["d[!a]sk", "log"], "[^"),
    (["disk|net", "log"], "hint"),
    (["sshd[42]", "log"], "-F"),
    (["+02:00", "log"], "-F"),
    ([r"C:\temp", "log"], "-F"),
])
def test_one_line_names_the_cure(anywhere, folder, arguments, says):
    done = anywhere("submit", *arguments, cwd=folder)
    assert says in done.stderr.decode() and done.stderr.count(b"\n") == 1


def test_advice_is_a_few_lines_at_most(mpcctl, folder):
    done = mpcctl("submit", "RG, T.*", "dna.fa", "rna.fa", "aligned.fa", cwd=folder)
    assert done.stderr.count(b"\n") == 3


def test_a_dataset_keeps_what_the_advice_needs(cluster, folder):
    cluster.mpcctl.ok("load", "advised", folder / "rna.fa")
    assert b"the text is RNA" in cluster.mpcctl("submit", "GATC", "--dataset", "advised").stderr
    assert b"--format genbank" in cluster.mpcctl("load", "as-lines", folder / "genes").stderr


def test_other_formats_of_sequences_are_loaded_and_printed(cluster, folder):
    cluster.mpcctl.ok("load", "flat", "--format=genbank", folder / "genes")
    assert cluster.mpcctl.ok("submit", "GAATTC", "--dataset", "flat") == b"p\t2\t8\tgaattc\n"
    assert cluster.mpcctl.ok("submit", "--output=fastx", "GAA", folder / "genes") == (
        b">p\naagaattc\n")
    sam = b"r\t4\t*\t0\t0\t*\t*\t0\t0\tGAAT\t*\n"
    assert cluster.mpcctl.ok("submit", "--output=fastx", "GAA", input=sam) == (
        b'@r\nGAAT\n+\n""""\n')
