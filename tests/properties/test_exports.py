"""A short run of `make properties`."""

import pytest

from tests.properties.exports import FOLLOWS, check


@pytest.mark.parametrize("seeds", [range(start, start + 4) for start in range(0, 16, 4)], ids=str)
def test_every_export_verifies_and_follows_the_original(seeds):
    findings = [finding for seed in seeds for finding in check(seed)]
    assert [finding for finding in findings if finding.passed is False] == []
    assert any(finding.passed for finding in findings if finding.check == FOLLOWS)
