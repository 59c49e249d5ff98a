"""Fewer parameters, in the editor's words. This runs in a worker."""

from lumpwise.lumping.reduction import Reduction
from lumpwise.output import rescaling as report
from lumpwise_dsl.model.aliases import shown_names, with_names_shown
from lumpwise_server.jobs.results import Savings
from lumpwise_server.messages import shortened

_LINE_CHARACTERS = 2_000


def savings_of(reduction: Reduction) -> Savings | None:
    """None unless fewer parameters were asked for."""
    rescaling = reduction.rescaling
    if rescaling is None:
        return None
    names = shown_names(reduction.original, reduction.model.declared_names())

    def shown(line: str) -> str:
        return shortened(with_names_shown(line, names), _LINE_CHARACTERS)

    notes = report.condition_sentences if rescaling.replaced else report.rescaling_sentences
    return Savings(
        rescaling.before,
        rescaling.after,
        {group.members: shown(sentence) for group, sentence in report.group_sentences(reduction)},
        tuple(map(shown, notes(reduction))),
        tuple(shortened(line, _LINE_CHARACTERS) for line in report.parameter_lines(reduction)),
    )
