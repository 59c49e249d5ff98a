"""All suggestions for each curated BioModel, observing the first species that the corpus lists."""

import json
import sys
import time
from collections import Counter
from typing import get_args

from rich.progress import track

import lumpwise
from lumpwise.output.suggestions import is_gain
from lumpwise.suggestions import Kind
from tests.benchmarks.measuring import print_table, report_targets
from tests.corpus import ABSENT, CORPUS


def main():
    if CORPUS is None:
        sys.exit(ABSENT)
    expected = json.loads((CORPUS / "biomodels/expected.json").read_text())
    cases = {key: entry["dimension_at_most"] for key, entry in expected.items() if "obstacle" not in entry}
    seconds, offered, gains, in_time = [], Counter(), Counter(), 0
    for key, species in track(cases.items(), "Suggesting", transient=True):
        model = lumpwise.load(CORPUS / f"biomodels/{key}.xml.gz")
        start = time.perf_counter()
        found = lumpwise.suggest(model, list(species)[:1])
        seconds.append(time.perf_counter() - start)
        in_time += found.complete and seconds[-1] <= 2
        for counter, kinds in (
            (offered, {s.kind for s in found}),
            (gains, {s.kind for s in found if is_gain(s, found) and (s.kind != "observe" or s.forms)}),
        ):
            counter.update(kinds | ({"any"} if kinds else set()))
    rows = [[kind, offered[kind], gains[kind]] for kind in (*get_args(Kind), "any")]
    print_table(["Kind", "Models with a suggestion", "Models with a real gain"], rows)
    seconds.sort()
    print(f"{len(cases)} models: median {seconds[len(cases) // 2]:.2f} s, longest {seconds[-1]:.1f} s")
    share = in_time / len(cases)
    return report_targets({f"complete within 2 s for {share:.1%} of the models, at least 90%": share >= 0.9})


if __name__ == "__main__":
    sys.exit(main())
