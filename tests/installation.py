"""Install as users do, from a wheel and from a git URL, outside the checkout, and reduce two examples each time."""

import json
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from tests.corpus import EXAMPLES, ROOT

HEADLINE = "Reduces 6 → 3 species, proved exact and minimal"
APPROXIMATE = "Approximates 4 → 1 species within 5%"


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, ROOT)
        (wheel,) = folder.glob("lumpwise-*.whl")
        model = Path(shutil.copy(EXAMPLES / "competing_substrates.lump", folder))
        enzyme = shutil.copy(EXAMPLES / "michaelis_menten.lump", folder)
        for title, source in {"wheel": wheel, "git": f"git+{ROOT.as_uri()}"}.items():
            run(sys.executable, "-m", "venv", folder / title)
            programs = folder / title / "bin"
            run(
                programs / "pip",
                "install",
                "--quiet",
                "--constraint",
                ROOT / "constraints.txt",
                source,
                cwd=folder,
            )
            assert run(programs / "lumpwise", "reduce", model, cwd=folder).startswith(HEADLINE)
            assert run(programs / "lumpwise", "reduce", enzyme, cwd=folder).startswith(APPROXIMATE)
            wait_for_headline(programs / "lumpwise-server", model)
            print(
                f"Installed from {title}: the command line reduces and approximates, and the server reduces."
            )


def run(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def wait_for_headline(program, model):
    with subprocess.Popen(
        [program], cwd=model.parent, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as server:
        watchdog = threading.Timer(120, server.kill)
        watchdog.start()
        try:
            send(server, "initialize", {"processId": None, "rootUri": None, "capabilities": {}}, id=1)
            receive(server)
            send(server, "initialized", {})
            document = {
                "uri": model.as_uri(),
                "languageId": "lump",
                "version": 1,
                "text": model.read_text("utf-8"),
            }
            send(server, "textDocument/didOpen", {"textDocument": document})
            while not any(
                HEADLINE in d["message"] for d in receive(server).get("params", {}).get("diagnostics", ())
            ):
                pass
        finally:
            watchdog.cancel()
            server.kill()


def send(server, method, params, **more):
    body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
    server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    server.stdin.flush()


def receive(server):
    headers = dict(line.split(b":") for line in iter(lambda: server.stdout.readline().strip(), b""))
    assert headers, "the server ended without the reduction"
    return json.loads(server.stdout.read(int(headers[b"Content-Length"])))


if __name__ == "__main__":
    main()
