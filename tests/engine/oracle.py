"""An outside judge of reductions: SymPy, with none of the engine's algebra."""

from random import Random

import sympy

from lumpwise import Reduction
from lumpwise.output.symbolic import lumping_matrix, to_sympy
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import full_inliner, initial_values


def vector_field(reduction):
    """The original's states and their derivatives, and a function that reads its other expressions."""
    model = reduction.original
    inline = full_inliner(model)
    values = {}
    if model.parameter_mode == "values":
        values = {p.name: p.value for p in model.parameters if p.value is not None}
        values |= {s: value for s, value in initial_values(model).items() if s not in reduction.species}
    numbers = {sympy.Symbol(key): to_sympy(inline(value)) for key, value in values.items()}

    def read(expr):
        return to_sympy(inline(expr)).xreplace(numbers).xreplace(numbers)

    written = derivatives(model)
    states = sympy.Matrix([sympy.Symbol(species) for species in reduction.species])
    field = sympy.Matrix(
        [read(written[species]) if species in written else 0 for species in reduction.species]
    )
    return states, field, read


def assert_exact(reduction):
    """Direct substitution of `y = L·x` into the reduced equations and observables."""
    states, field, read = vector_field(reduction)
    reduction = Reduction(**vars(reduction))
    matrix = sympy.Matrix(reduction.matrix)
    macro = dict(zip((sympy.Symbol(v.name) for v in reduction.variables), matrix * states, strict=True))
    pairs = [(left, eq.rhs) for left, eq in zip(matrix * field, reduction.equations, strict=True)]
    inline = full_inliner(reduction.model)
    for before, after in zip(reduction.original.observables, reduction.model.observables, strict=True):
        pairs.append((read(before.value), to_sympy(inline(after.value))))
    for left, right in pairs:
        assert is_zero(left - right.xreplace(macro)), (left, right)


def is_zero(expr):
    """Over one denominator, with calls of equal arguments made alike first."""
    calls = {}

    def symbol(call):
        return calls.setdefault((call.func, *map(sympy.cancel, call.args)), sympy.Dummy())

    expr = expr.replace(lambda part: part.is_Function or (part.is_Pow and not part.exp.is_Integer), symbol)
    return not sympy.field([*sorted(expr.free_symbols, key=str), sympy.Dummy()], sympy.ZZ)[0].from_expr(expr)


def assert_starts_right(reduction):
    """`y(0) = L·x(0)`, at the declared values."""

    def start(model, expr):
        values = {name(p.name): p.value for p in model.parameters if p.value is not None}
        values |= {name(key): value for key, value in initial_values(model).items()}
        inline = full_inliner(model)
        numbers = {to_sympy(key): to_sympy(inline(value)) for key, value in values.items()}
        # As a state, a parameter `k` with no value starts at `k_0`.
        numbers |= {sympy.Symbol(f"{p.name}_0"): sympy.Symbol(p.name) for p in reduction.original.parameters}
        return to_sympy(inline(expr)).xreplace(numbers).xreplace(numbers)

    for variable in reduction.variables:
        assert start(reduction.model, name(variable.name)) == start(reduction.original, variable.definition)


def smallest_dimension(reduction):
    """Close the observables under values of the Jacobian, at one random value of each parameter."""
    states, field, read = vector_field(reduction)
    random = Random(1)
    rows = sympy.Matrix([read(observable.value) for observable in reduction.original.observables]).jacobian(
        states
    )
    constants = sorted((field.free_symbols | rows.free_symbols) - set(states), key=str)
    fixed = {symbol: sympy.Integer(random.randint(2, 10**4)) for symbol in constants}
    jacobian, rows = field.xreplace(fixed).jacobian(states), rows.xreplace(fixed)
    rank, unchanged = 0, 0
    while unchanged < 2:
        value = jacobian.xreplace({state: sympy.Integer(random.randint(2, 10**4)) for state in states})
        echelon, pivots = rows.col_join(rows * value).to_DM(sympy.QQ).rref()
        rows = echelon.to_Matrix()[: len(pivots), :]
        rank, unchanged = len(pivots), unchanged + 1 if len(pivots) == rank else 0
    return rank


def same_space(first, second):
    matrices = [sympy.Matrix(lumping_matrix(reduction)) for reduction in (first, second)]
    both = matrices[0].col_join(matrices[1]).to_DM().to_field()
    return first.dimension == second.dimension == both.rank()
