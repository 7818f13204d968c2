"""Times a million reductions from degree 7 to 3, from Python and from Rust in turn.

Install a release build of the package, and run this in the checkout.
"""

import os
import subprocess
import time
from itertools import product

import bezred
import numpy as np

RUNS = 25
RUST = "cargo run --quiet --release --package bezred-benches --bin million"


def compare(threads: int) -> None:
    curves = np.random.default_rng(1).uniform(-1, 1, (1_000_000, 8, 2))
    outputs = {"reused": np.ones((1_000_000, 4, 2)), "new": None}
    with subprocess.Popen(
        RUST.split(),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env={**os.environ, "RAYON_NUM_THREADS": str(threads)},
    ) as rust:
        assert rust.stdout
        for ends, (name, out) in product(["c0", "g1"], outputs.items()):
            theirs = []
            ours = []
            for _ in range(RUNS):
                print(ends, name, file=rust.stdin, flush=True)
                theirs.append(float(rust.stdout.readline()))
                start = time.perf_counter()
                kept = bezred.reduce_batch(
                    curves, 3, continuity=ends, out=out, threads=threads
                )
                ours.append(time.perf_counter() - start)
                # Neither side's time includes freeing the results.
                del kept
            print(
                f"| {ends} | {name} | {threads} | {1e3 * min(theirs):.1f} "
                f"| {1e3 * min(ours):.1f} | {min(ours) / min(theirs):.2f} |"
            )


if __name__ == "__main__":
    print("| ends | output | threads | Rust, ms | Python, ms | ratio |")
    for count in sorted({1, os.cpu_count() or 1}):
        compare(count)
