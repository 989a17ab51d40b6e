"""Makes docs/page.png, or with --all FOLDER a picture of every view, wide, narrow and dark.

Run it with Debian's /usr/bin/python3, after scripts/test has built and installed what it needs.
"""

import argparse
import math
import random
import tempfile
from pathlib import Path

from browser import Browser
from cluster import ROOT, Cluster
from web import HTTP, http_port

TOKEN = "for-the-picture"


def made_up_log(day: int) -> bytes:
    """A day of a service whose disks fail now and then, and often on the third day."""
    rng = random.Random(day)
    lines = []
    for second in range(86_400):
        hour = second / 3600
        trouble = 0.002 * (1.3 - math.cos(hour / 24 * 2 * math.pi))
        trouble += 0.02 * math.exp(-(((day * 24 + hour - 87) / 3) ** 2))
        request = f"req={rng.getrandbits(24):06x}"
        if rng.random() < trouble:
            what = rng.choice(["write failed", "fsync timed out", "read error", "no space left"])
            event = f"ERROR {what} on disk sd{rng.choice('abc')}, retry {rng.randint(1, 3)}"
        else:
            event = f"INFO GET /items/{rng.randrange(10_000)} 200 in {rng.randint(2, 90)} ms"
        lines.append(f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02} "
                     f"{request} {event}\n")
    return "".join(lines).encode()


def load_samples(cluster: Cluster, folder: Path) -> None:
    days = [f"store-{day}.log" for day in range(1, 6)]
    for day, name in enumerate(days, 1):
        (folder / name).write_bytes(made_up_log(day))
    cluster.mpcctl("load", "logs", "--block-size", "1MiB", *days, cwd=folder).check_returncode()
    bases = random.Random(0).randbytes(2_000_000).translate(b"ACGT" * 64)
    cluster.mpcctl.ok("load", "genome", "--block-size", "64KiB", input=b">contig1\n" + bases)
    cluster.mpcctl.ok("load", "image", ROOT / "examples" / "data" / "disk.img")


def every_view(browser: Browser, url: str, folder: Path) -> None:
    for name, width, scheme in [("wide", 1200, "light"), ("dark", 1200, "dark"),
                                ("narrow", 380, "light")]:
        def save(view: str, shown: str) -> None:
            browser.find(shown)
            browser.driver.save_screenshot(str(folder / f"{name}-{view}.png"))

        browser.open(url, width, 900, scheme)
        save("sign-in", "#token")
        browser.sign_in(TOKEN)
        browser.search("ERROR*disk", "logs")
        save("logs", "#rows")
        browser.search("4D 5A ?? 00", "image", syntax="HEX")
        save("hex", "#rows")
        browser.search("GAAT*CCC*TTA", "genome", syntax="WILDCARD", algorithm="star-graph",
                       strand="BOTH")
        browser.click("summary")
        save("genome", "#rows")
        browser.click("#job-link")
        save("job", ".rounds")
        browser.click("[href='#jobs']")
        save("jobs", "#jobs table")
        browser.click("[href='#cluster']")
        save("cluster", "#datasets table")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", type=Path, metavar="FOLDER")
    folder = parser.parse_args().all
    with (tempfile.TemporaryDirectory() as scratch,
          Cluster(Path(scratch), HTTP, {"MPC_TOKEN": TOKEN}) as cluster,
          Browser(["--disable-lcd-text"]) as browser):
        load_samples(cluster.start(), Path(scratch))
        url = f"http://127.0.0.1:{http_port(cluster.coordinator)}/"
        if folder is not None:
            folder.mkdir(parents=True, exist_ok=True)
            every_view(browser, url, folder)
            return
        browser.open(url, 1100, 640)
        browser.sign_in(TOKEN)
        browser.search("ERROR*disk", "logs")
        browser.driver.save_screenshot(str(ROOT / "docs" / "page.png"))


if __name__ == "__main__":
    main()
