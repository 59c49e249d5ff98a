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


def multisite(sites):
    """A protein whose sites are each unphosphorylated, kinase-bound, phosphorylated or phosphatase-bound."""
    steps = {
        "U": [("E", "B", "", "kon_e")],
        "B": [("", "U", "E", "koff_e"), ("", "P", "E", "kcat_e")],
        "P": [("F", "D", "", "kon_f")],
        "D": [("", "P", "F", "koff_f"), ("", "U", "F", "kcat_f")],
    }
    lines = ["parameter kon_e = 0.7, koff_e = 5, kcat_e = 1, kon_f = 0.6, koff_f = 4, kcat_f = 2"]
    lines += [f"species E = 300, F = 300, S{'U' * sites} = 3000"]
    for state in map("".join, product(steps, repeat=sites)):
        for site, letter in enumerate(state):
            for used, new, released, constant in steps[letter]:
                left = " + ".join(filter(None, [used, f"S{state}"]))
                right = " + ".join(filter(None, [released, f"S{state[:site]}{new}{state[site + 1 :]}"]))
                lines.append(f"{left} -> {right} @ {constant}")
    return "\n".join([*lines, "observe E, F", ""])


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
