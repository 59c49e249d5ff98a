import asyncio
import operator
import os
import sys

import psutil
import pytest
import pytest_asyncio

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_server.workers.pool import Interrupted, Limits, Pool
from tests.corpus import ROOT
from tests.server.editor import PATIENCE, ended
from tests.server.workers import jobs

pytestmark = pytest.mark.asyncio(loop_scope="module")
NONE = Limits()


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def pool():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        pool = Pool("lumpwise_server.jobs")
        yield pool
        await pool.close()


async def interruption(job):
    with pytest.raises(Interrupted) as caught:
        await asyncio.wait_for(job, PATIENCE)
    return caught.value.diagnostic


async def test_a_worker_is_used_again_and_knows_nothing_of_the_protocol(pool):
    first = await pool.call(NONE, os.getpid)
    assert first != os.getpid()
    assert await pool.call(NONE, os.getpid) == first
    assert not await pool.call(NONE, jobs.is_loaded, "pygls")


async def test_stray_output_and_input_do_not_touch_the_pipes(pool):
    assert await pool.call(NONE, jobs.chatter) == ""
    assert await pool.call(NONE, operator.add, 1, 2) == 3


async def test_large_messages_pass_both_ways(pool):
    assert await pool.call(NONE, operator.add, "a" * 3_000_000, "b") == "a" * 3_000_000 + "b"


async def test_an_error_in_the_model_keeps_its_subject_and_the_worker(pool):
    before = await pool.call(NONE, os.getpid)
    with pytest.raises(ModelError) as caught:
        await pool.call(NONE, jobs.refuse)
    assert [(each.code, each.subject) for each in caught.value.diagnostics] == [
        ("zero-denominator", ("reaction", 3))
    ]
    assert await pool.call(NONE, os.getpid) == before


async def test_any_other_exception_is_called_a_bug_of_ours(pool):
    diagnostic = await interruption(pool.call(NONE, operator.truediv, 1, 0))
    assert diagnostic.code == "internal-error"
    assert "ZeroDivisionError" in diagnostic.message


async def test_items_come_before_the_end_and_cancelling_kills_the_worker(pool):
    pids = asyncio.Queue()
    job = asyncio.create_task(pool.stream(NONE, pids.put_nowait, jobs.announce_then_block))
    worker = psutil.Process(await asyncio.wait_for(pids.get(), PATIENCE))
    assert await pool.call(NONE, os.getpid) != worker.pid
    job.cancel()
    await ended([worker])


async def test_the_time_limit_stops_even_a_call_into_c(pool):
    job = pool.stream(Limits(seconds=0.1), lambda _: None, jobs.announce_then_hold_the_interpreter)
    assert (await interruption(job)).message == "Stopped at the time limit of 0.1 s"


async def test_the_memory_limit_stops_a_job_that_grows(pool):
    size = psutil.Process(await pool.call(NONE, os.getpid)).memory_info().rss // 10**6
    diagnostic = await interruption(pool.call(Limits(megabytes=size + 50), jobs.hoard, 100))
    assert diagnostic.code == "memory-limit"


async def test_a_worker_that_exits_is_reported_and_replaced(pool):
    diagnostic = await interruption(pool.call(NONE, os._exit, 7))
    assert (diagnostic.code, "exit status 7" in diagnostic.message) == ("worker-died", True)
    assert await pool.call(NONE, operator.add, 1, 2) == 3


async def test_a_worker_that_cannot_start_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "removed-python"))
    pool = Pool("lumpwise_server.jobs")
    assert "could not start" in (await interruption(pool.call(NONE, os.getpid))).message
    await pool.close()


async def test_killing_a_job_aside_leaves_a_warm_worker(pool, monkeypatch):
    seen = asyncio.Queue()
    job = asyncio.create_task(pool.stream_aside(NONE, seen.put_nowait, jobs.announce_then_block))
    aside = psutil.Process(await asyncio.wait_for(seen.get(), PATIENCE))
    job.cancel()
    await ended([aside])
    monkeypatch.setattr(pool, "warm", lambda count=1: None)
    assert await asyncio.wait_for(pool.call(NONE, os.getpid), PATIENCE) != aside.pid


async def test_cancelling_also_ends_what_the_worker_has_started(pool):
    children = asyncio.Queue()
    job = asyncio.create_task(pool.stream(NONE, children.put_nowait, jobs.start_a_child_then_block))
    child = psutil.Process(await asyncio.wait_for(children.get(), PATIENCE))
    job.cancel()
    await ended([child])


async def test_a_job_can_report_its_progress(pool):
    reports = []
    assert await pool.call_reporting(NONE, reports.append, jobs.count_aloud, 2) == 2
    assert reports == ["0", "1"]
