"""Seeded texts, and a search for each algorithm."""

import os
import random
import re

SEED = int(os.environ.get("MPC_TEST_SEED", 1))

SEARCHES = {
    "cover": ["GA+T?C"],
    "fingerprint": ["GAAT"],
    "fft": ["GA?[CT]C"],
    "runs": ["GA+TT+C"],
    "star-dp": ["GAAT*C?C*TT+A"],
    "star-graph": ["GAAT*CCC*TTA"],
    "star-relay": ["GAAT*C?C*TT+A"],
    "dictionary": ["GAAT*TTA"],
    "automaton": ["-E", "GA(AT|C+G){1,3}T"],
    "inexact-scan": ["GAATTCA", "--edits=1", "--circular"],
    "inexact-seeds": ["GAATTCA", "--mismatches=1"],
    "inexact-fft": ["GAATTCA", "--mismatches=2"],
}


def dna(size: int, salt: int = 0) -> bytes:
    print(f"MPC_TEST_SEED={SEED}")
    return random.Random(f"{SEED} {salt}").randbytes(size).translate(b"ACGT" * 64)


def count(literal: bytes, text: bytes) -> int:
    return len(re.findall(b"(?=" + literal + b")", text))
