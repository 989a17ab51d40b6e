"""The parts of the API that the web page rests on: previews, and the details of a job."""

import collections
import random
import re

import pytest

from protos import api, call, failure, method
from samples import SEED, dna

SEARCH = method(api, "Search")


def search(cluster, **fields):
    return call(cluster.coordinator.address, SEARCH, api.SearchRequest(**fields))


def excerpts_of(events):
    return [excerpt for event in events for excerpt in event.preview.excerpts]


def test_previews_agree_with_python(cluster):
    rng = random.Random(SEED)
    parts = [b"".join(bytes(rng.choices(b"ACGT", k=rng.randrange(40)))
                      + rng.choice([b"\n", b"\r\n"])
                      for _ in range(lines)) for lines in (90, 12)]
    for part in parts:
        cluster.mpcctl.ok("load", "previewed", "--append", "--format=lines", "--block-size=23",
                          input=part)
    text = b"\n".join(parts)  # A byte stands between two segments.
    found = [match.span(1) for match in re.finditer(rb"(?=(GA[ACGT]{4}T))", text)]
    for _ in range(25):
        options = api.PreviewOptions(
            excerpts=rng.choice([0, 3, 1000]), from_position=rng.choice([0, rng.randrange(2500)]),
            flank=rng.choice([0, 2, 30]), bins=rng.choice([1, 2, 7, 64, 65536]))
        limit = rng.choice([0, 3, 100])
        events = search(cluster, pattern=b"GA????T", dataset="previewed", text_limit=limit,
                        preview=options)
        assert events[-1].summary.matches == len(found)
        assert not any(event.HasField("matches") for event in events)

        expected = []
        for start, end in [span for span in found if span[0] >= options.from_position]:
            head = text[:start].split(b"\n")[-1]
            expected.append(api.Excerpt(
                name=b"-", line=text.count(b"\n", 0, start) + 1, start=len(head), end=len(head) + 7,
                position=start, before=head[max(0, len(head) - options.flank):],
                text=text[start:end][:limit], after=text[end:].splitlines()[0][:options.flank]))
        got = excerpts_of(events)
        for excerpt in got:  # The second append is a file of its own.
            excerpt.name = b"-"
            excerpt.line += 91 * (excerpt.position >= len(parts[0]))
        assert got == expected[:options.excerpts]

        last = [event.preview for event in events if event.HasField("preview")][-1]
        assert options.bins // 2 <= len(last.bins) <= options.bins or last.bin_size == 1
        assert {i: n for i, n in enumerate(last.bins) if n} == collections.Counter(
            start // last.bin_size for start, _ in found)
    cluster.mpcctl.ok("drop", "previewed")


def test_excerpts_of_other_kinds_of_result(cluster):
    def shown(**fields):
        events = search(cluster, block_size=4, text_limit=99, **fields,
                        preview=api.PreviewOptions(excerpts=9, flank=3))
        return [(e.before, e.text, e.after, e.pattern, e.minus, e.distance)
                for e in excerpts_of(events)]

    assert shown(pattern=b"GAATTC", text=b"TTCCCCCGAA", circular=True) == [
        (b"CCC", b"GAATTC", b"", 0, False, 0)]
    assert shown(patterns=[b"GGGGG", b"AAAAA"], text=b"CTTATTC", strand=api.STRAND_BOTH,
                 mismatches=1) == [(b"C", b"TTATT", b"C", 1, True, 1)]
    assert shown(pattern=b"x", text=b"x\nplain\nx", format=api.FORMAT_LINES, invert=True) == [
        (b"", b"", b"pla", 0, False, 0)]
    assert shown(pattern=b"x", text=b"\n\nx\r\n") == [(b"\n\n", b"x", b"\r\n", 0, False, 0)]


def test_large_excerpts_fit_their_messages(cluster):
    events = search(cluster, pattern=b"a*b", text=b"a" * 8 + b"c" * 1_500_000 + b"bd",
                    text_limit=2**20, preview=api.PreviewOptions(excerpts=8, flank=4096))
    assert [(len(e.text), e.after) for e in excerpts_of(events)] == [(2**20, b"d")] * 8


@pytest.mark.parametrize("fields, cause", [
    ({"count_only": True}, "cannot be combined"),
    ({"count_by": api.COUNT_BY_RECORD}, "cannot be combined"),
    ({"records": True, "whole_lines": True}, "cannot be combined"),
    ({"streaming": True}, "cannot be combined"),
    ({"preview": api.PreviewOptions(excerpts=10_001)}, "at most"),
    ({"preview": api.PreviewOptions(flank=4097)}, "at most"),
    ({"preview": api.PreviewOptions(bins=65_537)}, "at most"),
    ({"preview": api.PreviewOptions.FromString(b"\x78\x01")}, "field 15"),
])
def test_previews_that_are_refused(cluster, fields, cause):
    request = api.SearchRequest(pattern=b"a", text=b"a", **{"preview": {}} | fields)
    code, message = failure(cluster.coordinator.address, SEARCH, request)
    assert code == "INVALID_ARGUMENT" and cause in message


def test_only_the_job_that_is_asked_for_has_its_plan_and_summary(cluster):
    first, _ = (search(cluster, pattern=b"GA?TC", text=dna(2000), block_size=100,
                       algorithm=api.ALGORITHM_FFT) for _ in range(2))
    plan, summary = first[0].plan, first[-1].summary
    assert summary.rounds
    for asked, expected in [(plan.job_id, [(plan, summary)]), (0, [])]:
        [listed] = call(cluster.coordinator.address, method(api, "ListJobs"),
                        api.ListJobsRequest(details_of=asked))
        assert [(job.plan, job.summary) for job in listed.jobs
                if job.HasField("plan") or job.HasField("summary")] == expected
