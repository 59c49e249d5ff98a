"""`lumpwise/plot`: both models, simulated."""

import math

from pygls.exceptions import JsonRpcInvalidParams

from lumpwise_server.handlers.panel.common import document_of, from_reduction
from lumpwise_server.jobs.panel.plot import plot_of
from lumpwise_server.session.state import Session


async def plot(session: Session, params: object) -> object:
    until = getattr(params, "until", None)
    if until is not None and not (type(until) in (int, float) and 0 < until < math.inf):
        raise JsonRpcInvalidParams("`until` must be a positive number.")
    return await from_reduction(session, document_of(session, params), plot_of, until)
