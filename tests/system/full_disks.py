"""Restarts a cluster whose data lies on a full disk. Run it with a small disk at its argument."""

import contextlib
import sys
import tempfile
from pathlib import Path

from cluster import Cluster, Daemon


def on_disk(daemon: Daemon, disk: Path) -> Daemon:
    """Its log stays where there is room."""
    daemon.data_dir = disk / daemon.data_dir.name
    return daemon


def main(disk: Path) -> None:
    with tempfile.TemporaryDirectory() as logs, Cluster(Path(logs)) as cluster:
        on_disk(cluster.coordinator, disk).start()
        on_disk(cluster.new_worker(), disk).start()
        cluster.mpcctl.ok("load", "d", input=b"GAATTC\n")
        with contextlib.suppress(OSError), (disk / "filler").open("wb", buffering=0) as filler:
            while True:
                filler.write(bytes(4096))
        ids = set()
        for _ in range(2):
            cluster.restart()
            assert cluster.mpcctl.ok("submit", "-c", "GAATTC", "--dataset", "d") == b"1\n"
            ids.add(cluster.mpcctl.json("jobs")[0]["id"])
        assert len(ids) == 2
        assert b"full" in cluster.mpcctl("load", "e", input=b"ACGT\n").stderr


if __name__ == "__main__":
    main(Path(sys.argv[1]))
