"""Matches as DataFrames and Arrow tables."""

import contextlib
import sys

import numpy
import pandas
import pyarrow
import pytest

import mpcmatch
from samples import dna

COLUMNS = ["record", "start", "end", "strand", "pattern", "distance", "text", "file", "line"]
SEARCHES = {
    "mixed formats": (["GGATC", "ERROR", "GGATC"], ["contigs.fa", "logs", "reads.fq"], {}),
    "inexact": ({"a": "GGATCC", "b": "GGTCTC"}, "contigs.fa", {"mismatches": 1, "strand": "both"}),
    "binary and cut": ("MZ*PE", "disk.img", {"text_limit": 8}),
    "not UTF-8": (b"\xff?", b"\0\xff\xfe", {}),
    "context": ("ERROR", "logs", {"context": 1}),
    "many batches": ("A", dna(300_000), {}),
    "nothing": ("zzz", "logs", {}),
}


@pytest.fixture(params=SEARCHES.values(), ids=SEARCHES)
def search(request):
    patterns, text, options = request.param
    return lambda: mpcmatch.search(patterns, text, **options)


def as_dicts(matches, columns):
    return [{name: getattr(match, name) for name in columns} for match in matches]


@pytest.mark.parametrize("strings", [None, ("mode.string_storage", "python")])
def test_a_frame_holds_what_a_loop_gives(search, strings):
    with pandas.option_context(*strings) if strings else contextlib.nullcontext():
        frame = search().to_pandas(raw=True)
    assert list(frame)[:9] == COLUMNS and list(frame)[-1] == "raw"
    cells = frame.astype(object).where(frame.notna(), None)
    assert cells.to_dict("records") == as_dicts(search(), list(frame))


def test_a_table_and_its_batches_hold_what_a_loop_gives(search):
    table = search().to_arrow(raw=True)
    table.validate(full=True)
    expected = as_dicts(search(), table.column_names)
    assert table.to_pylist() == expected
    batches = search().to_batches(raw=True)
    assert pyarrow.Table.from_batches(batches, table.schema).to_pylist() == expected


def test_columns_keep_their_rows_as_they_grow_large():
    size = 5_000_000
    table = mpcmatch.search("A", b"A" * size, format="raw").to_arrow()
    assert numpy.array_equal(table["start"], numpy.arange(size))
    assert table["text"].unique().to_pylist() == ["A"]


def test_the_columns_depend_on_the_options_alone():
    some, none = (mpcmatch.search(word, "logs").to_arrow() for word in ("ERROR", "zzz"))
    assert some.schema == none.schema and some.column_names == COLUMNS
    with_context = mpcmatch.search("zzz", "logs", after_context=1).to_pandas()
    assert list(with_context) == [*COLUMNS, "context"]


def test_a_frame_can_be_changed():
    frame = mpcmatch.search("GGATC?", "contigs.fa").to_pandas()
    frame.loc[0, "start"] = 1
    frame["end"] += 1
    assert frame[["start", "end"]].values.tolist() == [[1, 64], [111, 118]]


def test_a_dataset_of_sequences_has_no_files(cluster):
    cluster.load("d", "contigs.fa")
    assert cluster.search("GGATC", dataset="d").to_pandas().file.isna().tolist() == [True, True]
    assert cluster.search("GGATC", dataset="d").to_arrow()["file"].to_pylist() == [None, None]
    assert [match.file for match in cluster.search("GGATC", dataset="d")] == [None, None]


def test_a_second_reading_is_refused_and_not_empty():
    found = mpcmatch.search("GGATC", "contigs.fa")
    assert len(found.to_arrow()) == 2
    with pytest.raises(RuntimeError, match="have been read"):
        found.to_pandas()


def test_a_missing_module_is_named_before_the_matches_are_spent(monkeypatch):
    found = mpcmatch.search("GGATC", "contigs.fa")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ModuleNotFoundError, match="pip install pyarrow"):
        found.to_arrow()
    assert len(list(found)) == 2
