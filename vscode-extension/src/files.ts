import { randomUUID } from "node:crypto";
import { existsSync, promises as fs } from "node:fs";
import * as path from "node:path";

/** Write `file`, whole or not at all, unless it exists. */
export async function createOnce(file: string, text: string): Promise<void> {
  await fs.mkdir(path.dirname(file), { recursive: true });
  const draft = path.join(path.dirname(file), `.${randomUUID()}.tmp`);
  try {
    await fs.writeFile(draft, text, { flush: true });
    // Unlike a rename, a link never replaces a file. Some file systems have no links.
    await fs.link(draft, file).catch(() => (existsSync(file) ? undefined : fs.rename(draft, file)));
  } finally {
    await fs.rm(draft, { force: true });
  }
}
