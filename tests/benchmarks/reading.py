"""Time to read each ERODE and BioNetGen file of the corpus: `python -m tests.benchmarks.reading`."""

import sys
import time

from lumpwise_dsl.files import read_file
from tests.corpus import ABSENT, CORPUS


def main():
    if CORPUS is None:
        sys.exit(ABSENT)
    print(f"{'file':40}{'kB':>8}{'reactions':>11}{'ms':>9}{'µs a reaction':>15}")
    for path in sorted([*CORPUS.glob("*/*.ode"), *CORPUS.glob("*/*.net")]):
        seconds, count = min(measure(path) for _ in range(7))
        each = f"{seconds / count * 1e6:.1f}" if count else ""
        print(f"{path.name:40}{path.stat().st_size / 1e3:8.0f}{count:11}{seconds * 1e3:9.1f}{each:>15}")


def measure(path):
    """The model is dropped after each run, so that the next finds none of its expressions built."""
    start = time.process_time()
    model = read_file(path).require_model()
    return time.process_time() - start, len(model.reactions)


if __name__ == "__main__":
    main()
