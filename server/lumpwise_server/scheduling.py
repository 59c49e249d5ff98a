"""When a document is read and reduced. Each has at most one reduction under way."""

import asyncio
from dataclasses import replace
from functools import partial

from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_server.checking import check_text
from lumpwise_server.documents import Document, Job
from lumpwise_server.findings import missing_observable
from lumpwise_server.progress import progress
from lumpwise_server.protocol import Refusal
from lumpwise_server.publishing import publish
from lumpwise_server.reducing import reduce_text
from lumpwise_server.refusals import refusal
from lumpwise_server.results import Check, Outcome, Result
from lumpwise_server.server import Server
from lumpwise_server.suggesting.searching import search
from lumpwise_server.workers.pool import Interrupted

# How long a request waits for the proof of a result that is already found.
_PROOF_PATIENCE_SECONDS = 3
_CANCELLED = Diagnostic("cancelled", "Cancelled", hint="Save to try again", severity="information")


async def reduce(server: Server, document: Document, *, unlimited: bool = False) -> Job | None:
    """See that the present text is reduced, and then searched for suggestions.

    Gives the job that reduces it, unless none is needed or possible.
    """
    check = await checked(server, document)
    running = document.job
    if running and running.meaning == check.meaning and (running.unlimited or not unlimited):
        return running
    abandon(document)
    known = document.current_outcome
    if check.meaning is not None and check.has_observables and not (known and known.is_final):
        if known:
            document.outcome = replace(known, interruption=None)
        snapshot = Outcome(document.version, check.meaning, document.result)
        task = server.spawn(_reduce(server, document, document.text, snapshot, unlimited))
        document.job = Job(check.meaning, unlimited, task)
        task.add_done_callback(partial(_finish, server, document, document.job, snapshot))
    search(server, document)
    publish(server, document)
    return document.job


async def current_result(server: Server, document: Document) -> Result:
    """The reduction of the present text, computed now if need be. Raises a Refusal that says why there is none."""
    check = await checked(server, document)
    job = document.job if document.result else await reduce(server, document)
    if job is not None and job.meaning == check.meaning:
        await job.found.wait()
        if document.result is not None and not document.result.proved:
            await asyncio.wait([job.task], timeout=_PROOF_PATIENCE_SECONDS)
    if document.result is not None:
        return document.result
    if check.meaning is None:
        raise refusal(check.diagnostics, document.text, document.name)
    if not check.has_observables:
        raise refusal([missing_observable(document.format_key, check)])
    outcome = document.current_outcome
    if outcome and (problems := [outcome.interruption] if outcome.interruption else outcome.faults):
        raise refusal(problems)
    raise changed_meanwhile(document)


def changed_meanwhile(document: Document) -> Refusal:
    return Refusal(f"{document.name} has changed in the meantime. Try again.")


async def checked(server: Server, document: Document) -> Check:
    """The check of the present text, once there is one. A closed document's waiters are cancelled."""
    while server.is_open(document):
        if document.check is not None:
            return document.check
        if document.reader is None or document.reader.done():
            document.reader = server.spawn(_read(server, document))
        await asyncio.shield(document.reader)
    raise asyncio.CancelledError


def abandon(document: Document) -> None:
    """Kill the job, and ignore whatever it may still say."""
    job, document.job = document.job, None
    if job is not None:
        job.task.cancel()


async def _read(server: Server, document: Document) -> None:
    """A read that is overtaken by an edit runs on, since killing a worker on each keystroke would cost more."""
    text, options = document.text, server.settings.read_options
    try:
        check = await server.workers.call(server.limits, check_text, text, document.format_key, options)
    except Interrupted as interruption:
        check = Check((interruption.diagnostic,), interrupted=True)
    if (text, options) == (document.text, server.settings.read_options):
        document.check = check
        publish(server, document)


async def _reduce(
    server: Server, document: Document, text: str, outcome: Outcome, unlimited: bool
) -> Outcome:
    limits = server.limits._replace(seconds=0) if unlimited else server.limits
    job = document.job
    assert job is not None
    with progress(server, f"Reducing {document.name}") as report:

        def take(result: Result) -> None:
            nonlocal outcome
            outcome = replace(outcome, result=result)
            if document.job is job:
                document.outcome = outcome
                job.found.set()
                if not result.proved:
                    report(f"proving {result.species_count} → {result.dimension}")
                publish(server, document)

        try:
            await server.workers.stream(limits, take, reduce_text, text, document.format_key, server.settings)
        except ModelError as error:
            # This withdraws a probable result whose proof has failed. The spans are those of an older text.
            faults = tuple(replace(each, span=None, fixes=()) for each in error.diagnostics)
            return replace(outcome, result=None, faults=faults)
        except Interrupted as interruption:
            return replace(outcome, interruption=interruption.diagnostic)
    return outcome


def _finish(
    server: Server, document: Document, job: Job, begun: Outcome, task: "asyncio.Task[Outcome]"
) -> None:
    job.found.set()
    if document.job is not job:
        return
    document.job = None
    if task.cancelled():
        reached = document.outcome if document.outcome and document.outcome.meaning == job.meaning else begun
        document.outcome = replace(reached, interruption=_CANCELLED)
    else:
        document.outcome = task.result()
        if document.result is not None:
            search(server, document)
    publish(server, document)
