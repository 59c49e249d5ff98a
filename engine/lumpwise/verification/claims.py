"""What a reduced file claims, read from its header and put to the checker."""

from dataclasses import replace

from lumpwise.output.divisors import divisor_sentence, new_divisors
from lumpwise.output.header import MODE_SENTENCES, SIZES_SENTENCE, Header, claimed_approximation, header_of
from lumpwise.output.rescaling import positive_sentence
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.checker import Claim, RefutedError, UndefinedError, UnequalError
from lumpwise.proof.system import System, build_system
from lumpwise.verification import Judgement
from lumpwise.verification.differences import certainly_differ, difference_words, undefined_words
from lumpwise.verification.names import in_common_names
from lumpwise_dsl.diagnostics import ModelError, model_error
from lumpwise_dsl.expr.graph import Expr, name, substitute
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.lump.observable import parse_observable
from lumpwise_dsl.model import Model, Observable, Parameter
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.inliner import held_species
from lumpwise_dsl.model.usage import dynamic_expressions, sized_compartments

_HEADER_HINT = (
    "Export it with `reduce -o`, or begin it with `# Macro-variables:` and lines like `#   y = A + B`."
)


def verify_models(
    original: Model, reduced: Model, seconds: float | None, seed: int | None = None
) -> Judgement:
    """Raises ModelError if `reduced` has no header that can be read, or if `original` is itself undefined.

    An approximate file is measured in the scenarios of the `seed`, or else in those that it names.
    """
    header = header_of(reduced)
    if header is None:
        raise model_error("not-reduced", "this file does not say what its variables stand for", _HEADER_HINT)
    original, header = in_common_names(original, header, reduced)
    try:
        original = claimed_original(original, header)
        system = build_system(original, header.positive)
        forms = _forms(system, header, reduced)
        parameters = _definitions(header.parameters, original)
    except RefutedError as error:
        return Judgement("refuted", str(error), part=error.part)
    divisors = new_divisors(original, reduced, forms.values())
    symbolic = divisor_sentence(divisors) if divisors else "It holds for all values of the parameters."
    conditions = [MODE_SENTENCES.get(header.parameter_mode, symbolic)]
    conditions += ["Each new parameter stands for its formula in the header."] * bool(parameters)
    conditions += [positive_sentence(header.positive)] * bool(header.positive)
    conditions += [SIZES_SENTENCE] * bool(sized_compartments(original))
    conditions += [f"Caveat: {caveat}" for caveat in original.caveats]
    observed = tuple(f"{format_name(o.name)} = " * bool(o.name) + str(o.value) for o in original.observables)
    if claimed := claimed_approximation(reduced):
        from lumpwise.verification.errors import measured_again

        claimed = claimed if seed is None else replace(claimed, seed=seed)
        judgement = measured_again(original, reduced, forms, parameters, claimed, Budget(seconds))
        return replace(judgement, observables=observed, conditions=(*judgement.conditions, *conditions[1:]))
    judgement = _judge(system, forms, parameters, reduced, Budget(seconds))
    return replace(judgement, observables=observed, conditions=tuple(conditions))


def claimed_original(original: Model, header: Header) -> Model:
    """The original with the header's observables and parameter mode. Raises RefutedError or ModelError."""
    observables = tuple(_parsed(line, original) for line in header.observables) or original.observables
    if not observables:
        message = "neither the original nor the reduced file's header says what is observed"
        raise model_error(
            "no-observable", message, "Add `# Observables:` to the header, and a line for each."
        )
    return replace(original, observables=observables, parameter_mode=header.parameter_mode)


def _judge(
    system: System, forms: dict[str, Expr], parameters: dict[str, Expr], reduced: Model, budget: Budget
) -> Judgement:
    try:
        claim = Claim(system, forms, reduced, parameters)
        claim.prove(budget)
    except OutOfBudgetError:
        return Judgement("undecided", "the proof ran out of its budget")
    except UnequalError as error:
        message, subject = difference_words(system, error.identity, claim, reduced)
        if certainly_differ(system.algebra, error.identity):
            return Judgement("refuted", message, part=error.part, subject=subject)
        message = f"{error.identity.words} is written with other functions than the original's, and may still be equal"
        return Judgement("undecided", message, part=error.part, subject=subject)
    except UndefinedError as error:
        return Judgement(
            "refuted", f"{error}: {undefined_words(system.algebra, error.atom)}", part=error.part
        )
    except RefutedError as error:
        return Judgement("refuted", str(error), part=error.part, subject=error.subject)
    size = sum(species.name in forms for species in reduced.species)
    return Judgement("proved", f"the reduced model is exact ({len(system.states)} → {size})")


def _forms(system: System, header: Header, reduced: Model) -> dict[str, Expr]:
    """A state that the reduced model declares, and its header does not, stands for itself."""
    original = system.model
    forms = _definitions(header.macro_variables, original)
    labels = tuple(Parameter(key) for key in forms.keys() - original.declared_names())
    totals = _definitions(header.totals, replace(original, parameters=original.parameters + labels))
    forms |= {key: substitute(total, forms) for key, total in totals.items()}
    declared = reduced.declared_names()
    if missing := [key for key in forms if key not in declared]:
        raise RefutedError("declaration", f"the header defines `{missing[0]}`, which the reduced model lacks")
    read = reachable_names(reduced, [*dynamic_expressions(reduced), *(d.value for d in reduced.definitions)])
    # As a parameter that no equation reads, a fixed species only gives its value to an initial one.
    idle = held_species(original).intersection(p.name for p in reduced.parameters) - read
    return {state: name(state) for state in system.states if state in declared and state not in idle} | forms


def _definitions(lines: list[str], scope: Model) -> dict[str, Expr]:
    forms: dict[str, Expr] = {}
    for line in lines:
        form, label = _parsed(line, scope)
        if not label or label in forms:
            problem = f"defines `{label}` twice" if label else f"has `{line}` where `name = form` belongs"
            raise model_error("not-reduced", f"the header {problem}", _HEADER_HINT)
        forms[label] = form
    return forms


def _parsed(line: str, scope: Model) -> Observable:
    try:
        return parse_observable(line, replace(scope, observables=()))
    except ModelError as error:
        first, shown = error.diagnostics[0], line if len(line) < 80 else f"{line[:72]} ..."
        if first.code in ("unknown-name", "unknown-function"):
            message = f"the header's `{shown}` does not fit the original: {first.message}"
            raise RefutedError("declaration", message) from None
        raise model_error(
            "not-reduced", f"the header's `{shown}` cannot be read: {first.message}", first.hint
        ) from None
