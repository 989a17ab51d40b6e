"""Searching inside tar, zip and 7z."""

import gzip
import io
import subprocess
import tarfile
import zipfile

import pytest

MEMBERS = {"a.log": b"no\nhit\n", "old/é.log.gz": gzip.compress(b"hit\n"), "s.fa": b">s\nHI\nT\n"}


def tar_of(members, mode="w"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def zip_of(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def repacked(members, *flags):
    return subprocess.run(["bsdtar", "-cf", "-", *flags, "@-"], input=tar_of(members), check=True,
                          stdout=subprocess.PIPE, env={"LC_ALL": "C.UTF-8"}).stdout


KINDS = {
    "tar": tar_of,
    "tar.xz": lambda members: tar_of(members, "w:xz"),
    "zip": zip_of,
    "7z": lambda members: repacked(members, "--format=7zip"),
}


def rows_in(name):
    return [f"{name}/a.log:2:hit", f"{name}/old/é.log.gz:1:hit", f"{name}/s.fa:s"]


@pytest.mark.parametrize("kind", KINDS)
def test_members_are_read_like_files(anywhere, tmp_path, kind):
    packed = KINDS[kind](MEMBERS)
    (tmp_path / "plain").write_bytes(packed)
    (tmp_path / "outer").write_bytes(zip_of({"inner": packed}))
    done = anywhere("submit", "-znH", "hit", "plain", "outer", "-", input=packed, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.decode().splitlines() == [
        *rows_in("plain"), *rows_in("outer/inner"), *rows_in("-")]


@pytest.mark.parametrize("flags, rows", [
    ("--include *.log", rows_in("d/a.zip")[:1]),
    ("--exclude old --exclude *.fa", rows_in("d/a.zip")[:1]),
    ("--exclude *.zip", []),
    ("--include *.zip -H", rows_in("d/a.zip")),
])
def test_globs_choose_members(mpcctl, tmp_path, flags, rows):
    (tmp_path / "d").mkdir()
    (tmp_path / "d/a.zip").write_bytes(zip_of(MEMBERS))
    done = mpcctl("submit", "-zn", "hit", "d", *flags.split(), cwd=tmp_path)
    assert done.stdout.decode().splitlines() == rows


def test_a_sparse_member_keeps_its_offsets(mpcctl, tmp_path):
    with (tmp_path / "image").open("wb") as image:
        image.seek(1 << 20)
        image.write(b"hit")
        image.truncate(2 << 20)
    subprocess.run(["tar", "-cSf", "a.tar", "./image"], cwd=tmp_path, check=True)
    assert mpcctl("submit", "-z", "hit", "a.tar", cwd=tmp_path).stdout == (
        b"a.tar/image\t1048576\t1048579\thit\n")
    assert mpcctl.ok("submit", "-zc", r"\x00", tmp_path / "a.tar") == b"%d\n" % ((2 << 20) - 3)


@pytest.mark.parametrize("kind", KINDS)
def test_a_cut_archive_gives_all_rows_or_an_error(mpcctl, tmp_path, kind):
    packed = KINDS[kind](MEMBERS)
    # Shorter ones are not known for archives. Behind its last member, a tar has only padding.
    sizes = range(512 if kind == "tar" else 6, len(packed.rstrip(b"\0")), 8)
    for size in sizes:
        (tmp_path / f"{size:05}").write_bytes(packed[:size])
    done = mpcctl("submit", "-znH", "hit", ".", cwd=tmp_path)
    for name in (f"./{size:05}" for size in sizes):
        is_whole = all(row.encode() in done.stdout for row in rows_in(name))
        assert is_whole or f"mpcctl: {name}".encode() in done.stderr, name
    assert done.returncode == 2


def test_a_hard_link_is_searched_under_its_first_name(mpcctl, tmp_path):
    (tmp_path / "first").write_bytes(b"hit\n")
    (tmp_path / "second").hardlink_to(tmp_path / "first")
    packed = subprocess.check_output(["tar", "-c", "first", "second"], cwd=tmp_path)
    done = mpcctl("submit", "-zl", "hit", input=packed)
    assert (done.stdout, done.stderr) == (b"-/first\n", b"")
    done = mpcctl("submit", "-zl", "hit", "--include=second", input=packed)
    assert b"-/second: skipped, as it is a link to first" in done.stderr


def test_an_encrypted_member_is_an_error(mpcctl, tmp_path):
    (tmp_path / "a").write_bytes(b"hit\n")
    subprocess.run(["bsdtar", "-acf", "a.zip", "--options=zip:encryption=zipcrypt",
                    "--passphrase=p", "a"], cwd=tmp_path, check=True)
    done = mpcctl("submit", "-z", "hit", "a.zip", cwd=tmp_path)
    assert done.returncode == 2 and b"a.zip/a: it is encrypted" in done.stderr


@pytest.mark.parametrize("depth, status", [(8, 0), (9, 2)])
def test_nesting_has_a_limit(mpcctl, depth, status):
    packed = b"hit\n"
    for _ in range(depth):
        packed = zip_of({"in": packed, "beside": b"hit\n"})
    done = mpcctl("submit", "-zc", "hit", input=packed)
    assert (done.returncode, done.stdout) == (status, b"9\n" if status == 0 else b"8\n")
    assert (b"inside 8 archives" in done.stderr) == (status == 2)


@pytest.mark.parametrize("leaf, copies, says", [
    (b"", 101, b"1000000 members"),
    ((b"." * 1023 + b"\n") * 4096, 16, b"expands past the limit"),
], ids=["members", "bytes"])
def test_an_archive_that_multiplies_itself_is_given_up(mpcctl, leaf, copies, says):
    packed = leaf
    for _ in range(3):
        packed = zip_of({str(number): packed for number in range(copies)})
    done = mpcctl("submit", "-zc", "hit", input=packed)
    assert done.returncode == 2 and says in done.stderr and done.stderr.count(b"\n") == 1


def test_a_dataset_is_loaded_from_an_archive(cluster, tmp_path):
    (tmp_path / "a.zip").write_bytes(zip_of(MEMBERS))
    cluster.mpcctl.ok("load", "packed", "-z", "--include", "*.fa", tmp_path / "a.zip")
    assert cluster.mpcctl.ok("submit", "hit", "--dataset", "packed") == b"s\t0\t3\tHIT\n"
    assert b"differ in format" in cluster.mpcctl("load", "no", "-z", tmp_path / "a.zip").stderr


def test_a_compressed_member_draws_the_warning_that_a_compressed_file_does(mpcctl, tmp_path):
    (tmp_path / "t.zip").write_bytes(zip_of({"a.gz": gzip.compress(b"hit")}))
    done = mpcctl("submit", "-zc", "--hex", "68 69", "t.zip", cwd=tmp_path)
    assert done.stdout == b"1\n"
    assert b"t.zip/a.gz: it is searched decompressed" in done.stderr
