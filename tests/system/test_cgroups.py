"""The defaults of a process follow its cgroup, which here is a tree of plain files."""

import pytest

from cluster import can_mount

pytestmark = pytest.mark.skipif(not can_mount(), reason="cannot mount in a namespace here")


def in_a_limited_group(folder):
    """Put before a command, this shows it a parent group with 600 MiB and half a processor."""
    (folder / "job" / "step").mkdir(parents=True)
    (folder / "job" / "memory.max").write_text(f"{600 << 20}\n")
    (folder / "job" / "cpu.max").write_text("50000 100000\n")
    (folder / "cgroup").write_text("0::/job/step\n")
    (folder / "mountinfo").write_text(f"1 0 0:1 / {folder} rw - cgroup2 cgroup2 rw\n")
    mounts = [f'mount --bind "$0/{name}" /proc/$$/{name}' for name in ["cgroup", "mountinfo"]]
    return ["unshare", "-rm", "sh", "-c", " && ".join([*mounts, 'exec "$@"']), str(folder)]


def test_a_worker_keeps_to_the_limits_of_a_parent_group(new_cluster, tmp_path):
    cluster = new_cluster().start(workers=0)
    worker = cluster.new_worker()
    worker.prefix = in_a_limited_group(tmp_path / "groups")
    worker.start()
    [shown] = cluster.mpcctl.json("status", "--wait-workers", 1)["workers"]
    assert (shown["threads"], shown["memory_limit"]) == (1, 300 << 20)
