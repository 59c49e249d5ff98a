"""A large network's derivatives are mostly wanted as text, which costs a fraction of what their nodes do."""

from collections.abc import Container
from functools import cached_property

from lumpwise_dsl.expr.graph import Expr, is_number
from lumpwise_dsl.expr.printer import Printer, format_name, without_first_sign
from lumpwise_dsl.memo import Memo
from lumpwise_dsl.model import Model, Side
from lumpwise_dsl.model.dynamics import derivative_terms, derivatives, mass_action_flux


class Derivatives:
    """Those of a model, made when one is first asked for."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def __reduce__(self) -> tuple[type["Derivatives"], tuple[Model]]:
        return Derivatives, (self._model,)

    @cached_property
    def by_species(self) -> dict[str, Expr]:
        return derivatives(self._model)


def derivative_texts(model: Model, declared: Container[str] = ()) -> dict[str, str]:
    """What `format_expression` gives for each of the `derivatives`."""
    printer, names = Printer(declared), Memo[str, str](lambda species: "*" + format_name(species))
    # A term that stands alone may need no brackets.
    terms: dict[str, Expr] = {}

    def of_term(term: Expr) -> str:
        text = "" if is_number(term, 0) else printer.signed(term)
        terms[text] = term
        return text

    def of_constant(constant: Expr) -> str:
        """Nothing, unless a product starts with just that text."""
        words = list(map(printer.word, constant.args if constant.kind == "product" else [constant]))
        return "" if "" in words or is_number(constant, 0) or is_number(constant, 1) else "*".join(words)

    constants = Memo(of_constant)

    def of_plain(rate: Expr, reactants: Side) -> tuple[str, str]:
        if text := constants[rate]:
            for species, _ in reactants:
                text += names[species]
        elif is_number(rate, 1) and reactants:
            text = "".join([names[species] for species, _ in reactants])[1:]
        else:
            flux = mass_action_flux(rate, reactants, {})
            return of_term(-flux), of_term(flux)
        return " - " + text, " + " + text

    sums = {key: "".join(parts) for key, parts in derivative_terms(model, of_plain, of_term).items()}
    texts = {
        key: "0" if not text else printer.text(terms[text]) if text in terms else without_first_sign(text)
        for key, text in sums.items()
    }
    return texts | {ode.species: printer.text(ode.derivative) for ode in model.odes}
