"""What bash, zsh and fish offer for a line, with the scripts that mpcctl prints."""

import os
import pty
import select
import subprocess

import pytest

from cluster import BIN
from help_text import commands, flags_of, printed_by


class Shell:
    def __init__(self, **options):
        self.options = options

    def close(self):
        pass


class Bash(Shell):
    """Calls the function as readline would, which splits words at = and adds the files itself."""

    SCRIPT = """
        source <(mpcctl completion bash)
        compopt() { compgen -f -- "${COMP_WORDS[-1]}"; }
        COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _mpcctl; printf '%s\\n' "${COMPREPLY[@]}"
    """

    def offers(self, line):
        words = line.replace("=", " = ").split(" ")
        return set(subprocess.check_output(["bash", "-c", self.SCRIPT, "-", *words], text=True,
                                           **self.options).split())


class Fish(Shell):
    SCRIPT = "mpcctl completion fish | source; complete --do-complete $argv[1]"

    def offers(self, line):
        done = subprocess.run(["fish", "--no-config", "-c", self.SCRIPT, line], text=True,
                              capture_output=True, check=True, **self.options)
        assert done.stderr == ""
        offers = {row.split("\t")[0].split("=")[-1] for row in done.stdout.splitlines()}
        # Where nothing else fits, fish also offers what merely resembles the word.
        return {offer for offer in offers if offer.startswith(line.split(" ")[-1].split("=")[-1])}


class Zsh(Shell):
    """Types into a real terminal, since zsh completes nowhere else."""

    # Matches reach zsh through compadd, so this one also notes those that fit the word.
    STARTUP = r"""
        autoload -U compinit
        %s
        compadd() {
          local -a fitting
          if [[ " ${@[1,(i)-(-|)]} " != *' -'[OAD]' '* ]]; then
            builtin compadd -O fitting "$@"
            print -rl -- $fitting >>$HOME/offers
          fi
          builtin compadd "$@"
        }
        finish() { BUFFER=''; print -n '<finished>' }
        zle -N finish
        bindkey -e; bindkey '^T' finish
        LISTMAX=10000
        print -n '<finished>'
    """

    def __init__(self, setup="fpath=($HOME $fpath); compinit -uD", **options):
        self.home = options["env"]["HOME"]
        (self.home / "_mpcctl").write_text(printed_by("mpcctl", "completion", "zsh"))
        (self.home / ".zshrc").write_text(self.STARTUP % setup)
        self.terminal, far_end = pty.openpty()
        self.process = subprocess.Popen(["setsid", "--ctty", "zsh", "-di"], stdin=far_end,
                                        stdout=far_end, stderr=far_end, **options)
        os.close(far_end)
        self.read_screen()

    def read_screen(self):
        screen = b""
        while b"<finished>" not in screen:
            assert select.select([self.terminal], [], [], 60)[0], screen
            screen += os.read(self.terminal, 65536)
        # An error in a completion function starts with the function's name.
        assert b"_arguments:" not in screen and b"_mpcctl" not in screen, screen

    def offers(self, line):
        (self.home / "offers").write_text("")
        os.write(self.terminal, f"{line}\t\x14".encode())
        self.read_screen()
        return set((self.home / "offers").read_text().split())

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.terminal)


def sourced_zsh(**options):
    return Zsh("compinit -uD; source <(mpcctl completion zsh)", **options)


@pytest.fixture(scope="module")
def datasets(cluster):
    names = {"completed-1", "completed.2"}
    for name in names:
        cluster.mpcctl.ok("load", name, input=b"text\n")
    return names


@pytest.fixture(scope="module", params=[Bash, Fish, Zsh, sourced_zsh])
def shell(request, cluster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    (folder / "genome.fa").touch()
    home = tmp_path_factory.mktemp("home")
    (home / "bin").symlink_to(BIN)
    env = cluster.mpcctl.env | {"HOME": home, "TERM": "vt100",
                                "PATH": os.pathsep.join([str(BIN), os.defpath])}
    started = request.param(cwd=folder, env={
        name: value for name, value in env.items() if not name.startswith(("XDG_", "ZDOTDIR"))})
    yield started
    started.close()


def test_every_command_is_offered(shell):
    assert {word for word in shell.offers("mpcctl ") if word[0] != "-"} == set(commands())
    assert shell.offers("mpcctl --") == {"--help", "--man", "--version"}


@pytest.mark.parametrize("command", commands())
def test_every_flag_and_every_choice_is_offered(shell, command):
    flags = flags_of(command)
    assert shell.offers(f"mpcctl {command} --") == {long for _, long, _, _ in flags}
    for _, long, value, _ in flags:
        if "|" in value:
            assert shell.offers(f"mpcctl {command} {long}=") == set(value.split("|"))


@pytest.mark.parametrize(
    "line, expected",
    [
        ("d", "datasets drop"),
        ("load --no", "--no-index --no-decompress --no-warnings"),
        ("submit --count-by p", "pattern"),
        ("submit --output j", "jsonl"),
        ("jobs --output=j", "json"),
        ("submit GAATTC gen", "genome.fa"),
        ("submit -i GAATTC genome.fa gen", "genome.fa"),
        ("submit -f gen", "genome.fa"),
        ("submit --stats-json=gen", "genome.fa"),
        ("load name gen", "genome.fa"),
        ("submit --limit gen", ""),
        ("cancel gen", ""),
        ("submit load --repl", ""),
        ("submit -e a --pattern b --patte", "--pattern --patterns --pattern-file"),
        ("completion ", "bash zsh fish"),
    ],
)
def test_line(shell, line, expected):
    assert shell.offers(f"mpcctl {line}") == set(expected.split())


@pytest.mark.parametrize("line", ["drop comp", "submit x --dataset comp", "submit --dataset=comp"])
def test_datasets_are_offered(shell, datasets, line):
    assert shell.offers(f"mpcctl {line}") == datasets


def test_the_program_may_be_named_by_a_path_from_home(shell, datasets):
    assert shell.offers("~/bin/mpcctl drop comp") == datasets


def test_the_default_shell_is_bash():
    assert printed_by("mpcctl", "completion") == printed_by("mpcctl", "completion", "bash")
