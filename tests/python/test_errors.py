"""Exceptions and warnings, and the options' agreement with mpcctl."""

import gzip
import pickle
import re
from pathlib import Path

import pytest

import mpcmatch
from samples import dna

# The flags that no option stands for, by what takes their place.
OF_CONNECT = {"coordinator", "token_file", "tls_ca", "tls_cert", "tls_key", "route"}
OF_FUNCTIONS = {"pattern", "patterns", "pattern_file", "count", "count_by", "quiet", "explain",
                "files_with_matches", "stats", "stats_json", "append"}
OF_A_TERMINAL = {"output", "color", "recursive", "help", "man", "version"}


@pytest.mark.parametrize("command, kinds", [
    ("submit", [mpcmatch.EmbeddedOptions, mpcmatch.ClusterOptions]),
    ("load", [mpcmatch.LoadOptions]),
])
def test_the_options_are_the_flags_of_mpcctl(mpcctl, command, kinds):
    """A new flag belongs in python/mpcmatch/_options.py, or in one of the sets above."""
    page = mpcctl.ok(command, "--help").decode()
    listed = re.findall(r"^ {2,6}(?:-\w, )?--([a-z-]+)", page, re.MULTILINE)
    flags = {flag.replace("-", "_") for flag in listed} - OF_CONNECT - OF_FUNCTIONS - OF_A_TERMINAL
    options = {name.rstrip("_") for kind in kinds for name in kind.__annotations__}
    assert options - {"ignore_errors", "timeout"} == flags - {"timeout"}


@pytest.mark.parametrize("patterns, options, message", [
    ("[a", {}, r"\["),
    ({"good": "a", "bad": "[a"}, {}, '^"bad": '),
    ([], {}, "list of patterns is empty"),
    ("", {}, "empty"),
    ("a", {"fixed": True, "regex": True}, "^fixed=True cannot be combined with regex=True"),
    ("a", {"mismatches": -1}, '^mismatches: "-1" is not a whole number'),
    ("a", {"strand": "bth"}, "^strand: .* did you mean both"),
    ("a", {"block_size": "--hex"}, '^block_size: .*"--hex"'),
    ("a", {"format": "raw", "encoding": "latin1"}, '^encoding cannot be .* format="raw"'),
    ("a", {"not_": "[a"}, "^not_: "),
    ("a", {"timeout": "soon"}, "^timeout: "),
])
def test_a_bad_search_fails_at_once_in_pythons_words(anywhere, patterns, options, message):
    with pytest.raises(mpcmatch.InvalidArgumentError, match=message) as caught:
        anywhere.search(patterns, "logs", **options)
    assert isinstance(caught.value, ValueError) and caught.value.code == "INVALID_ARGUMENT"


@pytest.mark.parametrize("patterns, text, options, message", [
    ("a", "logs", {"mismatch": 1}, "did you mean mismatches"),
    ("a", "logs", {"count": True}, r"call count\(\)"),
    ("a", "logs", {"dataset": "d"}, "connect"),
    ("a", "logs", {"regex": "no"}, "True or False"),
    (7, "logs", {}, "not int"),
    (["a", None], "logs", {}, "not NoneType"),
    ("a", None, {}, "give a text"),
    ("a", 0, {}, "int is no path"),
    ("a", [b"one", b"two"], {}, "bytes is no path"),
])
def test_wrong_types_and_names(patterns, text, options, message):
    with pytest.raises(TypeError, match=message):
        mpcmatch.search(patterns, text, **options)


def test_an_open_file_is_not_taken_for_a_list_of_paths():
    with open("contigs.fa") as file, pytest.raises(TypeError, match="is no path"):
        mpcmatch.search("a", file)


def test_no_paths_does_not_mean_standard_input():
    with pytest.raises(ValueError, match="list of paths is empty"):
        mpcmatch.search("a", Path("logs").glob("*.none"))


def test_a_nul_cuts_no_path_and_no_option_short():
    for text, options in [("logs\0x", {}), ("logs", {"not_": "a\0b"})]:
        with pytest.raises(ValueError, match="NUL"):
            mpcmatch.search("a", text, **options)


def test_a_missing_file_fails_at_once(anywhere):
    with pytest.raises(FileNotFoundError, match="absent.fa") as caught:
        anywhere.search("a", "absent.fa")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.code) == (mpcmatch.NotFoundError, "NOT_FOUND")


def test_a_bad_file_among_others_is_raised_after_their_matches(anywhere):
    paths = ["absent", "contigs.fa", "absent too"]
    found = []
    with pytest.raises(mpcmatch.NotFoundError, match="^absent: ") as caught:
        for match in anywhere.search("GGATC", paths):
            found.append(match)
    assert len(found) == 2 and "absent too" in caught.value.__notes__[0]
    with pytest.raises(mpcmatch.NotFoundError):
        anywhere.count("GGATC", paths)
    with pytest.warns(mpcmatch.SearchWarning, match="absent") as warned:
        assert len(anywhere.search("GGATC", paths, ignore_errors=True).to_pandas()) == 2
    assert len(warned) == 2


def test_damaged_bytes_are_called_text(anywhere):
    with pytest.raises(mpcmatch.Error, match="^text: "):
        anywhere.count("ACGT", gzip.compress(dna(500_000))[:-5000])


@pytest.mark.parametrize("patterns, text, message", [
    ("ERROR|WARN", "logs", "only with regex=True"),
    ("RGATCY", "contigs.fa", "iupac=True"),
    (["ERROR", "a\nb"], "logs", 'in a list, or use format="raw"'),
])
def test_warnings_are_pythons(anywhere, patterns, text, message):
    with pytest.warns(mpcmatch.SearchWarning, match=message) as warned:
        list(anywhere.search(patterns, text))
    assert {warning.filename for warning in warned} == {__file__}
    # Any warning would be an error in these tests.
    list(anywhere.search(patterns, text, no_warnings=True))


def test_nothing_is_printed(anywhere, capfd):
    with pytest.warns(mpcmatch.SearchWarning):
        anywhere.count("RGATCY", ["contigs.fa", "absent"], ignore_errors=True)
    assert capfd.readouterr() == ("", "")
