"""How memory and time grow with the text."""

from __future__ import annotations

from pathlib import Path

import inputs
from answers import agree, grep_spans, spans
from clusters import MemoryWatch, started
from measure import EMBEDDED, median, peak_memory, piped_from, search
from sections.commands import LITERAL, rg
from settings import scaled
from tables import Table, each, mebibytes


def cluster_memory(scratch: Path) -> Table:
    table = Table("text", "algorithm", "threads", "load", "search", "worker, besides mapped blocks",
                  "coordinator", "`mpcctl`", "`mpcctl`, embedded")
    source = inputs.source()
    expected = list(grep_spans(rg("-aob", LITERAL, source)()))
    words = [LITERAL, "--dataset=d"]
    for copies in [1, 10]:
        files = ["--format=lines", *[source] * copies]
        with started(scratch / str(copies)) as cluster:
            mpcctl = cluster.mpcctl
            with MemoryWatch(cluster.workers) as watch:
                load, loading = peak_memory(mpcctl, "load", "d", "--replicas=1", *files)
                _, searching = peak_memory(mpcctl, "submit", *words)
            found = median(search(mpcctl, *words))
            alone, embedded = peak_memory(EMBEDDED, "submit", LITERAL, *files)
            agree(LITERAL, expected * copies, *(list(spans(run, source)) for run in [found, alone]))
            coordinator = cluster.coordinator.memory("VmHWM")
            peaks = [watch.peak, coordinator, max(loading, searching), embedded]
            table.add(f"{copies} GiB", found.algorithm, found.threads, load, found,
                      *map(mebibytes, peaks))
    return table


def reader_memory(scratch: Path) -> Table:
    table = Table("input, embedded", "algorithm", "threads", "a tenth of it", "all of it")

    def row(name: str, whole: int, feed: str, *arguments: object) -> None:
        """Each of the `whole` bytes, reads or files has one match, so the count tells all."""
        runs, cells = [], []
        for size in [whole // 10, whole]:
            words = [str(word).format(size) for word in arguments]
            run, peak = peak_memory(EMBEDDED, "submit", "-c", *words,
                                    under=piped_from(feed.format(size)))
            agree(name, run.count, size)
            runs.append(run)
            cells.append(f"{mebibytes(peak)}, {run}")
        table.add(name, each(*(run.algorithm for run in runs)), runs[0].threads, *cells)

    row("one line of 3 GB, from a pipe", scaled(3 * inputs.GB), "head -c {} /dev/zero", r"\x00",
        "--format=lines")
    row("50 million reads of 20 bases, from a pipe", scaled(50_000_000),
        "yes '@read\nACGTGAATTCACGTACGTAC\n+\nIIIIIIIIIIIIIIIIIIII' | head -c $(({} * 50))",
        "GAATTC")
    files = scaled(100_000)
    for tenth in range(10):
        folder = scratch / str(files) / str(tenth)
        folder.mkdir(parents=True)
        for number in range(files // 10):
            (folder / f"{number}.log").write_bytes(b"an ordinary line\n" * 50 + b"ERROR\n")
    (scratch / str(files // 10)).symlink_to(scratch / str(files) / "0")
    row("100,000 small files", files, "true", "ERROR", scratch / "{}")
    return table
