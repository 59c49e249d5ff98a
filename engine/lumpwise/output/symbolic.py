"""A reduction as SymPy objects. Names become symbols directly: no text is ever parsed by SymPy."""

from collections.abc import Callable
from typing import Any

import sympy

from lumpwise.lumping.reduction import Reduction, reduced_formulas
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model.inliner import Inliner, callable_functions


def lumping_matrix(reduction: Reduction) -> sympy.ImmutableSparseMatrix:
    columns = {species: column for column, species in enumerate(reduction.species)}
    done: dict[Expr, Any] = {}
    entries = {
        (row, columns[species]): to_sympy(coefficient, done)
        for row, variable in enumerate(reduction.variables)
        for species, coefficient in variable.form.items()
    }
    return sympy.ImmutableSparseMatrix(reduction.dimension, len(columns), entries)


def reduced_equations(reduction: Reduction) -> tuple[sympy.Eq, ...]:
    inline = Inliner(reduced_formulas(reduction), callable_functions(reduction.model))
    time = sympy.Symbol("time")
    done: dict[Expr, Any] = {}
    return tuple(
        sympy.Eq(
            sympy.Derivative(_symbol(v.name), time), to_sympy(inline(v.derivative), done), evaluate=False
        )
        for v in reduction.variables
    )


def to_sympy(expr: Expr, done: dict[Expr, Any] | None = None) -> Any:
    return fold(expr, _convert, done)


def _symbol(name: str) -> sympy.Symbol:
    """A name `time` keeps its backticks, to stay apart from time itself."""
    return sympy.Symbol("`time`" if name == "time" else name)


def _convert(node: Expr, args: list[Any]) -> Any:
    match node.kind:
        case "number":
            return sympy.Rational(node.value.numerator, node.value.denominator)
        case "name":
            return _symbol(node.text)
        case "time":
            return sympy.Symbol("time")
        case "sum":
            return sympy.Add(*args)
        case "product":
            return sympy.Mul(*args)
        case "negative":
            return -args[0]
        case "reciprocal":
            return 1 / args[0]
        case "power":
            return sympy.Pow(*args)
    if node.text in _RELATIONS:
        return _indicator(_RELATIONS[node.text](*args))
    if node.text in _LOGIC:
        return _indicator(_LOGIC[node.text](*map(_truth, args)))
    # What is left are the elementary functions, which SymPy spells as we do.
    return (_OTHERS.get(node.text) or getattr(sympy, node.text))(*args)


def _indicator(condition: Any) -> Any:
    return sympy.Piecewise((1, condition), (0, True))


def _truth(value: Any) -> Any:
    is_indicator = isinstance(value, sympy.Piecewise) and [pair[0] for pair in value.args] == [1, 0]
    return value.args[0][1] if is_indicator and value.args[1][1] is sympy.true else sympy.Ne(value, 0)


def _piecewise(*args: Any) -> Any:
    pairs = [(value, _truth(condition)) for value, condition in zip(args[::2], args[1::2], strict=False)]
    return sympy.Piecewise(*pairs, (args[-1] if len(args) % 2 else sympy.nan, True))


def _quotient(left: Any, right: Any) -> Any:
    return sympy.sign(left / right) * sympy.floor(sympy.Abs(left / right))


_RELATIONS = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge, "==": sympy.Eq, "!=": sympy.Ne}
_LOGIC = {"and": sympy.And, "or": sympy.Or, "xor": sympy.Xor, "not": sympy.Not}
_OTHERS: dict[str, Callable[..., Any]] = {
    "pi": lambda: sympy.pi,
    "inf": lambda: sympy.oo,
    "nan": lambda: sympy.nan,
    "abs": sympy.Abs,
    "ceil": sympy.ceiling,
    "min": sympy.Min,
    "max": sympy.Max,
    "log10": lambda value: sympy.log(value, 10),
    "log2": lambda value: sympy.log(value, 2),
    "quotient": _quotient,
    "rem": lambda left, right: left - right * _quotient(left, right),
    "piecewise": _piecewise,
}
