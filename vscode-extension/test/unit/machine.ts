/** A pretend computer, with pretend Pythons, on which to search for a server. */
import type { Installation } from "../../src/install/environment";
import { type Command, type Host, pathsOf, type RunOptions } from "../../src/install/host";
import { locateServer, type Workspace } from "../../src/install/locate";

export class Machine implements Host {
  readonly home: string;
  readonly environment: string;
  readonly files = new Map<string, string>();
  readonly lines: string[] = [];
  readonly ran: Command[] = [];
  readonly reports: string[] = [];
  readonly cancel = new AbortController();
  env: NodeJS.ProcessEnv;
  digest = "first";
  preferred: string | undefined;
  /** Gives the output of a command that is to fail. */
  sabotage: (line: string) => string | undefined = () => undefined;
  /** What another window does while this one waits for the lock. */
  meanwhile = (): void => undefined;

  /** `pythons` maps each interpreter's path to its version. */
  constructor(
    readonly platform: NodeJS.Platform,
    pythons: Record<string, string>,
  ) {
    const windows = platform === "win32";
    this.home = windows ? "C:\\Users\\Zoë Smith" : "/home/zoë smith";
    this.environment = pathsOf(this).join(this.home, "storage", "environment");
    this.env = windows
      ? { Path: 'C:\\Apps;"C:\\Program Files\\Python";C:\\Windows' }
      : { PATH: "/usr/bin:/bin" };
    for (const [file, version] of Object.entries(pythons)) this.files.set(file, version);
  }

  get installation(): Installation {
    return {
      folder: this.environment,
      wheel: { file: "lumpwise.whl", digest: this.digest },
      preferredPython: () => Promise.resolve(this.preferred),
      withProgress: (work) => work({ signal: this.cancel.signal, report: (text) => this.reports.push(text) }),
    };
  }

  locate(workspace: Partial<Workspace> = {}): Promise<Command> {
    const defaults = { trusted: true, folder: "/project", userPath: undefined, workspacePath: undefined };
    this.ran.length = this.reports.length = 0;
    return locateServer(this, { ...defaults, ...workspace }, this.installation);
  }

  get packages(): string {
    return pathsOf(this).join(this.environment, "site-packages");
  }

  /** The interpreter that made an environment in the last search. */
  get base(): string | undefined {
    return this.ran.find(({ args }) => args.includes("venv"))?.command;
  }

  log(line: string): void {
    this.lines.push(line);
  }

  kind(file: string): Promise<"file" | "folder" | undefined> {
    return Promise.resolve(
      this.files.has(file) ? "file" : this.inside(file).length > 0 ? "folder" : undefined,
    );
  }

  list(folder: string): Promise<string[]> {
    const { sep } = pathsOf(this);
    const names = this.inside(folder).map((file) => file.slice(folder.length + 1).split(sep));
    const withFolders = names.flatMap((parts) => parts.map((_, end) => parts.slice(0, end + 1).join(sep)));
    return Promise.resolve([...new Set(withFolders)]);
  }

  read(file: string): Promise<string | undefined> {
    return Promise.resolve(this.files.get(file));
  }

  write(file: string, text: string): Promise<void> {
    this.files.set(file, text);
    return Promise.resolve();
  }

  remove(file: string): Promise<void> {
    for (const each of [file, ...this.inside(file)]) this.files.delete(each);
    return Promise.resolve();
  }

  run({ command, args }: Command, options?: RunOptions): Promise<{ ok: boolean; output: string }> {
    this.ran.push({ command, args });
    const version = this.files.get(command);
    const failure = version ? this.sabotage([command, ...args].join(" ")) : "spawn ENOENT";
    if (failure !== undefined) return Promise.resolve({ ok: false, output: failure });
    if (args.includes("venv")) {
      const inside = this.platform === "win32" ? "Scripts\\python.exe" : "bin/python";
      this.files.set(pathsOf(this).join(args.at(-1) ?? "", inside), version ?? "");
    }
    if (args.at(-1)?.includes("platlib")) return Promise.resolve({ ok: true, output: this.packages });
    if (args.includes("pip")) options?.onLine?.("Collecting scipy>=1.13 (from lumpwise)");
    return Promise.resolve({ ok: true, output: `Python ${version ?? ""}` });
  }

  exclusively<T>(_file: string, _signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    this.meanwhile();
    return work();
  }

  private inside(folder: string): string[] {
    return [...this.files.keys()].filter((file) => file.startsWith(folder + pathsOf(this).sep));
  }
}
