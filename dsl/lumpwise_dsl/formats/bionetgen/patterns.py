"""Readable names for species, which BioNetGen knows only by their patterns."""

import re
from collections import Counter
from collections.abc import Container, Mapping

_MOLECULE = re.compile(r"(\w+)(?:\(([^)]*)\))?")
_COMPARTMENT = re.compile(r"@(\w+):*")
_LONGEST = 24


def species_names(patterns: Mapping[int, str], taken: Container[str]) -> dict[int, str]:
    """A distinct name for each index: `S(a~P,c~R)` is `S_aP_cR`, and `A(b!1).B(a!1)` is `A_B`.

    Where that is too long, or is not distinct, the index is added.
    """
    wanted = {index: _describe(pattern, index) for index, pattern in patterns.items()}
    uses = Counter(wanted.values())
    names = {}
    for index, name in wanted.items():
        if uses[name] > 1 or name in taken:
            name = f"{name}_{index}"
            while name in uses or name in taken:
                name += "_"
        names[index] = name
    return names


def _describe(pattern: str, index: int) -> str:
    molecules = _MOLECULE.findall(_COMPARTMENT.sub("", pattern))
    words = []
    for molecule, sites in molecules:
        states = (site.partition("!")[0] for site in sites.split(",") if "~" in site)
        words += [molecule, *(re.sub(r"\W", "", state) for state in states)]
    name = "_".join([*words, *_COMPARTMENT.findall(pattern)[:1]])
    if not name or len(name) > _LONGEST:
        counts = Counter(molecule for molecule, _ in molecules)
        formula = "_".join(f"{molecule}{count if count > 1 else ''}" for molecule, count in counts.items())
        return f"{formula[:_LONGEST] or 'species'}_{index}"
    return name
