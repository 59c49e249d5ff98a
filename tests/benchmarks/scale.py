"""Large generated models, and a small one, each as a whole `lumpwise reduce` process."""

import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measuring import measure, print_table, report_targets
from tests.corpus import CORPUS, EXAMPLES
from tests.engine.models import chain, competing_substrates, multisite, pool

# Each model's text, its dimension, and the seconds and megabytes that it may take.
CASES = {
    "small example": (lambda: (EXAMPLES / "competing_substrates.lump").read_text(), 3, 0.5, None),
    "multisite, 7 sites": (lambda: multisite(7), 6, 15, 1000),
    "multisite, 8 sites": (lambda: multisite(8), 6, None, None),
    "1,000 competing substrates": (lambda: competing_substrates(["a1"] + ["a2"] * 999), 2, 10, None),
    "mass-action chain": (lambda: chain(5000), 5000, 5, None),
    "Michaelis-Menten chain": (lambda: chain(5000, "rate mm(x{i}, k{i}, Km)"), 5000, 5, None),
    "pool, 9,000 reactions": (lambda: pool(3000), 2, None, None),
    "pool, 90,000 reactions": (lambda: pool(30_000), 2, None, None),
}


def main():
    runs, targets = {}, {}

    def record(title, args, dimension, seconds, megabytes):
        run = runs[title] = measure(*args, timeout=600)
        assert (run.data["dimension"], run.data["verification"]["minimal"]) == (dimension, True)
        if seconds:
            targets[f"{title}: {run.wall_seconds:.2f} s, at most {seconds}"] = run.wall_seconds <= seconds
        if megabytes:
            targets[f"{title}: {run.megabytes:.0f} MB, at most {megabytes}"] = run.megabytes <= megabytes

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.lump")
        for title, (text, *expected) in CASES.items():
            path.write_text(text())
            record(title, [path], *expected)
    if CORPUS:
        record(
            "C. elegans",
            [CORPUS / "erode/celegans_2019_male_gap_junction.ode", "--observe", "S0"],
            57,
            5,
            None,
        )
    print_table(
        ["Model", "Size", "Read s", "Reduce s", "Prove s", "Process s", "Peak MB"],
        [
            [
                title,
                f"{run.data['species']:,} → {run.data['dimension']:,}",
                *(f"{value:.2f}" for value in (*run.data["seconds"].values(), run.wall_seconds)),
                f"{run.megabytes:.0f}",
            ]
            for title, run in runs.items()
        ],
    )
    small, large, empty = runs["pool, 9,000 reactions"], runs["pool, 90,000 reactions"], runs["small example"]
    time, memory = (
        large.seconds / small.seconds,
        (large.megabytes - empty.megabytes) / (small.megabytes - empty.megabytes),
    )
    claim = (
        f"ten times the reactions: {time:.1f} times the time and {memory:.1f} times the memory, at most 15"
    )
    return report_targets(targets | {claim: max(time, memory) <= 15})


if __name__ == "__main__":
    sys.exit(main())
