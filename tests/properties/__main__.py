"""Judges many generated models, and exits with 1 if any export fails."""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from tests.corpus_run.worker import silence_solvers
from tests.properties.exports import findings_of


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.properties", description=__doc__)
    parser.add_argument("--models", type=int, default=5_000)
    parser.add_argument("--first", type=int, default=0, help="the first model's seed")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="processes to use")
    arguments = parser.parse_args()
    counts = Counter()
    seeds = range(arguments.first, arguments.first + arguments.models)
    # libRoadRunner keeps every model that it has compiled, so each pool takes only a part of the seeds.
    for start in range(0, len(seeds), 200):
        with ProcessPoolExecutor(arguments.jobs, get_context("spawn"), initializer=silence_solvers) as pool:
            for findings in pool.map(findings_of, seeds[start : start + 200]):
                counts.update((finding.check, finding.passed) for finding in findings)
                for check, item, passed, detail in findings:
                    if passed is False:
                        print(f"{item} ({check}) failed: {detail}", flush=True)
    for check in sorted({check for check, _ in counts}):
        print(
            f"{check}: {counts[check, True]:,} pass, {counts[check, False]:,} fail, {counts[check, None]:,} not judged"
        )
    return any(passed is False for _, passed in counts)


if __name__ == "__main__":
    sys.exit(main())
