/**
 * The extension's private Python environment.
 *
 * Its stamp holds the digest of the wheel that it was made from. The stamp is removed before any change and
 * written after the last, so an environment without one was interrupted, and is made anew.
 */
import { installFailure, lastLine, SetupFailure } from "./failure";
import { type Host, pathsOf } from "./host";
import { findPython } from "./python";
import { trim } from "./trim";

// Binary packages only: building CasADi needs compilers, and fails after many minutes without them.
const PIP = [
  "-I",
  "-m",
  "pip",
  "install",
  "--no-input",
  // A `user = true` in pip's configuration would fail in a virtual environment.
  "--no-user",
  "--disable-pip-version-check",
  "--only-binary=:all:",
];

export interface Installation {
  readonly folder: string;
  readonly wheel: { readonly file: string; readonly digest: string };
  /** The interpreter to try before those on PATH. It is asked for only when one is needed. */
  preferredPython(): Promise<string | undefined>;
  withProgress(work: (progress: Progress) => Promise<void>): PromiseLike<void>;
}

export interface Progress {
  readonly signal: AbortSignal;
  report(message: string): void;
}

/** The environment's interpreter, after creating, renewing or repairing it as needed. */
export async function privatePython(host: Host, installation: Installation): Promise<string> {
  if ((await inspect(host, installation)) !== "ready") {
    await installation.withProgress(async (progress) => {
      try {
        await host.exclusively(installation.folder, progress.signal, () =>
          install(host, installation, progress),
        );
      } catch (error) {
        if (!progress.signal.aborted) throw error;
        throw new SetupFailure("Setting up Lumpwise was cancelled.", ["Try Again"]);
      }
    });
  }
  return pythonIn(host, installation.folder);
}

/** Add the `bngl` extra, without the libraries that it asks for: only its Perl program is used. */
export async function addBioNetGen(host: Host, installation: Installation): Promise<void> {
  const { folder } = installation;
  await installation.withProgress((progress) =>
    host.exclusively(folder, progress.signal, async () => {
      const { signal } = progress;
      const args = [...PIP, "--no-deps", "bionetgen>=0.8.7"];
      const onLine = (line: string) => relay(line, host, progress);
      const { ok, output } = await host.run({ command: pythonIn(host, folder), args }, { signal, onLine });
      if (signal.aborted) throw new Error("Adding BioNetGen was cancelled.");
      if (!ok) throw installFailure(output);
    }),
  );
}

export function pythonIn(host: Host, environment: string): string {
  const inside = host.platform === "win32" ? ["Scripts", "python.exe"] : ["bin", "python"];
  return pathsOf(host).join(environment, ...inside);
}

function stampIn(host: Host, environment: string): string {
  return pathsOf(host).join(environment, "lumpwise-wheel.sha256");
}

async function inspect(
  host: Host,
  { folder, wheel }: Installation,
): Promise<"ready" | "outdated" | "unusable"> {
  const stamp = await host.read(stampIn(host, folder));
  if (!stamp) {
    host.log(`There is no finished private environment in ${folder}.`);
    return "unusable";
  }
  // This fails when the Python that it was made from has been removed or upgraded.
  const { ok, output } = await host.run({
    command: pythonIn(host, folder),
    args: ["-I", "-c", "import lumpwise_server, pygls"],
  });
  if (!ok) {
    host.log(`The private environment in ${folder} is broken: ${lastLine(output)}`);
    return "unusable";
  }
  const state = stamp === wheel.digest ? "ready" : "outdated";
  host.log(`The private environment in ${folder} is ${state}.`);
  return state;
}

async function install(host: Host, installation: Installation, progress: Progress): Promise<void> {
  // Another window may have done it while this one waited.
  const state = await inspect(host, installation);
  if (state === "ready") return;

  const { folder, wheel } = installation;
  const attempt = async (command: string, ...args: string[]) => {
    host.log(`Running ${[command, ...args].join(" ")}`);
    const onLine = (line: string) => relay(line, host, progress);
    const result = await host.run({ command, args }, { signal: progress.signal, onLine });
    progress.signal.throwIfAborted();
    return result;
  };
  const insist = async (command: string, ...args: string[]) => {
    const { ok, output } = await attempt(command, ...args);
    if (!ok) throw installFailure(output);
  };
  const python = pythonIn(host, folder);

  await host.remove(stampIn(host, folder));
  if (state === "outdated") {
    // The libraries stay, so most updates need no network.
    progress.report("updating");
    await insist(python, ...PIP, "--force-reinstall", "--no-deps", wheel.file);
  } else {
    progress.report("looking for Python");
    const base = await findPython(host, await installation.preferredPython());
    progress.report("making a private Python environment");
    await host.remove(folder);
    await insist(base, "-I", "-m", "venv", folder);
  }
  await insist(python, ...PIP, wheel.file);
  if (!(await attempt(python, ...PIP, `${wheel.file}[antimony]`)).ok) {
    host.log("The optional antimony library could not be installed. Antimony files cannot be imported.");
  }
  progress.report("removing what is not needed");
  if (!(await trim(host, python))) {
    host.log("The solver does not run with a part of CasADi, so all of it is installed again.");
    await insist(python, ...PIP, "--force-reinstall", "--no-deps", "casadi");
  }
  await host.write(stampIn(host, folder), wheel.digest);
  host.log("The private environment is ready.");
}

function relay(line: string, host: Host, progress: Progress): void {
  host.log(`  ${line}`);
  const library = /^Collecting ([\w.-]+)/.exec(line)?.[1];
  if (library) progress.report(`downloading ${library}`);
  if (line.startsWith("Installing collected packages")) progress.report("installing the libraries");
}
