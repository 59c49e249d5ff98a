"""Each reduction of a generated model, judged by `verify` and by running its exports in other tools."""

import io
import re
import runpy
import shutil
import subprocess
import traceback
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import libsbml
import numpy as np

import lumpwise
from lumpwise.output.divisors import excluded_divisors
from lumpwise.output.export import render
from lumpwise.rescaling.draft import names_in_equations
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import names_in, number
from lumpwise_dsl.files import read_text
from lumpwise_dsl.model.dependencies import Dependencies, start_values
from lumpwise_dsl.model.inliner import Inliner, formulas
from tests.corpus_run import Finding
from tests.dsl.formats.sbml.documents import from_antimony
from tests.outside_judges import load_runner, run, selection_for
from tests.properties.generator import generate

PROVED = "Reductions that are proved"
VERIFIED = "Exports that verify"
FOLLOWS = "Exports that follow the original"
# No recorded time is one at which a generated event takes effect.
_UNTIL, _STEPS = 0.97, 4
_TIMES = np.linspace(0, _UNTIL, _STEPS + 1)
# More are needed only where a rate flips back and forth at a threshold, and then no solver is to be trusted.
_SOLVER_STEPS = 2_000
# The parameter mode, whether to eliminate conserved totals, and whether to ask for fewer parameters.
_SETTINGS = list(product(("symbolic", "values", "states"), (False, True), [False]))
_SETTINGS += [("symbolic", False, True), ("symbolic", True, True)]
# Starting Octave takes longer than all the rest, so it gets one model in so many.
_OCTAVE_EVERY = 20


def findings_of(seed):
    try:
        return list(check(seed))
    except Exception:
        return [
            Finding("Models that end without an exception", f"seed {seed}", False, traceback.format_exc())
        ]


def check(seed):
    """Every setting goes through `.lump` and SBML, and one of them through the other formats too."""
    model, random = lumpwise.parse(generate(seed)), Random(seed)
    original, thorough, seen = _Simulation(render(model, "sbml")), random.choice(_SETTINGS), set()
    reference = original.stable({})
    for mode, eliminate, fewer in _SETTINGS:
        item = f"seed {seed}, {mode}" + ", eliminated" * eliminate + ", fewer parameters" * fewer
        try:
            reduction = lumpwise.reduce(
                model, parameters=mode, eliminate_conserved=eliminate, fewer_parameters=fewer
            )
        except lumpwise.ModelError as error:
            is_fair = error.diagnostics[0].code == "zero-denominator"
            yield Finding(PROVED, item, None if is_fair else False, error.diagnostics[0].message)
            continue
        yield Finding(PROVED, item, reduction.verification.status == "proved")
        if (mode, reduction.model) in seen and (mode, eliminate, fewer) != thorough:
            continue
        seen.add((mode, reduction.model))
        texts = {key: render(reduction, key) for key in ("lump", "sbml")}
        for key, text in texts.items():
            judgement = lumpwise.verify(model, read_text(text, key).require_model())
            yield Finding(VERIFIED, f"{item}, {key}", bool(judgement), judgement.message)
        exported = _Simulation(texts["sbml"])
        yield _compared(f"{item}, sbml", reference, exported.values, {})
        changes = _changes(reduction, random)
        if changes and (followed := _with_new_parameters(reduction, changes)):
            yield _compared(
                f"{item}, sbml with {changes}", original.stable(changes), exported.values, followed
            )
        if (mode, eliminate, fewer) == thorough:
            for key, values in _OTHER_FORMATS.items():
                if _can_run(key, reduction, seed):
                    yield _compared(f"{item}, {key}", reference, values, render(reduction, key))


def _changes(reduction, random):
    """A new value for one parameter or fixed species that the reduced model still lets its user set."""
    original, reduced = reduction.original, reduction.model
    if reduction.parameter_mode == "values":
        return {}
    free = [p.name for p in original.parameters if p.name not in formulas(original)]
    free += [s.name for s in original.species if s.fixed and s.initial.kind == "number"]
    if reduction.parameter_mode == "states":
        free = [v.name for v in reduction.all_variables if v.is_species and v.name in free]
    settable = {item.name for item in (*reduced.parameters, *reduced.species)}
    if reduction.rescaling:
        # A new parameter is set on its own. What it is made of may live on, but only in initial values.
        origins = Dependencies(start_values(original)).reached(reduction.rescaling.parameters.values())
        settable -= {each.text for each in origins} - names_in_equations(reduced)
        settable.difference_update(names_in(*reduction.rescaling.parameters.values()))
    free = [key for key in free if key in settable]
    changes = {random.choice(free): random.choice((0.25, 0.5, 1.0, 1.75))} if free else {}
    return {} if _is_excluded(reduction, changes) else changes


def _is_excluded(reduction, changes):
    """Whether the header of the export rules these values out."""
    inline = _inliner(reduction.model, changes)
    try:
        return any(exact_value(inline(divisor)) == 0 for divisor in excluded_divisors(reduction))
    except ZeroDivisionError:
        return True


def _with_new_parameters(reduction, changes):
    """A new parameter is a plain number, which a user computes again. None where that is irrational."""
    before, after = _inliner(reduction.original, {}), _inliner(reduction.original, changes)
    new = reduction.rescaling.parameters if reduction.rescaling else {}
    values = {key: exact_value(after(f)) for key, f in new.items() if after(f) is not before(f)}
    return None if None in values.values() else changes | {key: float(v) for key, v in values.items()}


def _inliner(model, changes):
    return Inliner(start_values(model) | {key: number(Fraction(value)) for key, value in changes.items()}, {})


def _compared(item, reference, values, argument):
    if reference is None:
        return Finding(FOLLOWS, item, None, "libRoadRunner gives no stable trajectory of the original")
    try:
        found = values(argument)
    except RuntimeError as error:
        return Finding(FOLLOWS, item, False, f"it does not run: {str(error)[:200]}")
    return Finding(
        FOLLOWS, item, _close(found, reference, 1e-5), f"{found[-1]} for {reference[-1]} at the end"
    )


def _close(found, reference, tolerance):
    return bool(np.all(np.abs(found - reference) <= tolerance * (1 + np.abs(reference).max(axis=0))))


class _Simulation:
    """An SBML document in libRoadRunner. `observed` are its observables' ids, by default those in our annotation."""

    def __init__(self, sbml, observed=None):
        self._sbml, self._runners = sbml, {}
        document = libsbml.readSBMLFromString(sbml)
        self._selections = [
            selection_for(document.getModel(), key) for key in observed or _observed_ids(sbml)
        ]

    def values(self, changes, relative=1e-10):
        key = tuple(changes.items())
        if key not in self._runners:
            self._runners[key] = load_runner(_edited(self._sbml, changes) if changes else self._sbml)
        return run(
            self._runners[key],
            self._selections,
            _TIMES,
            relative=relative,
            absolute=relative / 100,
            steps=_SOLVER_STEPS,
        )

    def stable(self, changes):
        """None where the original itself fails, or two tolerances disagree."""
        try:
            tight, loose = self.values(changes), self.values(changes, 1e-8)
        except RuntimeError:
            return None
        return tight if np.isfinite(tight).all() and _close(loose, tight, 1e-6) else None


def _edited(sbml, changes):
    """With new values, as a user of another tool would set them."""
    document = libsbml.readSBMLFromString(sbml)
    model = document.getModel()
    for key, value in changes.items():
        model.removeInitialAssignment(key)
        if species := model.getSpecies(key):
            is_amount = species.getHasOnlySubstanceUnits()
            (species.setInitialAmount if is_amount else species.setInitialConcentration)(value)
        else:
            model.getParameter(key).setValue(value)
    return libsbml.writeSBMLToString(document)


def _observed_ids(text):
    return re.findall(r'observable id="(\w+)"', text)


def _can_run(key, reduction, seed):
    if key in ("python", "matlab") and not reduction.model.species:
        return False
    if key == "erode":
        try:
            exported = read_text(render(reduction, key), key).require_model()
        except lumpwise.ModelError as error:
            assert error.diagnostics[0].code == "cannot-export", error
            return False
        return len(exported.observables) == len(reduction.model.observables) and not exported.caveats
    return key != "matlab" or (seed % _OCTAVE_EVERY == 0 and bool(shutil.which("octave-cli")))


def _in_antimony(text):
    return _Simulation(from_antimony(text), _observed_ids(text)).values({})


def _in_erode(text):
    """ERODE itself is not to be had here, so the file is read back."""
    return _Simulation(render(read_text(text, "erode").require_model(), "sbml")).values({})


def _in_python(text):
    with TemporaryDirectory() as folder:
        path = Path(folder, "exported.py")
        path.write_text(text, encoding="utf-8")
        script = runpy.run_path(str(path))
    _, values = script["simulate"](_UNTIL, _STEPS)
    return np.transpose([values[label] for label in script["OBSERVABLES"]])


def _in_octave(text):
    with TemporaryDirectory() as folder:
        Path(folder, "exported.m").write_text(text, encoding="utf-8")
        times = f"linspace(0, {_UNTIL}, {_STEPS + 1})"
        command = f"[~, ~, observed] = exported({times}); dlmwrite(stdout, observed, 'precision', 12)"
        arguments = ["octave-cli", "--norc", "--quiet", "--no-history", "--eval", command]
        done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, timeout=300, check=False)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return np.loadtxt(io.StringIO(done.stdout), delimiter=",", ndmin=2)


_OTHER_FORMATS = {"antimony": _in_antimony, "erode": _in_erode, "python": _in_python, "matlab": _in_octave}
