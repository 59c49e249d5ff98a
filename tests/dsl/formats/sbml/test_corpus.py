"""A sample of `make corpus`, and proof that its comparisons can fail."""

import gzip

import pytest

import lumpwise
from lumpwise.output.export import render
from tests.corpus import CORPUS, needs_corpus
from tests.corpus_run import biomodels, suite, trajectories
from tests.corpus_run.metadata import first_loss

pytestmark = needs_corpus


def failures(findings):
    findings = list(findings)
    assert findings
    return [finding for finding in findings if not finding.passed]


def biomodel(number):
    return CORPUS / "biomodels" / f"BIOMD{number:010}.xml.gz"


def test_every_sixth_case_of_the_test_suite():
    assert failures(finding for path in suite.cases(CORPUS)[::6] for finding in suite.check(path)) == []


@pytest.mark.parametrize("number", [3, 12, 24, 33, 102, 138, 429, 531, 588, 621, 637, 753, 1092])
def test_biomodels(number):
    assert failures(biomodels.check(biomodel(number))) == []


def test_the_suites_comparison_notices_a_wrong_constant():
    path = CORPUS / "sbml-test-suite" / "supported" / "00003-sbml-l2v1.xml"
    text = path.read_text()
    assert suite.mismatch(text, path) == ""
    assert suite.mismatch(text.replace('value="1"', 'value="1.01"'), path).startswith("S1 is")


def test_the_biomodels_comparison_notices_a_constant_that_is_off_by_one_in_ten_thousand():
    original = gzip.decompress(biomodel(3).read_bytes()).decode()
    reference = trajectories.reference_trajectories(original, ["C"])["C"]
    exported = render(lumpwise.reduce(lumpwise.load(biomodel(3)), "C"), "sbml")
    assert trajectories.departure(exported, "C", reference) == ""
    assert "at time" in trajectories.departure(exported.replace('"0.025"', '"0.0250025"'), "C", reference)


def test_the_other_checks_of_an_export_can_fail():
    model, original = lumpwise.load(biomodel(3)), gzip.decompress(biomodel(3).read_bytes()).decode()
    exported = render(lumpwise.reduce(model, "C"), "sbml")
    assert biomodels.objection_to(model, exported.replace('"0.025"', '"0.026"'), "sbml").startswith("Refuted")
    assert "annotation" in first_loss(original, exported.replace("identifiers.org", "example.org"))
    references = trajectories.reference_trajectories(original, ["C"])
    assert not trajectories.events_matter(original, references, trajectories.ANY_SCALE)
