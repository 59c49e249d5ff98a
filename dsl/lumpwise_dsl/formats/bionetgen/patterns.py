"""Readable names for species, which BioNetGen knows only by their patterns."""

import re
from collections import Counter
from collections.abc import Container, Mapping

_MOLECULE = re.compile(r"(\w+)(?:\(([^)]*)\))?")
_COMPARTMENT = re.compile(r"@(\w+):*")
_LONGEST = 24


def distinct_names(wanted: Mapping[int, str], taken: Container[str]) -> dict[int, str]:
    """A name for each index. Where the wanted one is not distinct, the index is added."""
    uses = Counter(wanted.values())
    names = {}
    for index, name in wanted.items():
        if uses[name] > 1 or name in taken:
            name = f"{name}_{index}"
            while name in uses or name in taken:
                name += "_"
        names[index] = name
    return names


def describe(pattern: str, index: int) -> str:
    """`S(a~P,c~R)` is `S_aP_cR`, and `A(b!1).B(a!1)` is `A_B`. Where that is too long, the index is added."""
    molecules = _MOLECULE.findall(_COMPARTMENT.sub("", pattern) if "@" in pattern else pattern)
    words = []
    for molecule, sites in molecules:
        words += [molecule, *[_state_word(site) for site in sites.split(",") if "~" in site]]
    name = "_".join([*words, *_COMPARTMENT.findall(pattern)[:1]])
    if not name or len(name) > _LONGEST:
        counts = dict.fromkeys([molecule for molecule, _ in molecules], 0)
        for molecule, _ in molecules:
            counts[molecule] += 1
        formula = "_".join(f"{molecule}{count if count > 1 else ''}" for molecule, count in counts.items())
        return f"{formula[:_LONGEST] or 'species'}_{index}"
    return name


def _state_word(site: str) -> str:
    word = site.partition("!")[0].replace("~", "")
    return word if word.isalnum() else re.sub(r"\W", "", word)
