"""BioNetGen networks: our simulation against BioNetGen's own."""

from tests.corpus_run import Finding
from tests.gdat import NETWORKS, TOLERANCE, gdat_difference

MATCHES = "BioNetGen: simulations that match the .gdat"


def cases(corpus):
    return [corpus / "bionetgen" / f"{network}.net" for network in NETWORKS]


def check(path):
    difference = gdat_difference(path)
    yield Finding(MATCHES, path.stem, bool(difference < TOLERANCE), f"relative difference {difference:.2g}")
