import assert from "node:assert/strict";
import { mkdtempSync, promises as fs, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { test, type TestContext } from "node:test";
import { createOnce } from "../../src/files";

function newFile(t: TestContext): string {
  const folder = mkdtempSync(path.join(os.tmpdir(), "lumpwise-files-"));
  t.after(() => rmSync(folder, { recursive: true }));
  return path.join(folder, "examples", "a.lump");
}

for (const links of [true, false]) {
  test(`a file is created once, ${links ? "with" : "without"} links`, async (t) => {
    const file = newFile(t);
    if (!links) t.mock.method(fs, "link", () => Promise.reject(new Error("EPERM")));
    await createOnce(file, "first");
    await createOnce(file, "second");
    assert.equal(readFileSync(file, "utf8"), "first");
    assert.deepEqual(readdirSync(path.dirname(file)), ["a.lump"]);
  });
}

test("a write that fails halfway leaves nothing", async (t) => {
  const file = newFile(t);
  t.mock.method(fs, "writeFile", (name: string) => {
    writeFileSync(name, "fir");
    return Promise.reject(new Error("ENOSPC"));
  });
  await assert.rejects(createOnce(file, "first"), /ENOSPC/);
  assert.deepEqual(readdirSync(path.dirname(file)), []);
});
