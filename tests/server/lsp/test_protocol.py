"""Messages out of turn, and answers that break the protocol, on a connection with no process behind it."""

import asyncio
import json
from contextlib import suppress
from pathlib import Path

import pytest
from pygls.exceptions import JsonRpcException

from lumpwise_server.lsp.client import Client
from lumpwise_server.lsp.protocol import Connection
from lumpwise_server.session.documents import Document
from tests.server.editor import PATIENCE

START = {"processId": None, "capabilities": {"window": {"showDocument": {"support": True}}}}


class Wire:
    def __init__(self):
        self.client, self.sent = Client(Connection()), []
        self.protocol = self.client.connection.protocol
        self.protocol.set_writer(self, include_headers=False)

    def write(self, data):
        self.sent.append(json.loads(data))

    def receive(self, **message):
        with suppress(JsonRpcException):
            self.protocol.handle_message(self.protocol.structure_message({"jsonrpc": "2.0", **message}))

    def error_of(self, method, params=None):
        self.receive(id=len(self.sent), method=method, params=params)
        return self.sent[-1].get("error", {}).get("code")

    async def answered(self, question, **answer):
        task = asyncio.create_task(question)
        await asyncio.sleep(0)
        self.receive(id=self.sent[-1]["id"], **answer)
        return await asyncio.wait_for(task, PATIENCE)


async def test_requests_out_of_turn_get_the_errors_of_the_specification():
    wire, command = Wire(), ("workspace/executeCommand", {"command": "x"})
    wire.receive(method="initialized", params={})
    assert wire.sent == []
    assert [wire.error_of(*command), wire.error_of("shutdown")] == [-32002, -32002]
    assert [wire.error_of("initialize", START), wire.error_of("initialize", START)] == [None, -32600]
    assert [wire.error_of("shutdown"), wire.error_of(*command)] == [None, -32600]


@pytest.mark.parametrize(
    ("answer", "shown", "edited"),
    [
        ({"result": {"success": True, "applied": True}}, True, True),
        ({"result": {"success": True, "applied": True}, "error": None}, True, True),
        ({"result": {"success": False, "applied": False}}, False, False),
        ({"result": None}, False, True),
        ({}, False, True),
        ({"result": {}}, False, False),
        ({"result": "yes"}, False, False),
        ({"error": {"code": -32601, "message": "No such method"}}, False, False),
        ({"error": "no"}, False, False),
    ],
)
async def test_no_answer_leaves_a_command_waiting(answer, shown, edited):
    wire = Wire()
    wire.error_of("initialize", START)
    assert await wire.answered(wire.client.show(Path.cwd()), **answer) is shown
    assert await wire.answered(wire.client.edit(Document("untitled:a", ""), [], "Edit"), **answer) is edited
