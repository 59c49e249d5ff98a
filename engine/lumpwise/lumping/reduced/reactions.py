"""The reduced model's reactions: each original one, seen through the macro-variables."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property

from lumpwise.lumping.reduced.basis import Basis
from lumpwise.lumping.reduced.integer_reactions import IntegerMapper
from lumpwise.lumping.reduced.section import Section
from lumpwise.lumping.reduced.tidy import Shortener, numeric_value, tidy_product, tidy_sum
from lumpwise.proof.system import System
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name, negate, number, power, reciprocal
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.memo import Memo, Numbering, gathered
from lumpwise_dsl.model import Reaction, Side
from lumpwise_dsl.model.dynamics import compartments_of, mass_action_flux, side_compartment
from lumpwise_dsl.model.table import picked

Counts = dict[str, Expr]

# Up to so many, it is quicker to look for a species in each form than to list the forms of every species.
_FEW_FORMS = 20


class ReactionMapper:
    """`homes` are the macro-variables' compartments. `buffers` are the fixed species that stay as they are."""

    def __init__(
        self,
        system: System,
        basis: Basis,
        section: Section,
        homes: Mapping[str, str],
        buffers: frozenset[str],
    ) -> None:
        self._system, self._section, self._buffers, model = system, section, buffers, system.model
        self._network, self._old_homes = basis.network, compartments_of(model)
        self._homes = {**{s: home for s, home in self._old_homes.items() if s in buffers}, **homes}
        self._unchanged = basis.untouched | buffers
        self._variables = basis.forms.keys() | buffers
        self._fixed = {species.name for species in model.species if species.fixed}
        self._forms = {key: form for key, form in basis.forms.items() if key not in basis.untouched}
        self._columns = Memo(self._column)
        self._vanishing = {s.name for s in model.species} - self._fixed - basis.section.keys()
        self._images: dict[Side, Counts] = {}
        # Many reactions share a few coefficients, which may be large.
        self._shortest = Shortener().shortest
        products = Memo[tuple[Expr, ...], Expr](tidy_product)
        self._times: Callable[[list[Expr]], Expr] = lambda factors: products[tuple(factors)]
        self._plus, self._value, self._divisors_in = cache(_plus), cache(numeric_value), Memo(_divisors)
        special = buffers | self._homes.keys() | self._old_homes.keys()
        self._integers = IntegerMapper(section, self._columns, self._variables, basis.untouched, special)

    def reactions(self) -> list[Reaction]:
        """Raises SingularError."""
        result: list[Reaction] = []
        # By their sides and kind: the place in the result, and the reactions to add up there.
        alike: dict[tuple[int, int, bool], tuple[int, list[Reaction]]] = {}
        numbers = Numbering[frozenset[tuple[str, Expr]]]()
        unordered = Memo[Side, int](lambda side: numbers[frozenset(side)])
        is_same = Memo[Expr | None, bool](lambda rate: rate is None or self._section(rate) is rate)
        remaining, standing = self._remaining(), self._standing()
        for index, reaction in zip(remaining, picked(self._system.model.reactions, remaining), strict=True):
            if index in standing and is_same[reaction.rate] and is_same[reaction.backward]:
                result.append(reaction)
                continue
            if self._is_untouched(reaction.reactants + reaction.products):
                if not self._changes_something(reaction):
                    continue
                if (kept := self._kept(reaction)) is not None:
                    result.append(kept)
                    continue
            for mapped in self._mapped(reaction):
                key = unordered[mapped.reactants], unordered[mapped.products], mapped.mass_action
                if key in alike:
                    alike[key][1].append(mapped)
                else:
                    alike[key] = len(result), [mapped]
                    result.append(mapped)
        sums = Memo[tuple[Expr, ...], Expr](lambda rates: self._shortest(tidy_sum(rates)))
        for place, group in alike.values():
            if len(group) > 1:
                result[place] = _merged(group, sums)
        return _paired(
            [reaction for reaction in result if reaction.rate is not ZERO or reaction.backward is not None]
        )

    def _remaining(self) -> list[int]:
        """The indices of all but those that plainly vanish, which in a large network are nearly all."""
        system, network = self._system, self._network
        reactions, is_regular = system.model.reactions, Memo(self._section.is_regular)

        def stays(index: int) -> bool:
            reactants, _, rate, mass_action, backward, _, _, _ = reaction = reactions[index]
            for species, count in reactants if mass_action and backward is None else ():
                if species in self._vanishing and count.value:
                    is_new = rate.args and rate not in is_regular
                    return not ((is_new and self._is_unseen(reaction)) or is_regular[rate])
            return True

        # A constant can be singular only by a divisor or a call that varies.
        if not all(system.algebra.atoms[atom].constant for atom in system.divisors | system.calls):
            return list(filter(stays, range(len(reactions))))
        present = [index for index, state in enumerate(system.states) if state not in self._vanishing]
        there = gathered(network.source, network.reactions_from(present))
        return sorted({*there, *filter(stays, network.others)})

    def _standing(self) -> set[int]:
        """The indices of the network's reactions that change only untouched species."""
        network = self._network
        sides = network.sides_among(
            i for i, state in enumerate(self._system.states) if state in self._unchanged
        )
        ends = zip(network.source, network.left, network.right, strict=True)
        return {index for index, left, right in ends if sides[left] and sides[right] and left != right}

    def _is_unseen(self, reaction: Reaction) -> bool:
        """Whether no macro-variable has any of its species, so that its rate need not be looked at."""
        return not any(self._columns[species] for species, _ in reaction.reactants + reaction.products)

    def _column(self, species: str) -> list[tuple[str, Expr]]:
        """The macro-variables that the species is in, with its coefficients."""
        own = [(species, ONE)] if species in self._unchanged else []
        if species in self._fixed:
            return own
        if len(self._forms) <= _FEW_FORMS:
            return own + [(key, form[species]) for key, form in self._forms.items() if species in form]
        return own + self._all_columns.get(species, [])

    @cached_property
    def _all_columns(self) -> dict[str, list[tuple[str, Expr]]]:
        columns: dict[str, list[tuple[str, Expr]]] = {}
        for variable, form in self._forms.items():
            for species, coefficient in form.items():
                columns.setdefault(species, []).append((variable, coefficient))
        return columns

    def _vanishes(self, reaction: Reaction) -> bool:
        """Whether the forward flux is zero with the states outside the section at zero."""
        if reaction.mass_action:
            for species, count in reaction.reactants:
                if species in self._vanishing and count.value:
                    # In `A -> @ k/A` the constant has a pole there, and the flux is not zero.
                    return self._section.is_regular(reaction.rate)
        return False

    def _is_untouched(self, side: Side) -> bool:
        for species, count in side:
            if species not in self._unchanged or (
                count.kind != "number" and self._section(count) is not count
            ):
                return False
        return True

    def _kept(self, reaction: Reaction) -> Reaction | None:
        """A reaction among untouched species, whose rate may mention others. None if it must be split."""
        rate = self._section(reaction.rate)
        backward = None if reaction.backward is None else self._section(reaction.backward)
        if rate is reaction.rate and backward is reaction.backward:
            return reaction
        return None if backward is not None else reaction._replace(rate=self._shortest(rate))

    def _changes_something(self, reaction: Reaction) -> bool:
        changed = set(reaction.reactants).symmetric_difference(reaction.products)
        return not self._buffers.issuperset(dict(changed))

    def _mapped(self, reaction: Reaction) -> Iterator[Reaction]:
        directions = [reaction]
        if reaction.backward is not None:
            forward = reaction._replace(backward=None)
            backward = forward._replace(
                reactants=reaction.products, products=reaction.reactants, rate=reaction.backward
            )
            directions = [forward, backward]
        for direction in directions:
            if direction is not reaction and self._vanishes(direction):
                continue
            if direction.mass_action and (plain := self._integers.mapped(direction)) is not None:
                yield from plain
                continue
            left, right = self._image(direction.reactants), self._image(direction.products)
            change = self._difference(right, left)
            if not change.keys() <= self._buffers:
                mapped = self._mass_action(direction, change) if direction.mass_action else None
                yield mapped or self._whole_flux(direction, left, right, change)

    def _image(self, side: Side) -> Counts:
        """What a side amounts to in macro-variables, each in its own compartment."""
        if side not in self._images:
            parts: dict[str, list[Expr]] = {}
            for species, count in side:
                for variable, coefficient in self._columns[species]:
                    volumes = _volume_ratio(self._homes.get(variable), self._old_homes.get(species))
                    parts.setdefault(variable, []).append(
                        self._times([coefficient, self._section(count), volumes])
                    )
            self._images[side] = {variable: tidy_sum(terms) for variable, terms in parts.items()}
        return self._images[side]

    def _difference(self, right: Counts, left: Counts) -> Counts:
        change = {variable: negate(count) for variable, count in left.items()}
        for variable, count in right.items():
            change[variable] = self._plus(count, change[variable]) if variable in change else count
        return {variable: count for variable, count in change.items() if not self._section.is_zero(count)}

    def _mass_action(self, reaction: Reaction, change: Counts) -> Reaction | None:
        """None unless the flux is still a constant times the macro-variables that it uses up."""
        factors = [self._section(reaction.rate)]
        reactants: Counts = {}
        for species, order in reaction.reactants:
            value = self._section(name(species))
            variables = [
                part for part in (value, *value.args) if part.kind == "name" and part.text in self._variables
            ]
            if order.kind != "number" or value.kind == "sum" or len(variables) > 1:
                return None
            if variables:
                reactants[variables[0].text] = self._plus(reactants.get(variables[0].text, ZERO), order)
                value = self._times([value, reciprocal(variables[0])])
            if value is not ONE and order.value.denominator != 1:
                return None
            factors.append(power(value, order))
        side = tuple(reactants.items())
        if len({self._homes[variable] for variable in reactants if variable in self._homes}) > 1:
            return None
        old_home = side_compartment(reaction.reactants, self._old_homes)
        factors.append(_volume_ratio(old_home, side_compartment(side, self._homes)))
        for scale in self._scales(change, reactants):
            products = dict(reactants)
            for variable, count in change.items():
                products[variable] = self._plus(
                    products.get(variable, ZERO), self._times([count, reciprocal(scale)])
                )
            if all(
                _is_count(count, symbolic=variable not in reactants) for variable, count in products.items()
            ):
                rate = self._times([scale, *factors])
                return reaction._replace(reactants=side, products=_side(products), rate=rate)
        return None

    def _whole_flux(self, reaction: Reaction, left: Counts, right: Counts, change: Counts) -> Reaction:
        rate = reaction.rate
        if reaction.mass_action:
            rate = mass_action_flux(rate, reaction.reactants, self._old_homes)
        flux = self._section(rate)
        scale = next(self._scales(change, {}))
        if scale is not ONE or not all(
            _is_count(count, symbolic=True) for count in [*left.values(), *right.values()]
        ):
            change = {variable: self._times([count, reciprocal(scale)]) for variable, count in change.items()}
            left = {variable: negate(count) for variable, count in change.items() if count.kind == "negative"}
            right = {variable: count for variable, count in change.items() if count.kind != "negative"}
            flux = self._times([flux, scale])
        reversible = reaction.reversible and not reaction.mass_action
        flux = flux if flux is rate else self._shortest(flux)
        return Reaction(
            _side(left), _side(right), flux, False, None, reversible, reaction.name, reaction.note
        )

    def _scales(self, change: Counts, reactants: Counts) -> Iterator[Expr]:
        """Factors to move from the stoichiometry into the rate, best first."""
        variable = next(
            (v for v in change if v in reactants and change[v].kind == "negative"), next(iter(change))
        )
        first = change[variable].args[0] if change[variable].kind == "negative" else change[variable]
        common = self._times([first, reciprocal(reactants.get(variable, ONE))])
        value = self._value(first)
        if value is None or value.denominator != 1:
            ratios = [self._value(self._times([count, reciprocal(common)])) for count in change.values()]
            if all(ratio is not None and (value is None or ratio.denominator == 1) for ratio in ratios):
                yield common
        yield ONE
        # A new divisor could be zero, at these values or at those that the user tries next.
        counts = list(change.values())
        if self._divisors([self._times([count, reciprocal(common)]) for count in counts]) <= self._divisors(
            counts
        ):
            yield common

    def _divisors(self, counts: list[Expr]) -> set[Expr]:
        return set[Expr]().union(*map(self._divisors_in.__getitem__, counts))


def _divisors(count: Expr) -> set[Expr]:
    below = [node.args[0] for node in walk([count]) if node.kind == "reciprocal"]
    return {node for node in walk(below) if node.kind in ("name", "sum", "call")}


def _volume_ratio(above: str | None, below: str | None) -> Expr:
    if above == below:
        return ONE
    return (ONE if above is None else name(above)) / (ONE if below is None else name(below))


def _plus(left: Expr, right: Expr) -> Expr:
    first, second = numeric_value(left), numeric_value(right)
    return tidy_sum([left, right]) if first is None or second is None else number(first + second)


def _is_count(count: Expr, symbolic: bool) -> bool:
    return count.kind != "negative" and (symbolic or numeric_value(count) is not None)


def _side(counts: Counts) -> Side:
    return tuple((variable, count) for variable, count in counts.items() if count is not ZERO)


def _merged(group: list[Reaction], sums: Mapping[tuple[Expr, ...], Expr]) -> Reaction:
    rate = sums[tuple([reaction.rate for reaction in group])]
    return group[0]._replace(rate=rate, reversible=any(r.reversible for r in group), name="", note="")


def _paired(reactions: list[Reaction]) -> list[Reaction]:
    """Join again the two directions of what was written as reversible mass action."""
    result: list[Reaction] = []
    waiting: dict[tuple[frozenset[tuple[str, Expr]], frozenset[tuple[str, Expr]]], int] = {}
    for reaction in reactions:
        if not (reaction.mass_action and reaction.reversible and reaction.backward is None):
            result.append(reaction)
            continue
        sides = frozenset(reaction.reactants), frozenset(reaction.products)
        if (place := waiting.pop(sides[::-1], None)) is not None:
            result[place] = result[place]._replace(backward=reaction.rate, reversible=True)
        else:
            waiting[sides] = len(result)
            result.append(reaction._replace(reversible=False))
    labels = [reaction.name for reaction in result if reaction.name]
    if len(set(labels)) < len(labels):
        first = {reaction.name: place for place, reaction in reversed(list(enumerate(result)))}
        result = [r if first[r.name] == place else r._replace(name="") for place, r in enumerate(result)]
    return result
