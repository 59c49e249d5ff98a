"""Saying how the two sides of a failed identity differ."""

from random import Random

from flint import arb, fmpq

from lumpwise.lumping.reduced.factors import Writer
from lumpwise.proof.algebra.balls import Ball, RealPoint
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.terms import Algebra, Terms, difference
from lumpwise.proof.checker import Claim
from lumpwise.proof.identities import Identity
from lumpwise.proof.system import System
from lumpwise_dsl.diagnostics import Subject
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dynamics import net_changes, reaction_words
from lumpwise_dsl.model.inliner import held_species

_SHOWN_CHARACTERS = 120
_POINTS = 200


def difference_words(system: System, identity: Identity, claim: Claim, reduced: Model) -> tuple[str, Subject]:
    """A sentence, and the part of the reduced model that it is about."""
    algebra = system.algebra
    if identity.part != "equation":
        found, wanted = _shown(algebra, identity.reduced), _shown(algebra, identity.original)
        detail = (
            f"is {found}, but the original gives {wanted}"
            if found and wanted
            else "differs from the original's"
        )
        return f"{identity.words} {detail}", identity.subject
    excess = _shown(algebra, difference(identity.reduced, identity.original))
    message = f"{identity.words} differs from the original's" + f" by {excess}" * bool(excess)
    suspects = _suspects(system, claim, reduced)
    if len(suspects) != 1:
        has_ode = any(ode.species == identity.subject[1] for ode in reduced.odes)
        return message, ("ode", identity.subject[1]) if has_ode else identity.subject
    return f"{message}; see {reaction_words(reduced.reactions[suspects[0]])}", ("reaction", suspects[0])


def certainly_differ(algebra: Algebra, identity: Identity) -> bool:
    """Opaque calls may be equal though they are written differently, so then it takes a point where they are not."""
    residual = difference(identity.original, identity.reduced)
    atoms = [algebra.atoms[atom] for atom in algebra.atoms_in([residual])]
    if all(atom.kind != "call" for atom in atoms):
        return True
    # A changed threshold shows only between the old and the new one, so points lie near the numbers that occur too.
    landmarks = sorted(
        {abs(fmpq(c)) for atom in atoms for arg in atom.args for c in arg.values()} | {fmpq(1)}
    )
    random = Random(0)

    def drawn(_: int) -> Ball:
        if random.random() < 0.5:
            return arb(random.choice(landmarks) * (1 + fmpq(random.choice((-1, 1)), 10**15)))
        return arb(fmpq(random.randint(10**5, 10**6), 10 ** random.randint(3, 8)))

    return any(RealPoint(algebra, drawn).value(residual) != 0 for _ in range(_POINTS))


def undefined_words(algebra: Algebra, atom: int) -> str:
    shown = _shown(algebra, algebra.of_atom(atom)) or "a term"
    return (
        f"{shown} is zero or undefined"
        if algebra.atoms[atom].kind == "call"
        else f"it divides by {shown}, which is zero"
    )


def _suspects(system: System, claim: Claim, reduced: Model) -> list[int]:
    """The reactions that change just the variables whose equations fail, and of those the ones with a failing term."""
    settled = system.normalize.canonical.settled
    failing = {
        i.subject[1]: terms for i, terms in claim.open_identities if i.part == "equation" and settled(terms)
    }
    held = held_species(reduced)
    changing = [i for i, r in enumerate(reduced.reactions) if net_changes(r).keys() - held == failing.keys()]
    if len(changing) < 2:
        return changing
    atoms = set(system.algebra.atoms_in(failing.values()))
    overlap = {i: set(system.algebra.atoms_in([claim.flux(reduced.reactions[i])])) for i in changing}
    least = min(len(atoms ^ own) for own in overlap.values())
    return [index for index, own in overlap.items() if len(atoms ^ own) == least]


def _shown(algebra: Algebra, terms: Terms) -> str:
    """Empty if it is long, or holds a positive parameter, whose atom is a root."""
    atoms = [algebra.atoms[atom] for atom in algebra.atoms_in([terms])]
    if len(terms) > 12 or len(atoms) > 30 or any(atom.label in algebra.positive for atom in atoms):
        return ""
    try:
        text = str(Writer(algebra, Budget(None, words=20_000)).lowest_terms(terms))
    except OutOfBudgetError:
        return ""
    return f"`{text}`" if len(text) <= _SHOWN_CHARACTERS else ""
