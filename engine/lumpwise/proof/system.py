"""A model as `x' = f(x)` in the engine's terms. This is the problem that both search and checker read."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass

from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import (
    Algebra,
    Atom,
    Factors,
    Terms,
    accumulate,
    difference,
    to_number,
    total,
    without_zeros,
)
from lumpwise.proof.events import Jump, delayed_events, event_words, inputs_behind, jump_of
from lumpwise.proof.mass_action import network_of
from lumpwise.proof.network import Flows
from lumpwise_dsl.diagnostics import ModelError, Subject, model_error
from lumpwise_dsl.expr.graph import ONE, Expr, name
from lumpwise_dsl.model import Model, Reaction, Side
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.dynamics import compartments_of, mass_action_flux
from lumpwise_dsl.model.inliner import callable_functions, formulas, initial_values

PROVED_PARTS = ODE_PARTS | {"events"}


@dataclass(frozen=True)
class System:
    """`flows` are the states' derivatives between events, and `jumps` the events.

    `derivatives` adds to the flows each event's change, times an unknown function of its timing. A space is invariant
    under their Jacobian exactly when it holds what the flows and the events that matter to it need, so the search
    need not know of events. `changes` has each event's share, by state. `inputs` are the other names that
    events assign.

    `divisors` and `calls` are those of the model as written: see `Normalizer`.
    """

    model: Model
    states: tuple[str, ...]
    inputs: tuple[str, ...]
    flows: Flows
    jumps: Sequence[Jump]
    changes: Sequence[Mapping[int, Terms]]
    derivatives: Sequence[Terms]
    normalize: Normalizer
    divisors: frozenset[int]
    calls: frozenset[int]

    @property
    def algebra(self) -> Algebra:
        return self.normalize.algebra

    @property
    def symbolic_counts(self) -> set[Expr]:
        """The stoichiometries that are no numbers."""
        reactions = map(self.model.reactions.__getitem__, self.flows.network.others)
        return {n for r in reactions for _, n in r.reactants + r.products if n.kind != "number"}


def build_system(model: Model, positive: Iterable[str] = ()) -> System:
    """Only a claim takes parameters to be `positive`: the search knows nothing of it."""
    require_handled(model, PROVED_PARTS, "a reduction", "unsupported-construct")
    states = states_of(model)
    inputs = tuple(sorted(model.assigned_names().difference(states)))
    algebra = Algebra(states, positive)
    canonical, expansions, functions = Canonical(algebra), expansions_of(model), callable_functions(model)
    bound = {state: {monomial: 1} for monomial, state in enumerate(states, algebra.of_state(0))}
    if inputs:
        # An input may depend on itself, and an atom only on earlier ones. So plain atoms stand in for them first.
        labels = {algebra.new_atom(Atom("input", key, (), False)): key for key in inputs}
        plain = Normalizer(
            canonical,
            bound | {key: algebra.of_atom(atom) for atom, key in labels.items()},
            expansions,
            functions,
        )
        for key, parts in inputs_behind(jumps_of(model, plain), labels, plain).items():
            bound[key] = _unknown(algebra, key, parts)
    normalize = Normalizer(canonical, bound, expansions, functions)
    flows, jumps = right_hand_sides(model, states, normalize), jumps_of(model, normalize)
    changes = [_change(jump, states, algebra) for jump in jumps]
    derivatives = Flows(algebra, flows.network, list(flows.rest)) if changes else flows
    for change in changes:
        for state, terms in change.items():
            derivatives.rest[state] = total([derivatives.rest[state], terms])
    risks = frozenset(normalize.divisors), frozenset(normalize.calls)
    return System(model, states, inputs, flows, jumps, changes, derivatives, normalize, *risks)


def jumps_of(model: Model, normalize: Normalizer) -> list[Jump]:
    jumps = []
    for index, (event, delayed) in enumerate(zip(model.events, delayed_events(model), strict=True)):
        try:
            jumps.append(jump_of(event, delayed, normalize))
        except (ZeroDivisionError, ModelError) as error:
            raise _placed(error, ("event", index), event_words(model.events, index)) from None
    return jumps


def _change(jump: Jump, states: Sequence[str], algebra: Algebra) -> dict[int, Terms]:
    """`R(x) - x`. For a delayed event the two belong to different states, so each has a factor of its own."""
    then = _unknown(algebra, "", jump.timing.values())
    now = _unknown(algebra, "", jump.timing.values()) if jump.delayed else then
    return {
        index: difference(
            algebra.times_constant(jump.values[state], then),
            algebra.times_constant(algebra.of_atom(index), now),
        )
        for index, state in enumerate(states)
        if state in jump.values
    }


def _unknown(algebra: Algebra, label: str, args: Iterable[Terms]) -> Terms:
    return algebra.of_atom(algebra.new_atom(Atom("input", label, tuple(args), False)))


def states_of(model: Model) -> tuple[str, ...]:
    """The columns of a lumping. A fixed species counts as a parameter, unless it is observed or has an ODE."""
    if model.parameter_mode == "states":
        defined = formulas(model)
        return (
            *(s.name for s in model.species),
            *(p.name for p in model.parameters if p.name not in defined),
        )
    varying = {ode.species for ode in model.odes}
    if any(species.fixed for species in model.species):
        varying |= reachable_names(model, [observable.value for observable in model.observables])
    return tuple(s.name for s in model.species if not s.fixed or s.name in varying)


def right_hand_sides(model: Model, states: Collection[str], normalize: Normalizer) -> Flows:
    """The derivative of each of `states`, with names meaning what `normalize` says."""
    algebra, homes = normalize.algebra, compartments_of(model)
    fixed = {species.name for species in model.species if species.fixed}
    special, bound = fixed.union(homes, [ode.species for ode in model.odes]), normalize.bound
    values = {
        state: algebra.single(value)
        for state in states
        if state not in special and (value := bound.get(state))
    }
    network = network_of(model.reactions, normalize, states, values)
    amounts = _Amounts(normalize, homes, set(states) - fixed)
    for index in network.others:
        try:
            amounts.add(model.reactions[index])
        except (ZeroDivisionError, ModelError) as error:
            raise _placed(
                error, ("reaction", index), _reaction_words(model.reactions[index], index)
            ) from None
    result = {state: without_zeros(amount) for state, amount in amounts.amounts.items()}
    for state, home in homes.items():
        if result.get(state):
            inverse = placed_terms(normalize, ONE / name(home), ("name", home), f"the size of `{home}`")
            result[state] = algebra.times_constant(result[state], inverse)
    for ode in model.odes:
        words = f"the ODE of `{ode.species}`"
        result[ode.species] = placed_terms(normalize, ode.derivative, ("ode", ode.species), words)
    nothing: Terms = {}
    return Flows(algebra, network, [result.get(state, nothing) for state in states])


def require_states(model: Model) -> None:
    if all(species.fixed for species in model.species) and not model.odes:
        raise model_error(
            "no-states", "the model has no states: no species changes, so there is nothing to reduce"
        )


def expansions_of(model: Model) -> dict[str, Expr]:
    """The names that stand for something else, in the model's parameter mode."""
    expansions = formulas(model)
    if model.parameter_mode == "values":
        assigned = model.assigned_names()
        values = {p.name: p.value for p in model.parameters if p.value is not None}
        if fixed := [species.name for species in model.species if species.fixed]:
            initial = initial_values(model)
            # In an initial value, an assigned parameter stands for the value that it starts with.
            values |= {
                s: initial[s]
                for s in fixed
                if not assigned or assigned.isdisjoint(reachable_names(model, [initial[s]]))
            }
        expansions |= {key: value for key, value in values.items() if key not in assigned}
    return expansions


class _Amounts:
    """Adds up the amount of each changing species that the reactions outside the `Network` make per time."""

    def __init__(self, normalize: Normalizer, homes: Mapping[str, str], changing: Container[str]) -> None:
        self.normalize, self.homes, self._changing = normalize, homes, changing
        self.amounts: defaultdict[str, Terms] = defaultdict(dict)
        self._plain: dict[str, Factors | None] = {}

    def add(self, reaction: Reaction) -> None:
        rate, reactants, products = reaction.rate, reaction.reactants, reaction.products
        if not reaction.mass_action:
            self._flow(self.normalize(rate), reactants, products)
            return
        self._flow(self._mass_action(rate, reactants), reactants, products)
        if reaction.backward is not None:
            self._flow(self._mass_action(reaction.backward, products), products, reactants)

    def _flow(self, flux: Terms, reactants: Side, products: Side) -> None:
        amounts = self.amounts
        for _, count in () if flux else reactants + products:
            self.normalize(count)  # Even with no flux, a stoichiometry must not divide by zero.
        for side, sign in ((reactants, -1), (products, 1)) if flux else ():
            for species, count in side:
                if species not in self._changing:
                    continue
                if count.kind == "number":
                    accumulate(
                        amounts[species], flux, sign if count is ONE else sign * to_number(count.value)
                    )
                else:
                    accumulate(
                        amounts[species],
                        self.normalize.algebra.times_constant(flux, self.normalize(count)),
                        sign,
                    )

    def _mass_action(self, constant: Expr, reactants: Side) -> Terms:
        """The same as the last line, without building an expression for each of many reactions."""
        algebra, terms, plain = self.normalize.algebra, self.normalize(constant), self._plain
        if len(terms) == 1:
            ((monomial, scale),) = terms.items()
            factors = algebra.monomials[monomial]
            for species, order in reactants:
                more = plain.get(species) or self._plain_factors(species)
                if more is None:
                    break
                if order is ONE:
                    factors += more
                elif order.value in (2, 3):
                    factors += more * int(order.value)
                else:
                    break
            else:
                return {algebra.monomial(factors): scale}
        return self.normalize(mass_action_flux(constant, reactants, self.homes))

    def _plain_factors(self, species: str) -> Factors | None:
        if species not in self._plain:
            terms = self.normalize.bound.get(species) or self.normalize(name(species))
            scale, factors = self.normalize.algebra.single(terms) if terms else (0, ())
            self._plain[species] = factors if scale == 1 and species not in self.homes else None
        return self._plain[species]


def placed_terms(normalize: Normalizer, expr: Expr, subject: Subject, words: str) -> Terms:
    """Raises ModelError about `subject`, which `words` name."""
    try:
        return normalize(expr)
    except (ZeroDivisionError, ModelError) as error:
        raise _placed(error, subject, words) from None


def _placed(error: Exception, subject: Subject, words: str) -> ModelError:
    if isinstance(error, ModelError):
        first = error.diagnostics[0]
        return model_error(first.code, f"in {words}, {first.message}", first.hint, subject)
    hint = "A denominator is zero whatever the species are. Check it, and the values that it is made of."
    return model_error("zero-denominator", f"division by zero in {words}", hint, subject)


def _reaction_words(reaction: Reaction, index: int) -> str:
    return f"reaction `{reaction.name}`" if reaction.name else f"reaction {index + 1}"
