"""What each process of the corpus run does."""

import os
import traceback

from tests.corpus_run import Finding, biomodels, eliminations, networks, rules, scripts, simulator, suite

PARTS = {
    "eliminations": eliminations,
    "suite": suite,
    "biomodels": biomodels,
    "networks": networks,
    "simulator": simulator,
    "scripts": scripts,
    "rules": rules,
}


def findings_of(part, path):
    findings = []
    try:
        findings.extend(PARTS[part].check(path))
    except Exception:
        findings.append(
            Finding("Cases that end without an exception", path.name, False, traceback.format_exc())
        )
    return findings


def silence_solvers():
    """CVODE writes to the terminal when it gives up, which would tear the progress bar."""
    with open(os.devnull, "w") as nowhere:
        for descriptor in (1, 2):
            os.dup2(nowhere.fileno(), descriptor)
