"""What the compatibility tests share. Nothing here knows more of Lumpwise than its manual tells."""

import json
import re
import runpy
import shutil
import signal
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path
from typing import NamedTuple

import pytest
import sympy

STORED = Path(__file__).parent / "files" / "29b88cc"
PATIENCE_SECONDS = 60


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with a copy of a few stored originals."""
    for name in ("substrates.lump", "binding.lump", "functions.lump", "imported.xml", "dosed.xml"):
        shutil.copy(STORED / name, tmp_path)
    (tmp_path / "decay.lump").write_text(
        "parameter k = 0.5, d = 1\nspecies A = 1, B = 2\nlet both = A + B\n"
        "A -> P @ k\nB -> P @ k\nP -> W @ d\nobserve P\n"
    )
    # ERODE takes the rate for the flux, and CLUE multiplies it by A once more.
    (tmp_path / "dialect.ode").write_text(
        "begin model dialect\nbegin parameters\nk = 1\nend parameters\nbegin init\nA = 2\nB\nend init\n"
        "begin reactions\nA -> B, arbitrary k*A\nend reactions\nbegin partition\n{A}\nend partition\nend model\n"
    )
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def same():
    """Whether two expressions, or lists or dictionaries of them, are equal however they are spelt."""

    def value(expression):
        text = str(expression)
        names = {name: sympy.Symbol(name) for name in re.findall(r"\b[A-Za-z_]\w*\b(?!\()", text)}
        return sympy.sympify(text, locals=names, rational=True)

    def equal(one, other):
        if isinstance(other, dict):
            return set(one) == set(other) and all(equal(one[key], other[key]) for key in other)
        if isinstance(other, list):
            return len(one) == len(other) and all(map(equal, one, other))
        return sympy.cancel(value(one) - value(other)) == 0

    return equal


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    @property
    def codes(self):
        """The level of each diagnostic, by its code."""
        return {code: level for level, code in re.findall(r"\b(\w+)\[([a-z-]+)\]:", self.err)}


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs `python -m lumpwise` in this process. The first argument is split at its spaces."""

    def run(words, *more):
        monkeypatch.setattr(sys, "argv", ["lumpwise", *words.split(), *map(str, more)])
        handler, code = signal.getsignal(signal.SIGINT), 0
        try:
            runpy.run_module("lumpwise", run_name="__main__")
        except SystemExit as stop:
            code = stop.code or 0
        finally:
            signal.signal(signal.SIGINT, handler)
        return Run(code, *capsys.readouterr())

    return run


class Client:
    """A language client that keeps every message. `answers` holds its reply to each of the server's requests."""

    def __init__(self, command, capabilities, **params):
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.messages, self.answers, self.versions = [], {}, {}
        self.ids, self.arrived, self.writing = count(1), threading.Condition(), threading.Lock()
        self.reader = threading.Thread(target=self._read, daemon=True)
        self.reader.start()
        hello = self.request("initialize", processId=None, rootUri=None, capabilities=capabilities, **params)
        self.capabilities = hello["capabilities"]
        self.notify("initialized")

    def _read(self):
        length = 0
        while line := self.process.stdout.readline():
            if line.lower().startswith(b"content-length:"):
                length = int(line.split(b":")[1])
            elif not line.strip():
                message = json.loads(self.process.stdout.read(length))
                if "method" in message and "id" in message:
                    self._send(id=message["id"], result=self.answers.get(message["method"]))
                with self.arrived:
                    self.messages.append(message)
                    self.arrived.notify_all()

    def _send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        with self.writing:
            self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            self.process.stdin.flush()

    def until(self, find):
        with self.arrived:
            found = self.arrived.wait_for(find, PATIENCE_SECONDS)
        assert found, self.messages[-5:]
        return found

    def notify(self, method, **params):
        self._send(method=method, params=params)

    def begin(self, method, **params):
        number = next(self.ids)
        self._send(id=number, method=method, params=params or None)
        return number

    def response(self, number):
        return self.until(
            lambda: next((m for m in self.messages if m.get("id") == number and "method" not in m), None)
        )

    def request(self, method, **params):
        response = self.response(self.begin(method, **params))
        assert "error" not in response, response
        return response["result"]

    def about(self, uri, feature, **params):
        return self.request(f"textDocument/{feature}", textDocument={"uri": uri}, **params)

    def command(self, name, **argument):
        arguments = [argument] if argument else []
        return self.request(
            "workspace/executeCommand", command=f"lumpwise.server.{name}", arguments=arguments
        )

    def refusal(self, name, **argument):
        number = self.begin(
            "workspace/executeCommand", command=f"lumpwise.server.{name}", arguments=[argument]
        )
        return self.response(number)["error"]

    def configure(self, **settings):
        self.notify("workspace/didChangeConfiguration", settings={"lumpwise": settings})

    def open(self, name, text=None, language="lump"):
        path = Path(name).resolve()
        uri, text = path.as_uri(), path.read_text("utf-8") if text is None else text
        self.versions[uri] = 1
        document = {"uri": uri, "languageId": language, "version": 1, "text": text}
        self.notify("textDocument/didOpen", textDocument=document)
        return uri

    def change(self, uri, text):
        self.versions[uri] += 1
        document = {"uri": uri, "version": self.versions[uri]}
        self.notify("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])

    def sent(self, method, uri=None):
        found = [message.get("params") for message in self.messages if message.get("method") == method]
        return [params for params in found if uri is None or params["uri"] == uri]

    def state(self, uri, state):
        """Waits for the present text to have been in `state`, and gives that status."""
        wanted = (state, self.versions[uri])
        return self.until(
            lambda: [s for s in self.sent("lumpwise/status", uri) if (s["state"], s["version"]) == wanted]
        )[-1]

    def marks(self, uri, *codes, without=()):
        """Waits for diagnostics with all of `codes`, and gives the first of each code."""

        def find():
            for published in self.sent("textDocument/publishDiagnostics", uri)[-1:]:
                marks = {mark["code"]: mark for mark in reversed(published["diagnostics"])}
                if marks.keys() >= set(codes) and marks.keys().isdisjoint(without):
                    return [marks]
            return None

        return self.until(find)[0]

    def reset(self):
        for uri in self.versions:
            self.notify("textDocument/didClose", textDocument={"uri": uri})
        self.configure()
        self.command("formats")
        self.versions, self.messages = {}, []
        self.answers = {"window/showDocument": {"success": True}, "workspace/applyEdit": {"applied": True}}

    def stop(self):
        try:
            self.request("shutdown")
            self.notify("exit")
            return self.process.wait(PATIENCE_SECONDS)
        finally:
            self.process.kill()
            self.process.wait()
            self.reader.join(PATIENCE_SECONDS)
            self.process.stdin.close()
            self.process.stdout.close()


@pytest.fixture(scope="session")
def client_class():
    return Client


@pytest.fixture(scope="session")
def shared_server():
    literals = {"codeActionKind": {"valueSet": ["quickfix", "refactor", "source"]}}
    capabilities = {
        "window": {"showDocument": {"support": True}},
        "workspace": {"applyEdit": True, "configuration": True},
        "textDocument": {
            "codeAction": {"codeActionLiteralSupport": literals},
            "completion": {"completionItem": {"snippetSupport": True}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
            "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1]}},
        },
    }
    client = Client([sys.executable, "-m", "lumpwise_server"], capabilities)
    yield client
    client.stop()


@pytest.fixture
def server(shared_server, folder):
    """The server, with the default settings and no open document."""
    shared_server.reset()
    return shared_server
