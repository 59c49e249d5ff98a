"""Runs the whole corpus and prints one table. Exits with 1 if a target is missed."""

import argparse
import math
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from rich.console import Console
from rich.progress import track
from rich.table import Table

from tests.corpus import ABSENT, CORPUS
from tests.corpus_run import biomodels, suite
from tests.corpus_run.worker import PARTS, findings_of, silence_solvers

# The share of each check's items that must pass, where that is not all.
_TARGETS = {suite.MATCHES: 325 / 333, biomodels.PROVED: 0.99}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.corpus_run", description=__doc__)
    parser.add_argument("--part", choices=PARTS, action="append", help="run only this part")
    parser.add_argument("--match", default="", help="run only the files whose path holds this text")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="processes to use")
    arguments = parser.parse_args()
    if CORPUS is None:
        parser.error(ABSENT)
    cases = [(key, path) for key in arguments.part or PARTS for path in PARTS[key].cases(CORPUS)]
    cases = [(key, path) for key, path in cases if arguments.match in str(path)]
    if not cases:
        parser.error("no case matches")

    console, findings = Console(markup=False, highlight=False), []
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn"), initializer=silence_solvers) as pool:
        results = pool.map(findings_of, *zip(*cases, strict=True))
        for result in track(results, "Corpus", total=len(cases), console=console, transient=True):
            findings += result
            for check, item, passed, detail in result:
                if not passed:
                    verdict = "not judged" if passed is None else "failed"
                    console.print(f"{item} ({check}) {verdict}: {detail}", soft_wrap=True)
    table, all_met = _summary(findings)
    console.print(table)
    return 0 if all_met else 1


def _summary(findings):
    table, all_met = Table("Check", "Passed", "Of", "Target", "Not judged", "Met"), True
    for check in dict.fromkeys(finding.check for finding in sorted(findings, key=lambda f: f.check)):
        verdicts = [finding.passed for finding in findings if finding.check == check]
        passed, unjudged = verdicts.count(True), verdicts.count(None)
        judged = len(verdicts) - unjudged
        target = math.ceil(round(_TARGETS.get(check, 1) * judged, 6))
        all_met &= passed >= target
        table.add_row(
            check, *map(str, (passed, judged, target, unjudged or "")), "yes" if passed >= target else "NO"
        )
    return table, all_met


if __name__ == "__main__":
    sys.exit(main())
