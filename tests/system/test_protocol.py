"""The API as any gRPC client meets it, and malformed calls to both daemons."""

import random
import struct

import pytest

from protos import api, call, failure, method, wire
from samples import SEED

Chunk, Load, Upload = api.TextChunk, api.LoadRequest, api.UploadRequest
LAST_PIECE = 16
HEADER = Load(header=api.LoadHeader(name="protocol"))


def test_a_small_search_is_one_request(cluster):
    request = api.SearchRequest(pattern=b"a?a", text=b"abracadabra")
    events = call(cluster.coordinator.address, method(api, "Search"), request)
    assert events[0].plan.algorithm == "cover"
    assert [span for e in events for span in zip(e.matches.starts, e.matches.ends)] == [
        (3, 6), (5, 8)]
    assert events[-1].summary.matches == 2


@pytest.mark.parametrize("fields, spans", [
    (dict(pattern=b"a+b?", syntax=api.SYNTAX_REGEX), [(0, 3), (4, 5), (6, 7)]),
    (dict(pattern=b"a{1,2}b", syntax=api.SYNTAX_REGEX, overlapping=True), [(0, 3), (1, 3)]),
    (dict(pattern=b"a-x(1,2)-a", syntax=api.SYNTAX_PROSITE), [(1, 5), (4, 7)]),
    (dict(pattern=b"a", whole_words=True), [(4, 5), (6, 7)]),
    (dict(pattern=b"a*", whole_records=True), [(0, 10)]),
    (dict(pattern=b"ab", wide=True, algorithm=api.ALGORITHM_AUTOMATON), [(1, 3), (6, 10)]),
])
def test_patterns_that_need_an_automaton(cluster, fields, spans):
    request = api.SearchRequest(text=b"aab a a\0b\0", format=api.FORMAT_RAW, block_size=2, **fields)
    events = call(cluster.coordinator.address, method(api, "Search"), request)
    assert events[0].plan.algorithm == "automaton"
    assert [span for e in events for span in zip(e.matches.starts, e.matches.ends)] == spans


@pytest.mark.parametrize("fields, rows", [
    (dict(mismatches=0), [(3, 7, 0)]),
    (dict(mismatches=1), [(3, 7, 0), (8, 12, 1)]),
    (dict(edits=1), [(0, 3, 1), (3, 7, 0), (8, 12, 1)]),
    (dict(edits=1, exact_prefix=1, exact_suffix=1), [(3, 7, 0), (8, 12, 1)]),
    (dict(mismatches=1, circular=True), [(3, 7, 0), (8, 12, 1), (12, 16, 1)]),
])
def test_inexact_matches_have_their_distances(cluster, fields, rows):
    request = api.SearchRequest(pattern=b"abcd", text=b"bcdabcd axcd.", block_size=2, **fields)
    batches = [e.matches for e in call(cluster.coordinator.address, method(api, "Search"), request)]
    assert [row for b in batches for row in zip(b.starts, b.ends, b.distances)] == rows


@pytest.mark.parametrize("limit, matches", [(None, 3), (0, 0), (2, 2)])
def test_only_an_unset_limit_is_none(cluster, limit, matches):
    request = api.SearchRequest(pattern=b"a", text=b"aaa", limit=limit)
    events = call(cluster.coordinator.address, method(api, "Search"), request)
    assert sum(len(event.matches.starts) for event in events) == matches
    assert events[-1].summary.matches == matches


def test_a_dataset_is_not_searched_in_another_format(cluster):
    cluster.mpcctl.ok("load", "of-lines", input=b"a\n")
    for text_format, code in [(api.FORMAT_LINES, "OK"), (api.FORMAT_RAW, "INVALID_ARGUMENT")]:
        request = api.SearchRequest(pattern=b"a", dataset="of-lines", format=text_format)
        assert failure(cluster.coordinator.address, method(api, "Search"), request)[0] == code


def with_unknown_field(message):
    return type(message).FromString(message.SerializeToString() + b"\xf8\x07\x01")


@pytest.mark.parametrize("name, requests, code", [
    ("Search", [api.SearchRequest(pattern=b"a[", text=b"a")], "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", dataset="absent")], "NOT_FOUND"),
    ("Search", [api.SearchRequest(pattern=b"a", text=b"a", algorithm=99)], "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", text=b"a", format=99)], "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", text=b"a", block_size=1 << 60)],
     "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", text=b"a", text_limit=1 << 30)],
     "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a")], "INVALID_ARGUMENT"),
    ("Load", [Load(header=api.LoadHeader(name="both", append=True, replace=True))],
     "INVALID_ARGUMENT"),
    ("DropOlder", [api.DropOlderRequest(name="absent")], "INVALID_ARGUMENT"),
    ("DropOlder", [api.DropOlderRequest(name="absent", age_seconds=2**64 - 1)], "NOT_FOUND"),
    ("Search", [api.SearchRequest(pattern=b"ab", text=b"a", edits=0, mismatches=0)],
     "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"ab", text=b"a", mismatches=1, exact_prefix=2**32 - 1)],
     "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"ab", text=b"a", exact_suffix=1)], "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", text=b"a", whole_lines=True)], "INVALID_ARGUMENT"),
    ("Search", [with_unknown_field(api.SearchRequest(pattern=b"a", text=b"a"))],
     "INVALID_ARGUMENT"),
    ("Load", [Load(header=with_unknown_field(HEADER.header)), Load(commit=True)],
     "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", text=b"")], "OK"),
    ("Search", [api.SearchRequest(pattern=b"A", text=b">x\nA\n", format=api.FORMAT_FASTA)],
     "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", patterns=[b"b"], text=b"a")], "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(patterns=[b"a", b""], text=b"a")], "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(not_patterns=[b"a"], text=b"a")], "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", text=b"a", count_by=9)], "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", text=b"a", count_by=1, count_only=True)],
     "INVALID_ARGUMENT"),
    *[("UploadAndSearch",
       [Upload(request=api.SearchRequest(text=b"a")),
        Upload(patterns=api.PatternChunk(data=b"ab", starts=starts)), Upload(commit=True)], code)
      for starts, code in [([0, 1], "OK"), ([], "INVALID_ARGUMENT"), ([1], "INVALID_ARGUMENT"),
                           ([0, 3], "INVALID_ARGUMENT"), ([0, 2, 1], "INVALID_ARGUMENT")]],
    ("Search", [api.SearchRequest(pattern=b"a", text=b"a", lines_after=1)], "INVALID_ARGUMENT"),
    ("Search", [api.SearchRequest(pattern=b"a", text=b"a", invert=True, count_by=1)],
     "INVALID_ARGUMENT"),
    *[("UploadAndSearch",
       [Upload(request=api.SearchRequest(pattern=b"a", format=api.FORMAT_LINES, streaming=True)),
        Upload(chunk=Chunk(data=first, names=[b"n"], starts=[0])), between,
        Upload(chunk=Chunk(data=b"a")), Upload(commit=True)], code)
      for first, between, code in [(b"a\n", Upload(pause=True), "OK"),
                                   (b"a", Upload(pause=True), "INVALID_ARGUMENT"),
                                   (b"a\n", Upload(format=api.FORMAT_RAW), "INVALID_ARGUMENT"),
                                   (b"a\n", Upload(format=9), "INVALID_ARGUMENT")]],
    ("UploadAndSearch", [Upload(request=api.SearchRequest(pattern=b"a")), Upload(pause=True)],
     "INVALID_ARGUMENT"),
    ("UploadAndSearch", [Upload(pattern=b"a")], "INVALID_ARGUMENT"),
    ("UploadAndSearch", [Upload(request=api.SearchRequest(pattern=b"a"))], "CANCELLED"),
    ("Load", [Load(commit=True)], "INVALID_ARGUMENT"),
    ("Load", [HEADER, Load(chunk=Chunk(data=b"a"))], "INVALID_ARGUMENT"),
    ("Load", [HEADER, Load(chunk=Chunk(names=[b"n"]))], "INVALID_ARGUMENT"),
    ("Load", [HEADER, Load(chunk=Chunk(names=[b"n"], starts=[1]))], "INVALID_ARGUMENT"),
    ("Load", [HEADER, Load(chunk=Chunk(data=b"a", names=[b"n"], starts=[0]))], "CANCELLED"),
    ("Load", [Load(header=api.LoadHeader(name="n", replicas=9))], "FAILED_PRECONDITION"),
    ("Drop", [api.DropRequest(name="absent")], "NOT_FOUND"),
    ("Cancel", [api.CancelRequest(job_id=1 << 40)], "NOT_FOUND"),
])
def test_status_codes(cluster, name, requests, code):
    assert failure(cluster.coordinator.address, method(api, name), *requests)[0] == code


def test_messages_of_an_unknown_attempt_are_dropped(cluster):
    packet = wire.Packet(attempt_key=1, frames=struct.pack("<IIQ", 0, 0, 1) + b"x")
    exchange = method(wire, "Exchange")
    assert failure(cluster.workers[0].address, exchange, packet)[0] == "ABORTED"
    packet.frames = struct.pack("<IIQ", 0, 0, 1 << 60)
    assert failure(cluster.workers[0].address, exchange, packet)[0] == "RESOURCE_EXHAUSTED"


def test_a_worker_checks_its_orders(new_cluster):
    """Each field of a good order in turn gets a wild value; the worker must answer and live."""
    cluster = new_cluster().start(workers=1)
    cluster.mpcctl.ok("load", "d", "--format", "raw", input=b"abab")
    worker = cluster.workers[0]
    order = [
        wire.JobCommand(setup=wire.JobSetup(
            text=int(worker.block_files()[0].parent.name, 16), text_size=4, block_size=4,
            hosts=[worker.address], memory_limit=1 << 30, histogram=[1] * 256)),
        wire.JobCommand(placement=wire.Placement(hosts=[0], gaps=[0], last=True)),
        wire.JobCommand(query=wire.QuerySetup(
            seed=[1] * 4, fold=bytes(range(256)), subqueries=[wire.SubquerySetup(
                algorithm=1, whole_pattern=True, patterns=1, pieces=1, size=2)])),
        wire.JobCommand(pattern=struct.pack("<3I2H", 0, 2, LAST_PIECE, *b"ab")),
        *[wire.JobCommand(step=wire.Done())] * 2,
        wire.JobCommand(report=wire.ReportOptions()),
    ]
    run = method(wire, "RunJob")
    assert call(worker.address, run, *order)[-1].reports.blocks[0].starts == [0, 2]

    rng = random.Random(SEED)
    refused = 0
    for _ in range(300):
        commands = [wire.JobCommand.FromString(command.SerializeToString()) for command in order]
        command = rng.choice(commands[:4] + commands[-1:])
        kind = command.WhichOneof("command")
        target = command if kind == "pattern" else getattr(command, kind)
        if kind == "query" and rng.random() < 0.7:
            target = target.subqueries[0]
        name = kind if kind == "pattern" else rng.choice(target.DESCRIPTOR.fields).name
        value = getattr(target, name)
        if isinstance(value, bytes) and value:
            at = rng.randrange(len(value))
            setattr(target, name, value[:at] + rng.randbytes(rng.randint(0, 2)) + value[at + 1:])
        elif isinstance(value, int):
            largest = (1 << 31 if name == "detail" else 1 << 32) - 1
            setattr(target, name, type(value)(rng.choice([0, 1, 2, 3, 5, 7, largest])))
        else:
            target.ClearField(name)
        refused += call(worker.address, run, *commands)[-1].HasField("failure")
    assert refused > 50
    assert cluster.mpcctl.ok("submit", "-c", "ab", "--dataset", "d") == b"2\n"
