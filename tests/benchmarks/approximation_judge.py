"""The error of an exported SBML file by libRoadRunner, in scenarios of the judge's own."""

import ast
import operator
from itertools import takewhile
from random import Random
from xml.etree import ElementTree

import libsbml
import numpy as np

from tests.outside_judges import load_runner, selection_for

FLOOR = 1e-3
_TOLERANCES = ((1e-9, 1e-12), (1e-8, 1e-9), (1e-6, 1e-7))
_OURS = "{urn:lumpwise:model:1}"
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


class Judged:
    """An SBML model whose parameters and initial values can be changed."""

    def __init__(self, sbml, observed=None):
        self._document = libsbml.readSBMLFromString(sbml)
        self.model, self._runner = self._document.getModel(), load_runner(sbml)
        self._shifted = {}
        self._root = ElementTree.fromstring(sbml)
        observed = observed or [record.get("id") for record in self._root.iter(f"{_OURS}observable")]
        self._observed = [selection_for(self.model, key) for key in observed]
        given = {each.getSymbol() for each in self.model.getListOfInitialAssignments()}
        ruled = {rule.getVariable(): rule.isAssignment() for rule in self.model.getListOfRules()}
        parameters = {each.getId(): each.getValue() for each in self.model.getListOfParameters()}
        self.parameters = {key: value for key, value in parameters.items() if key not in {*given, *ruled}}
        species = [each.getId() for each in self.model.getListOfSpecies()]
        self.states = [key for key in species if not ruled.get(key)]
        self.states += [key for key in parameters if ruled.get(key) is False]
        self.constants = [key for key in parameters if key not in ruled]

    def forms(self):
        """What the header says that each new name stands for."""
        notes = [record.get("text") for record in self._root.iter(f"{_OURS}note")]
        lines = takewhile(lambda line: line.startswith(" "), notes[notes.index("Macro-variables:") + 1 :])
        pairs = (line.removesuffix(" (conserved)").strip().split(" = ") for line in lines if " = " in line)
        return {key: ast.parse(form.replace("^", "**"), mode="eval").body for key, form in pairs}

    def start(self, factors):
        for key in self.parameters.keys() & factors.keys():
            self._runner.model[f"init({key})"] = self.parameters[key] * factors[key]
        self._shifted = {}
        self._restart()

    def __getitem__(self, key):
        return self._runner[selection_for(self.model, key)]

    def shift(self, key, amount):
        if amount:
            selection = selection_for(self.model, key)
            self._runner.model[selection] = self._shifted[selection] = self[key] + amount

    def scale(self):
        """The smallest amount that a species has now, between 1e-12 and 1."""
        amounts = np.abs(self._runner.model.getFloatingSpeciesAmounts())
        return max(1e-12, min([1.0, *amounts[amounts > 0]]))

    def curves(self, until, count, scale=None):
        """Raises RuntimeError. Where rounding stalls the solver, it is tried again with wider tolerances."""
        runner, scale = self._runner, scale or self.scale()
        runner.integrator.maximum_num_steps = 100_000
        for relative, absolute in _TOLERANCES:
            runner.integrator.relative_tolerance = relative
            runner.integrator.absolute_tolerance = absolute * scale
            try:
                return np.array(runner.simulate(0, until, count + 1, selections=self._observed))[1:].T
            except RuntimeError:
                self._restart()
        raise RuntimeError("libRoadRunner cannot solve it")

    def _restart(self):
        self._runner.resetAll()
        for selection, value in self._shifted.items():
            self._runner.model[selection] = value


def error_of(reference, reduced, until, count):
    """From where both models stand. None if the reference does not solve."""
    # All that is left of a model in moles may start at zero, which says nothing of its scale.
    scale = min(reference.scale(), reduced.scale())
    try:
        wanted = reference.curves(until, count)
    except RuntimeError:
        return None
    if not np.isfinite(wanted).all():
        return None
    try:
        found = reduced.curves(until, count, scale)
    except RuntimeError:
        return np.inf
    ranges = np.maximum(np.ptp(wanted, axis=1), np.maximum(FLOOR * np.abs(wanted).max(axis=1), 1e-300))
    return float(np.nan_to_num(np.abs(found - wanted).max(axis=1) / ranges, nan=np.inf).max())


def scenario_errors(original, reduced, until, count, vary, scenarios):
    """`original` has the same ids as `reduced`. A scenario in which it does not solve is left out."""
    random, forms = Random(0), reduced.forms()
    errors = []
    for _ in range(scenarios):
        factors = {key: 1 + random.uniform(-vary, vary) for key in original.parameters}
        original.start(factors)
        reduced.start(factors)
        moved = [
            key for key in (*reduced.states, *reduced.constants) if key in forms or key in original.states
        ]
        names = [forms.get(key, ast.Name(key)) for key in moved]
        before = [_value(form, original, forms) for form in names]
        for key, start in [(key, original[key]) for key in original.states]:
            original.shift(key, start * random.uniform(-vary, vary))
        for key, form, start in zip(moved, names, before, strict=True):
            reduced.shift(key, _value(form, original, forms) - start)
        errors.append(error_of(original, reduced, until, count))
    return [error for error in errors if error is not None]


def _value(node, original, forms):
    match node:
        case ast.Constant(value):
            return value
        case ast.Name(key):
            is_new = key in forms and original.model.getElementBySId(key) is None
            return _value(forms[key], original, forms) if is_new else original[key]
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, original, forms)
    return _OPERATORS[type(node.op)](_value(node.left, original, forms), _value(node.right, original, forms))
