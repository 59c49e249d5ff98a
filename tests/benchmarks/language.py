"""How fast `.lump` text is read, read again after a keystroke, and written. Times are CPU seconds."""

import itertools
import time

from lumpwise_dsl.formats import lump
from lumpwise_dsl.lump.semantics.analysis import analyze


def main():
    analyze("x' = -x")
    for title, law in LAWS.items():
        text = chain(3_000, law)
        seconds, analysis = timed(analyze, text)
        report(f"3,000 reactions, {title}: open", seconds)
        times = sorted(keystrokes(text, analysis))
        report(f"3,000 reactions, {title}: median keystroke", times[len(times) // 2])
        report(f"3,000 reactions, {title}: slowest keystroke", times[-1])
    network = phosphorylation(sites=7)
    seconds, reading = timed(lump.read, network)
    model = reading.require_model()
    report(f"read {len(model.reactions):,} mass-action reactions", seconds)
    report("write them", timed(lump.write, model)[0])
    terms = range(10_000)
    long_sum = f"parameter k\nspecies {', '.join(f'x{i}' for i in terms)}\n"
    long_sum += "x0' = " + " + ".join(f"k*x{i}" for i in terms)
    report("read a sum of 10,000 terms", timed(lump.read, long_sum)[0])


LAWS = {"mass action": "@ k{i}", "rate laws": "rate mm(S{i}, k{i}, K)*(1 + S0/K)", "named rates": "rate v{i}"}


def phosphorylation(sites):
    """Each site is free, bound to the kinase, phosphorylated, or bound to the phosphatase."""
    states = ["".join(state) for state in itertools.product("UEPF", repeat=sites)]
    lines = ["parameter kon = 0.1, koff = 0.2, kcat = 3", "species E = 1, F = 1"]
    for state, site in itertools.product(states, range(sites)):
        bound = state[site]
        if bound in "EF":
            before, after = (state[:site] + s + state[site + 1 :] for s in ("UP" if bound == "E" else "PU"))
            lines.append(f"S{before} + {bound} -> S{state} @ kon")
            lines.append(f"S{state} -> S{before} + {bound} @ koff")
            lines.append(f"S{state} -> S{after} + {bound} @ kcat")
    return "\n".join([*lines, "observe E", ""])


def chain(length, law):
    lines = ["parameter K = 1", *(f"parameter k{i} = 0.{i}" for i in range(length))]
    if "v{i}" in law:
        lines += [f"let v{i} = k{i}*S{i}/(K + S{i})" for i in range(length)]
    lines += [f"S{i} -> S{i + 1} {law.format(i=i)}" for i in range(length)]
    return "\n".join([*lines, "observe S0 + 2*S1", ""])


def keystrokes(text, analysis):
    """Type a new reaction in the middle, through all its wrong beginnings."""
    middle = text.index("S1500 ->")
    typed = "S7 + S8 -> S9 rate mm(S7, k1234, K)"
    for length in range(len(typed) + 1):
        seconds, analysis = timed(analyze, f"{text[:middle]}{typed[:length]}\n{text[middle:]}", analysis)
        yield seconds


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return time.process_time() - start, result


def report(title, seconds):
    print(f"{title:<55}{seconds:8.3f} s")


if __name__ == "__main__":
    main()
