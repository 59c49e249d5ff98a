"""Groups of species that stay equal when they start equal: backward equivalence."""

from collections.abc import Hashable, Iterator

from lumpwise.proof.algebra.identity import Identities
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.points import Point
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import difference
from lumpwise.proof.events import evaluating_at_effect
from lumpwise.proof.system import build_system, expansions_of, jumps_of, right_hand_sides
from lumpwise.suggestions import Suggestion
from lumpwise.suggestions.explorer import Explorer, described
from lumpwise.suggestions.partition import members, numbered
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.inliner import callable_functions
from lumpwise_dsl.model.replacement import replace_species
from lumpwise_dsl.model.values import DeclaredValues


def backward_equivalences(explorer: Explorer) -> Iterator[Suggestion]:
    """The coarsest groups that the initial values allow, and then the coarsest of all."""
    states = explorer.system.states
    # An observed fixed species is an input, whose value is not the model's business.
    inputs = {species.name for species in explorer.model.species if species.fixed}
    coarsest = _refined(explorer, numbered(state if state in inputs else None for state in states))
    if max(coarsest) + 1 == explorer.size:
        return
    starts = map(DeclaredValues(explorer.model).of, states)
    actual = _refined(explorer, numbered(zip(coarsest, starts, strict=True)))
    if max(actual) + 1 < explorer.size:
        yield from _suggestions(explorer, actual, holds=True)
    if coarsest != actual:
        yield from _suggestions(explorer, coarsest, holds=False)


def _refined(explorer: Explorer, block_of: list[int]) -> list[int]:
    """Split blocks by the derivatives' values at a random point that is constant on each block."""
    count = 0
    while count < (count := max(block_of) + 1) < explorer.size:
        explorer.budget.check()
        block_of = numbered(zip(block_of, _signatures(explorer, block_of), strict=True))
    return block_of


def _signatures(explorer: Explorer, block_of: list[int]) -> list[Hashable]:
    algebra, field = explorer.system.algebra, explorer.field
    values = [field.draw() for _ in range(max(block_of) + 1)]
    point = Point(algebra, field, {state: values[block] for state, block in enumerate(block_of)})
    calls: dict[Hashable, Scalar] = {}
    compound = [a for a in explorer.at.varying_atoms if algebra.atoms[a].args]
    for atom in compound:
        kind, label, args, _ = algebra.atoms[atom]
        arguments = [point.value(arg) for arg in args]
        if kind == "input":
            point.values[atom] = field.draw()
        elif kind == "call":
            point.values[atom] = calls.setdefault((label, *map(int, arguments)), field.draw())
        elif not arguments[0] and _divides(explorer, atom):
            # Equal values would be a pole here, as in 1/(x - y), so these species must stay apart.
            inside = set(algebra.atoms_in(args))
            return [state if state in inside else None for state in range(explorer.size)]
    return [int(point.value(derivative)) for derivative in explorer.system.derivatives]


def _divides(explorer: Explorer, atom: int) -> bool:
    return any(
        a == atom and exponent < 0 for factors in explorer.system.algebra.monomials for a, exponent in factors
    )


def _suggestions(explorer: Explorer, block_of: list[int], holds: bool) -> Iterator[Suggestion]:
    explorer.reserve()
    states = explorer.system.states
    blocks = [[states[state] for state in block] for block in members(block_of)]
    leaders = {species: block[0] for block in blocks for species in block}
    followers = {species: leader for species, leader in leaders.items() if species != leader}
    smaller = replace_species(
        evaluating_at_effect(explorer.model), {species: name(leader) for species, leader in followers.items()}
    )
    if not _is_proved(explorer, smaller, leaders):
        return
    assumed = tuple(
        f"{format_name(species)} = {format_name(leader)}" for species, leader in followers.items()
    )
    yield Suggestion("backward", len(blocks), smaller, conditions=assumed, holds=holds)
    if smaller.observables:
        try:
            lumped = explorer.prove(smaller)
        except ModelError:
            return  # An observable such as `x - y` is now zero.
        if lumped.dimension < min(len(blocks), explorer.dimension):
            forms = explorer.merging_forms(lumped)
            yield Suggestion(
                "backward",
                lumped.dimension,
                described(lumped.model, lumped),
                explorer.observed,
                assumed,
                holds,
                forms,
            )


def _is_proved(explorer: Explorer, smaller: Model, leaders: dict[str, str]) -> bool:
    """Where each species equals its leader, its derivative is the leader's, and each event treats them alike."""
    model = explorer.model
    try:
        system = build_system(smaller)
        bound = {species: system.normalize.bound[leader] for species, leader in leaders.items()}
        bound |= {key: system.normalize.bound[key] for key in system.inputs}
        on_diagonal = Normalizer(
            system.normalize.canonical, bound, expansions_of(model), callable_functions(model)
        )
        before = right_hand_sides(model, leaders, on_diagonal)
        jumps = jumps_of(model, on_diagonal)
    except ModelError:
        return False
    after = dict(zip(system.states, system.flows, strict=True))
    sides = [(derivative, after[leader]) for derivative, leader in zip(before, leaders.values(), strict=True)]
    for jump in jumps:
        for species, leader in leaders.items():
            if jump.delayed and (species in jump.values) != (leader in jump.values):
                return False
            sides.append((jump.values.get(species, bound[species]), jump.values.get(leader, bound[leader])))
    identities = Identities(system.algebra, explorer.budget)
    return all(identities.is_zero(difference(*pair)) for pair in sides)
