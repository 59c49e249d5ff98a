/** Finding a Python that can make the private environment. */
import { lastLine, SetupFailure } from "./failure";
import { type Host, pathsOf } from "./host";

const OLDEST_MINOR = 11;
const NEEDED = `Lumpwise needs Python 3.${OLDEST_MINOR} or newer`;

// Runs on any Python, so that an old one can be named. Debian's lacks `ensurepip` until python3-venv is there.
const PROBE = `import sys
sys.stdout.write("Python %d.%d\\n" % sys.version_info[:2])
import ensurepip, venv`;

// Started from the Dock, VS Code may not have these on its PATH.
const MACOS_FOLDERS = [
  "/opt/homebrew/bin",
  "/usr/local/bin",
  "/Library/Frameworks/Python.framework/Versions/Current/bin",
];

/** The first that will do, of `preferred` and then those on PATH. */
export async function findPython(host: Host, preferred: string | undefined): Promise<string> {
  let tooOld: string | undefined;
  let incomplete: string | undefined;
  for (const python of new Set([...(preferred ? [preferred] : []), ...(await installedPythons(host))])) {
    const probe = { command: python, args: ["-E", "-c", PROBE] };
    const { ok, output } = await host.run(probe, { signal: AbortSignal.timeout(60_000) });
    const [version, major, minor] = /^Python (\d+)\.(\d+)$/m.exec(output) ?? [];
    if (!version) {
      host.log(`${python} does not run: ${lastLine(output)}`);
    } else if (Number(major) < 3 || Number(minor) < OLDEST_MINOR) {
      host.log(`${python} is ${version}, which is too old.`);
      tooOld ??= `${python} is ${version}`;
    } else if (!ok) {
      host.log(`${python} cannot make environments: ${lastLine(output)}`);
      incomplete ??= python;
    } else {
      host.log(`Using ${python}, ${version}.`);
      return python;
    }
  }
  if (incomplete) {
    throw new SetupFailure(
      `Lumpwise needs Python's venv module, which ${incomplete} lacks. On Debian or Ubuntu, run: sudo apt install python3-venv`,
      ["Try Again", "Choose Python…"],
    );
  }
  const message = tooOld ? `${NEEDED}, but ${tooOld}.` : `${NEEDED}, and found no Python on this computer.`;
  throw new SetupFailure(message, ["Download Python", "Choose Python…", "Try Again"]);
}

async function installedPythons(host: Host): Promise<string[]> {
  const paths = pathsOf(host);
  // Windows spells it `Path`, and allows quotes. A relative entry would reach into the workspace.
  const variable = Object.entries(host.env).find(([key]) => key.toUpperCase() === "PATH")?.[1] ?? "";
  const folders = variable
    .split(paths.delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, "$1"))
    .filter((folder) => paths.isAbsolute(folder));
  if (host.platform === "darwin") folders.push(...MACOS_FOLDERS);
  if (host.platform === "win32" && host.env.LOCALAPPDATA) {
    // A Python that was installed a moment ago is not yet on this process's PATH.
    folders.push(paths.join(host.env.LOCALAPPDATA, "Programs", "Python", "Launcher"));
  }

  const versioned = [4, 3, 2, 1, 0].map((newer) => `python3.${OLDEST_MINOR + newer}`);
  const names =
    host.platform === "win32" ? ["python.exe", "python3.exe", "py.exe"] : ["python3", "python", ...versioned];
  const files = names.flatMap((name) => folders.map((folder) => paths.join(folder, name)));
  const kinds = await Promise.all(files.map((file) => host.kind(file)));
  return files.filter((_, index) => kinds[index] === "file");
}
