import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { localHost } from "../../src/install/host";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lumpwise-host-"));
const host = localHost(folder, process.env, () => undefined);
const never = new AbortController().signal;
after(() => fs.rmSync(folder, { recursive: true }));

test("arguments reach a program untouched by any shell", async () => {
  const argument = 'a b; $HOME "c" *';
  const result = await host.run({ command: process.execPath, args: ["-p", "process.argv[1]", argument] });
  assert.deepEqual(result, { ok: true, output: argument });
});

test("a missing program is a failure, not an exception", async () => {
  const { ok, output } = await host.run({ command: path.join(folder, "absent"), args: [] });
  assert.equal(ok, false);
  assert.match(output, /ENOENT/);
});

test("aborting ends a program", async () => {
  const cancel = new AbortController();
  const endless = {
    command: process.execPath,
    args: ["-e", "console.log('up'); setTimeout(() => {}, 60000)"],
  };
  const { ok } = await host.run(endless, { signal: cancel.signal, onLine: () => cancel.abort() });
  assert.equal(ok, false);
});

test("two windows install one after the other", async () => {
  const events: string[] = [];
  const install = () =>
    host.exclusively(path.join(folder, "shared"), never, async () => {
      events.push("begin");
      await new Promise((resolve) => setTimeout(resolve, 50));
      events.push("end");
    });
  await Promise.all([install(), install()]);
  assert.deepEqual(events, ["begin", "end", "begin", "end"]);
});

test("the lock of a window that was killed is taken over", async () => {
  const left = path.join(folder, "abandoned");
  fs.mkdirSync(`${left}.lock`);
  fs.utimesSync(`${left}.lock`, 1, 1);
  assert.equal(
    await host.exclusively(left, AbortSignal.timeout(15_000), () => Promise.resolve("taken")),
    "taken",
  );
});
