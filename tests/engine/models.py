"""Generated models, as `.lump` text, for tests and benchmarks."""

from itertools import product


def competing_substrates(rates, written_out=False):
    """The paper's enzyme with one substrate for each name in `rates`, and symbolic Michaelis constants."""
    indices = range(1, len(rates) + 1)
    load = "1 + " + " + ".join(f"x{i}/K{i}" for i in indices)
    lines = [f"parameter {rate}" for rate in dict.fromkeys(rates)] + [f"parameter K{i}" for i in indices]
    lines += [] if written_out else [f"let load = {load}"]
    divisor = f"({load})" if written_out else "load"
    lines += [f"x{i}' = {rate}*x{i}/{divisor}" for i, rate in zip(indices, rates, strict=True)]
    return "\n".join([*lines, "observe x1", ""])


_SITE_STEPS = {
    "U": [("E", "B", "", "kon_e")],
    "B": [("", "U", "E", "koff_e"), ("", "P", "E", "kcat_e")],
    "P": [("F", "D", "", "kon_f")],
    "D": [("", "P", "F", "koff_f"), ("", "U", "F", "kcat_f")],
}
_SITE_RATES = {"kon_e": 0.7, "koff_e": 5, "kcat_e": 1, "kon_f": 0.6, "koff_f": 4, "kcat_f": 2}


def multisite(sites):
    """A protein whose sites are each unphosphorylated, kinase-bound, phosphorylated or phosphatase-bound."""
    lines = ["parameter " + ", ".join(f"{rate} = {value}" for rate, value in _SITE_RATES.items())]
    lines += [f"species E = 300, F = 300, S{'U' * sites} = 3000"]
    lines += [
        f"{' + '.join(left)} -> {' + '.join(right)} @ {rate}" for left, right, rate in _site_steps(sites)
    ]
    return "\n".join([*lines, "observe E, F", ""])


def multisite_net(sites):
    """The same as a `.net` file, with an index on each line and a rule's name after each reaction."""
    states = ["".join(state) for state in product(_SITE_STEPS, repeat=sites)]
    species = {"E": "E(s) 300", "F": "F(s) 300"}
    for state in states:
        pattern = ",".join(f"p{site}~{letter}" for site, letter in enumerate(state, 1))
        species[f"S{state}"] = f"S({pattern}) {3000 * (state is states[0])}"
    index = {key: str(number) for number, key in enumerate(species, 1)}.get
    rules = {rate: f"{rate} #_R{number}" for number, rate in enumerate(_SITE_RATES, 1)}
    blocks = {
        "parameters": (f"{rate} {value}" for rate, value in _SITE_RATES.items()),
        "species": species.values(),
        "reactions": (
            f"{','.join(map(index, left))} {','.join(map(index, right))} {rules[rate]}"
            for left, right, rate in _site_steps(sites)
        ),
        "groups": ["E 1", "F 2"],
    }
    return "".join(
        f"begin {title}\n{''.join(f'{n:5} {line}{chr(10)}' for n, line in enumerate(lines, 1))}end {title}\n"
        for title, lines in blocks.items()
    )


def _site_steps(sites):
    for state in map("".join, product(_SITE_STEPS, repeat=sites)):
        for site, letter in enumerate(state):
            for used, new, released, rate in _SITE_STEPS[letter]:
                after = f"S{state[:site]}{new}{state[site + 1 :]}"
                yield filter(None, [used, f"S{state}"]), filter(None, [released, after]), rate


def chain(length, law="@ k{i}"):
    """Each species turns into the next, and the last is observed, so nothing reduces."""
    lines = ["parameter Km = 1", *(f"parameter k{i} = 1" for i in range(length))]
    lines += [f"x{i} -> x{i + 1} {law.format(i=i)}" for i in range(length - 1)]
    lines += [f"x{length - 1} -> @ k{length - 1}"]
    return "\n".join([*lines, f"observe x{length - 1}", ""])


def pool(members):
    """Many like species that feed one observed species: it reduces to 2, whatever their number."""
    lines = ["parameter k = 1, d = 1, swap = 1"]
    for i in range(members):
        lines += [f"A{i} -> A{i} + P @ k", f"P + A{i} -> P @ d", f"A{i} -> A{(7 * i + 1) % members} @ swap"]
    return "\n".join([*lines, "observe P", ""])
