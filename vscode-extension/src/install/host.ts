/** All that the search for a server asks of the machine, so that tests can stand in for any platform. */
import { spawn } from "node:child_process";
import * as fs from "node:fs/promises";
import * as os from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { lock } from "proper-lockfile";

/** A program and its arguments. It is never given to a shell. */
export interface Command {
  readonly command: string;
  readonly args: readonly string[];
}

export interface RunOptions {
  readonly signal?: AbortSignal;
  readonly onLine?: (line: string) => void;
}

export interface Host {
  readonly platform: NodeJS.Platform;
  readonly home: string;
  readonly env: NodeJS.ProcessEnv;
  log(line: string): void;
  kind(file: string): Promise<"file" | "folder" | undefined>;
  /** All files and folders below `folder`, relative to it. None if it cannot be read. */
  list(folder: string): Promise<string[]>;
  read(file: string): Promise<string | undefined>;
  write(file: string, text: string): Promise<void>;
  remove(file: string): Promise<void>;
  /** A program that cannot start or is aborted has failed. `output` holds both of its streams. */
  run(command: Command, options?: RunOptions): Promise<{ ok: boolean; output: string }>;
  /** Do `work` while no other window does, after waiting for one that is at it. */
  exclusively<T>(file: string, signal: AbortSignal, work: () => Promise<T>): Promise<T>;
}

export function pathsOf(host: Host): path.PlatformPath {
  return host.platform === "win32" ? path.win32 : path.posix;
}

/** This machine. Programs run in `folder`, so that none of them picks up a file from the workspace. */
export function localHost(folder: string, env: NodeJS.ProcessEnv, log: (line: string) => void): Host {
  return {
    platform: process.platform,
    home: os.homedir(),
    env,
    log,
    // A Python from the Microsoft Store is a kind of link that only `lstat` can see.
    kind: (file) =>
      fs
        .stat(file)
        .catch(() => fs.lstat(file))
        .then(
          (status) => (status.isDirectory() ? "folder" : "file"),
          () => undefined,
        ),
    list: (inside) => fs.readdir(inside, { recursive: true }).catch(() => []),
    read: (file) => fs.readFile(file, "utf8").catch(() => undefined),
    write: (file, text) => fs.writeFile(file, text),
    remove: (file) => fs.rm(file, { recursive: true, force: true, maxRetries: 3 }),
    run: (command, options = {}) =>
      run(command, folder, env, options).catch((error: unknown) => ({ ok: false, output: String(error) })),
    exclusively: (file, signal, work) => exclusively(file, signal, work, log),
  };
}

function run(
  { command, args }: Command,
  cwd: string,
  env: NodeJS.ProcessEnv,
  { signal, onLine }: RunOptions,
) {
  return new Promise<{ ok: boolean; output: string }>((resolve) => {
    const lines: string[] = [];
    const child = spawn(command, args, {
      cwd,
      env,
      signal,
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
    });
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        lines.push(line);
        onLine?.(line);
      });
    }
    child.on("error", (error) => resolve({ ok: false, output: error.message }));
    child.on("close", (code) => resolve({ ok: code === 0, output: lines.join("\n") }));
  });
}

async function exclusively<T>(file: string, signal: AbortSignal, work: () => Promise<T>, log: Host["log"]) {
  // The holder keeps touching the lock, so that of a window that was killed goes stale.
  const options = { realpath: false, stale: 20_000, onCompromised: (error: Error) => log(error.message) };
  for (let attempt = 0; ; attempt++) {
    const release = await lock(file, options).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code !== "ELOCKED") throw error;
    });
    if (release) return work().finally(() => release().catch(() => undefined));
    if (attempt === 0) log("Waiting for another window, which is setting up the server.");
    await sleep(500, undefined, { signal });
  }
}
