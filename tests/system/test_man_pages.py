"""The man pages, as man shows them, say all that --help does. The Debian package has them."""

import os
import re
import subprocess

import pytest

from cluster import BIN, clean_environment
from help_text import commands, flags_of, printed_by

DAEMONS = ["mpc-coordinator", "mpc-worker"]
# The name of each page, and the words before its --man or --help.
PAGES = {name: [name] for name in ["mpcctl", *DAEMONS]} | {
    f"mpcctl-{command}": ["mpcctl", command] for command in commands()}


def man(*args, page=None):
    env = {"PATH": os.defpath, "LC_ALL": "C.UTF-8", "MANWIDTH": "80"}
    done = subprocess.run(["man", "--warnings=w", *args], input=page, env=env, text=True,
                          capture_output=True, check=True)
    assert done.stderr == ""
    return done.stdout


def shown(name):
    return man("-l", "-", page=printed_by(*PAGES[name], "--man"))


def squeezed(text):
    return "".join(text.split())


@pytest.mark.parametrize("name", PAGES)
def test_a_page_has_the_examples_of_the_help_byte_for_byte(name):
    examples = printed_by(*PAGES[name], "--help").split("Examples:\n")[1].split("\n\n")[0]
    lines = [line.strip() for line in shown(name).splitlines()]
    assert {line.strip() for line in examples.splitlines()} <= set(lines)


@pytest.mark.parametrize("name", PAGES)
def test_whatis_can_index_a_page(name):
    entry = subprocess.check_output(["lexgrog", "-"], text=True,
                                    input=printed_by(*PAGES[name], "--man"))
    assert re.search(f'"{name} - [A-Z].+"', entry)


def test_the_page_of_mpcctl_has_every_command():
    page = squeezed(shown("mpcctl"))
    for command, summary in commands().items():
        assert squeezed(summary) in page and f"mpcctl-{command}(1)" in page


@pytest.mark.parametrize("command", commands())
def test_the_page_of_a_command_has_its_description_and_every_flag(command):
    page = squeezed(shown(f"mpcctl-{command}"))
    introduction = re.split(r"^\S.*:\n  -", printed_by("mpcctl", command, "--help"), flags=re.M)[0]
    for line in introduction.replace("Usage:", "").splitlines():
        assert squeezed(line) in page
    for short, long, value, meaning in flags_of(command):
        assert squeezed(f"{short}{',' * bool(short)} {long} {value} {meaning}") in page


@pytest.mark.parametrize("daemon", DAEMONS)
def test_the_page_of_a_daemon_has_every_flag(daemon):
    page, text = squeezed(shown(daemon)), printed_by(daemon, "--help")
    flags = re.findall(r"^  (-\S+)(?: ([A-Z][^\s=]*))?\S*\s+(.*)", text, re.M)
    assert len(flags) == len(re.findall(r"^  -", text, re.M)) > 0
    for flag in flags:
        assert squeezed("".join(flag)) in page


def test_a_page_has_the_defaults_but_none_of_this_host():
    assert "(default127.0.0.1:7070)" in squeezed(shown("mpc-coordinator"))
    one_processor = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    page = subprocess.check_output([*one_processor, BIN / "mpc-worker", "--man"],
                                   env=clean_environment(), text=True)
    assert page == printed_by("mpc-worker", "--man")


@pytest.mark.parametrize("program", ["mpcctl", "mpc-worker"])
def test_a_page_that_cannot_be_written_is_an_error(program):
    with open("/dev/full", "wb") as full:
        done = subprocess.run([BIN / program, "--man"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2 and done.stderr.startswith(f"{program}: ".encode())


@pytest.mark.skipif("MPC_SANITIZED" in os.environ, reason="such a build is never packaged")
def test_the_debian_package_has_the_pages_and_the_completion(tmp_path):
    subprocess.run(
        ["cpack", "-G", "DEB", "-B", tmp_path, "-D", "CPACK_DEBIAN_PACKAGE_SHLIBDEPS=OFF"],
        cwd=BIN.parent, env=clean_environment(MPC_COORDINATOR="the-builder:1"), check=True)
    subprocess.run(["dpkg-deb", "-x", *tmp_path.glob("*.deb"), tmp_path / "root"], check=True)
    share = tmp_path / "root/usr/share"
    assert {page.name for page in (share / "man/man1").iterdir()} == {
        f"{name}.1.gz" for name in PAGES}
    for name in PAGES:
        assert man("-M", share / "man", name) == shown(name)

    scripts = {"bash": "bash-completion/completions/mpcctl",
               "zsh": "zsh/vendor-completions/_mpcctl",
               "fish": "fish/vendor_completions.d/mpcctl.fish"}
    for shell, path in scripts.items():
        assert (share / path).read_text() == printed_by("mpcctl", "completion", shell)
    # Those are folders in which Debian's shells look.
    assert "/usr/share/zsh/vendor-completions" in subprocess.check_output(
        ["zsh", "-fc", "print -l $fpath"], text=True).split()
    assert "/usr/share/fish/vendor_completions.d" in subprocess.check_output(
        ["fish", "-c", "string join \\n $fish_complete_path"], env={"HOME": tmp_path},
        text=True).split()
    assert (share / "doc/mpcmatch/docs/guides/logs.md").exists()
    assert (share / "doc/mpcmatch/examples/data/logs/api.log").exists()
