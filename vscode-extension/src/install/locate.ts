/** The search for a server: the path setting, else the private environment, made now if need be. */
import { type Installation, privatePython, pythonIn } from "./environment";
import { lastLine, SetupFailure } from "./failure";
import { type Command, type Host, pathsOf } from "./host";

export interface Workspace {
  readonly trusted: boolean;
  readonly folder: string | undefined;
  /** `lumpwise.server.path` in the user's own settings, and in the workspace's. */
  readonly userPath: string | undefined;
  readonly workspacePath: string | undefined;
}

export async function locateServer(
  host: Host,
  workspace: Workspace,
  installation: Installation,
): Promise<Command> {
  const configured = configuredPath(host, workspace);
  if (configured) return configuredServer(host, configured);
  return { command: await privatePython(host, installation), args: ["-I", "-m", "lumpwise_server"] };
}

function configuredPath(
  host: Host,
  { trusted, folder, userPath, workspacePath }: Workspace,
): string | undefined {
  if (workspacePath && !trusted)
    host.log("Ignoring the workspace's lumpwise.server.path: it is not trusted.");
  // Windows copies a path with quotes around it.
  const setting = (trusted ? (workspacePath ?? userPath) : userPath)?.trim().replace(/^"(.*)"$/, "$1");
  if (!setting) {
    host.log("lumpwise.server.path is not set.");
    return undefined;
  }
  host.log(`lumpwise.server.path is ${setting}.`);
  const paths = pathsOf(host);
  const expanded = setting.replace(/^~(?=$|[\\/])/, () => host.home).replace(/^\$\{workspaceFolder\}/, ".");
  if (paths.isAbsolute(expanded)) return paths.normalize(expanded);
  if (trusted && folder) return paths.join(folder, expanded);
  host.log("Ignoring it: it lies in the workspace, and no trusted folder is open.");
  return undefined;
}

async function configuredServer(host: Host, configured: string): Promise<Command> {
  const paths = pathsOf(host);
  const refuse = (reason: string) =>
    new SetupFailure(`The setting lumpwise.server.path names ${configured}, ${reason}`, [
      "Open Settings",
      "Try Again",
    ]);

  const isFolder = (await host.kind(configured)) === "folder";
  const candidates = isFolder ? [pythonIn(host, configured)] : [configured];
  // Conda on Windows keeps its interpreter at the top of the environment.
  if (host.platform === "win32")
    candidates.push(isFolder ? paths.join(configured, "python.exe") : `${configured}.exe`);
  const kinds = await Promise.all(candidates.map((file) => host.kind(file)));
  const command = candidates[kinds.indexOf("file")];
  if (!command) throw refuse(isFolder ? "which holds no Python environment." : "which does not exist.");
  if (/\.(bat|cmd)$/i.test(command)) throw refuse("which needs a shell. Name the .exe file instead.");
  if (!/^py(thon[\d.]*)?(\.exe)?$/i.test(paths.basename(command))) return { command, args: [] };

  const { ok, output } = await host.run({ command, args: ["-c", "import lumpwise_server"] });
  if (!ok) throw refuse(`a Python that cannot load Lumpwise: ${lastLine(output)}`);
  return { command, args: ["-m", "lumpwise_server"] };
}
