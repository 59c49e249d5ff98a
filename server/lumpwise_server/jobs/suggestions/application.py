"""What applying a suggestion writes: edits, or the text of a new file. This runs in a worker."""

import pickle
from dataclasses import replace

from lumpwise.lumping.cache import Cache
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.settings import Settings as EngineSettings
from lumpwise.output.export import render
from lumpwise.output.suggestions import applied_model
from lumpwise.proof.system import require_states
from lumpwise.suggestions import Suggestion, Suggestions
from lumpwise.suggestions.conserved import conservation_laws
from lumpwise.suggestions.explorer import Explorer
from lumpwise_dsl.diagnostics import Edit
from lumpwise_dsl.files import read_text
from lumpwise_dsl.lump.semantics.analysis import analyze
from lumpwise_server.jobs.conversion import Snapshot
from lumpwise_server.jobs.suggestions.edits import NEVER_IN_PLACE, checked_edits
from lumpwise_server.settings import Settings


def prepare_suggestion(
    packed: bytes, index: int, snapshot: Snapshot, may_edit: bool
) -> tuple[Edit, ...] | str:
    """`snapshot` may differ from the text that was searched in its comments and spacing."""
    found: Suggestions = pickle.loads(packed)
    suggestion = found.suggestions[index]
    may_edit = may_edit and snapshot.format_key == "lump" and suggestion.kind not in NEVER_IN_PLACE
    edits = checked_edits(analyze(snapshot.text), suggestion.model) if may_edit else ()
    return edits or _file(suggestion, found, snapshot)


def prepare_elimination(snapshot: Snapshot, settings: Settings, original: bool) -> str | None:
    """The smallest model without conservation laws, with no search for anything else. None if it has no law."""
    model = read_text(snapshot.text, snapshot.format_key, settings.read_options).require_model(snapshot.name)
    mode = settings.parameter_mode_of(model)
    # Parameters as states would all be conserved.
    model = replace(model, parameter_mode="symbolic" if mode == "states" else mode)
    require_states(model)
    cache, chosen = Cache(), EngineSettings(budget=None)
    base = reduce_model(model, chosen, cache) if model.observables and not original else None
    explorer = Explorer(model, base, chosen.seed, cache)
    best = min(conservation_laws(explorer), key=lambda each: each.dimension, default=None)
    if best is None:
        return None
    return _file(best, Suggestions(explorer.size, explorer.dimension, (best,), True), snapshot)


def _file(suggestion: Suggestion, found: Suggestions, snapshot: Snapshot) -> str:
    return render(applied_model(suggestion, found, snapshot.name), "lump", snapshot.name)
