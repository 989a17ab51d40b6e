"""A share of the simulation's seeds, and the proof that it replays and that it can fail."""

import os
import subprocess

PROGRAM = os.environ["MPC_SIMULATION"]
FIRST_SEED = 1000 * int(os.environ.get("MPC_TEST_SEED", 1))


def run(program, *arguments):
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)


def test_the_cluster_comes_through_a_thousand_faults():
    done = run(PROGRAM, FIRST_SEED, 10)
    assert done.returncode == 0 and done.stdout.count("passed") == 10, done.stdout


def test_workers_that_ignore_the_epoch_are_caught_and_the_failure_replays():
    unfenced = f"{PROGRAM}_unfenced"
    seed = next(seed for seed in range(FIRST_SEED, FIRST_SEED + 300)
                if run(unfenced, seed, 1).returncode != 0)
    first, second = run(unfenced, seed), run(unfenced, seed)
    assert "FAILED" in first.stdout.splitlines()[-1] and first.stdout == second.stdout
    assert run(PROGRAM, seed, 1).returncode == 0
