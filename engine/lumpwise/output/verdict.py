"""What a result's status says, in words. Every sentence about a status comes from here."""

import math
from typing import NamedTuple, assert_never

from lumpwise.lumping.reduction import Approximation, Reduction
from lumpwise.output.rescaling import count_words, positive_sentence
from lumpwise.proof.status import Status
from lumpwise_dsl.model.usage import sized_compartments

_SAME_COURSE = "With the new parameters, the observables follow exactly the same course."


class Verdict(NamedTuple):
    """`headline` is the whole verdict in one line, and `claim` its part about the status.

    Where room is short there are `badge`, and `title` with `explanation` below it.
    """

    status: Status
    headline: str
    claim: str
    badge: str
    title: str
    explanation: str


def verdict_of(reduction: Reduction) -> Verdict:
    verdict, rescaling = _of_status(reduction), reduction.rescaling
    if rescaling is None or rescaling.after == rescaling.before:
        return verdict
    counts = count_words(rescaling)
    only_parameters = verdict.status == "proved" and reduction.dimension == len(reduction.species)
    explanation = _SAME_COURSE if only_parameters else verdict.explanation
    return verdict._replace(
        headline=f"{verdict.headline}; {counts}",
        badge=f"{counts} proved" if only_parameters else verdict.badge,
        title=f"{verdict.title}; {counts}",
        explanation=f"{explanation} {positive_sentence(rescaling.positive)}"
        if rescaling.positive
        else explanation,
    )


def _of_status(reduction: Reduction) -> Verdict:
    match reduction.verification.status:
        case "proved":
            return _proved(reduction)
        case "probable":
            return _probable(reduction)
        case "approximate":
            return _approximate(reduction)
        case unknown:
            assert_never(unknown)


def headline(reduction: Reduction) -> str:
    return verdict_of(reduction).headline


def percent(share: float) -> str:
    """A measured error, rounded up to two digits."""
    if not 1e-6 < share < math.inf:
        return "0%" if share == 0 else "0.0001%" if share < 1 else "infinite"
    unit = 10.0 ** (math.floor(math.log10(100 * share)) - 1)
    return f"{math.ceil(100 * share / unit - 1e-9) * unit:g}%"


def scope_words(approximation: Approximation) -> str:
    """Where an error holds: `up to time 60, with values varied by 10%`."""
    vary = approximation.vary
    values = f"with values varied by {100 * vary:g}%" if vary else "at the declared values"
    return f"up to time {approximation.until:g}, {values}"


def _proved(reduction: Reduction) -> Verdict:
    verification, before, after = reduction.verification, len(reduction.species), reduction.dimension
    claim, aside = "proved exact", ""
    if reduction.totals:
        count = len(reduction.totals)
        claim += f", with {count} conserved total{'s' * (count > 1)} eliminated"
    elif verification.lower_bound < after:
        claim += f", but not minimal: {_obstacle(reduction)}"
    elif verification.minimal:
        claim += " and minimal"
    else:
        aside = f"minimal{_reservation(reduction)}"
    title = _sized(reduction, claim, "proved")
    explanation = _exactness(reduction)
    if aside:
        claim += f"; {aside}"
        explanation += f" It is {aside}." * (after < before)
    badge = "already minimal" if verification.lower_bound == before == after else f"{before} → {after} proved"
    return Verdict("proved", _sized(reduction, claim, "proved"), claim, badge, title, explanation)


def _probable(reduction: Reduction) -> Verdict:
    claim = f"probable (not proved; wrong with probability below {reduction.verification.error_bound:.1g})"
    line = _sized(reduction, claim, "probable")
    badge = f"{len(reduction.species)} → {reduction.dimension} probable"
    explanation = (
        "Random tests found this reduction, and it is almost surely exact. Its proof has not finished."
    )
    return Verdict("probable", line, claim, badge, line, explanation)


def _approximate(reduction: Reduction) -> Verdict:
    found, before, after = reduction.approximation, len(reduction.species), reduction.dimension
    assert found is not None
    error, scope = percent(found.error), scope_words(found)
    claim = f"approximate (measured error {error} {scope})"
    title = f"Approximates {before} → {after} species"
    explanation = (
        f"This model is not exact. Its observables strayed by at most {error} of their range, {scope}"
        + f", in {found.scenarios} scenarios" * (found.scenarios > 1)
        + ". That is evidence, not a bound."
    )
    line = f"{title} within {100 * found.tolerance:g}%: measured error {error} {scope}"
    return Verdict("approximate", line, claim, f"{before} → {after} approximate", line, explanation)


def _sized(reduction: Reduction, claim: str, if_minimal: str) -> str:
    before, after = len(reduction.species), reduction.dimension
    unit = "variables" if reduction.parameter_mode == "states" else "species"
    if after < before:
        return f"Reduces {before} → {after} {unit}, {claim}"
    if reduction.verification.lower_bound < after:
        return f"No reduction of the {before} {unit}: {_obstacle(reduction)}"
    size = "1 species" if before == 1 else f"{before} {unit}"
    return f"Already minimal: {size}, {if_minimal}{_reservation(reduction)}"


def _exactness(reduction: Reduction) -> str:
    minimal = reduction.verification.minimal
    if reduction.dimension == len(reduction.species):
        if minimal:
            return "No exact linear lumping keeps these observables with fewer variables."
        return "No smaller exact lumping was found for these observables."
    values = "the declared" if reduction.parameter_mode == "values" else "all"
    scope = f" and {values} parameter values" if reduction.original.parameters else ""
    scope += ", at the declared compartment sizes" if sized_compartments(reduction.original) else ""
    exact = f"The observables follow exactly the same course, for all initial values{scope}."
    return f"{exact} No smaller linear lumping does that." if minimal else exact


def _obstacle(reduction: Reduction) -> str:
    smallest = f"a lumping to {reduction.verification.lower_bound} would"
    if reduction.verification.obstacle == "divisor":
        return f"{smallest} divide by zero at the declared values"
    return f"{smallest} have coefficients too large to write"


def _reservation(reduction: Reduction) -> str:
    opaque = ["non-integer powers" if label == "^" else label for label in reduction.verification.opaque]
    return f" among reductions that hold for any function in place of {', '.join(opaque)}" if opaque else ""
