"""The parameter values that a reduction excludes: those at which it divides by zero and the original does not."""

from collections.abc import Container, Iterable, Iterator

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.expr.graph import TIME, Expr, names_in
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.inliner import held_species
from lumpwise_dsl.model.traversal import all_formulas

_LONGEST = 200


def excluded_divisors(reduction: Reduction) -> list[Expr]:
    coefficients = dict.fromkeys(c for variable in reduction.all_variables for c in variable.form.values())
    return new_divisors(reduction.original, reduction.model, coefficients)


def new_divisors(original: Model, reduced: Model, forms: Iterable[Expr]) -> list[Expr]:
    """Formulas in parameters and fixed species, compared as written. `forms` are macro-variables or coefficients."""
    constants = {item.name for model in (original, reduced) for item in model.parameters}
    constants |= held_species(original) | held_species(reduced)
    found = dict.fromkeys(_divisors([*forms, *all_formulas(reduced)], constants))
    old = set(_divisors(all_formulas(original), constants)) if found else ()
    return [divisor for divisor in found if divisor not in old]


def divisor_sentence(divisors: list[Expr]) -> str:
    listed = ", ".join(map(str, divisors[:_LONGEST]))
    if len(listed) > _LONGEST:
        return "It holds for all values of the parameters at which it does not divide by zero."
    condition = f"none of these is zero: {listed}" if divisors[1:] else f"{listed} is not zero"
    return f"It holds for all values of the parameters at which {condition}."


def _divisors(formulas: Iterable[Expr], constants: Container[str]) -> Iterator[Expr]:
    pending = [node.args[0] for node in walk(formulas) if node.kind == "reciprocal"]
    for divisor in pending:
        if divisor.kind in ("product", "negative", "power"):
            pending += divisor.args[:1] if divisor.kind == "power" else divisor.args
        elif divisor.kind != "reciprocal" and TIME not in walk([divisor]):
            names = names_in(divisor)
            if names and all(key in constants for key in names):
                yield divisor
