"""What the manual points to exists."""

import collections
import re

import pytest

from cluster import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name_of(page):
    return str(page.relative_to(ROOT))


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def links(page):
    """The targets of its relative links and images."""
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page)))
    return [target for target in targets if not re.match(r"\w+:", target)]


def anchors(page):
    """As GitHub makes them of headings."""
    seen = collections.Counter()
    for heading in re.findall(r"^#+ (.*)", prose(page), re.M):
        text = re.sub(r"\]\([^)]*\)", "", heading)
        anchor = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
        yield f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
        seen[anchor] += 1


def file_of(page, target):
    path = target.partition("#")[0]
    return (page.parent / path).resolve() if path else page


def resolves(page, target):
    file, anchor = file_of(page, target), target.partition("#")[2]
    return file.exists() and (not anchor or anchor in anchors(file))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_relative_link_resolves(page):
    assert [target for target in links(page) if not resolves(page, target)] == []


def test_every_page_and_picture_can_be_reached_from_the_readme():
    reached, waiting = set(), [ROOT / "README.md"]
    while waiting:
        file = waiting.pop()
        if file not in reached and file in PAGES:
            waiting += [file_of(file, target) for target in links(file)]
        reached.add(file)
    assert {file for file in (ROOT / "docs").rglob("*") if file.is_file()} - reached == set()


def test_the_steps_for_a_contributor_name_what_is_in_the_code():
    page = prose(ROOT / "docs/extending.md")
    path = r"`((?:common|mpcctl|proto|tests)/[^`]*)`"
    assert [name for name in re.findall(path, page) if not (ROOT / name).exists()] == []
    steps = re.findall(r"^\| \d+\. (.*) \| (.*`.*) \|$", page, re.M)
    assert steps != []
    for step, where in steps:
        code = "".join((ROOT / name).read_text() for name in re.findall(path, where))
        missing = [name for name in re.findall(r"`(\w+)`", step) if name not in code]
        assert missing == [], step
