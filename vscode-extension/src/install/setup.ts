/** The search for a server, as VS Code feeds it and shows it. */
import { createHash } from "node:crypto";
import * as fs from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";
import type { Executable } from "vscode-languageclient/node";
import { asPlainText } from "../notices";
import { addBioNetGen, type Installation, type Progress, pythonIn } from "./environment";
import type { Remedy, SetupFailure } from "./failure";
import { localHost } from "./host";
import { locateServer } from "./locate";

export interface Setup {
  readonly executable: Executable;
  /** Only the private environment has this. A user's own is never changed. */
  readonly addBioNetGen: (() => Promise<void>) | undefined;
}

/** How to start a server. Throws SetupFailure. `python` is an interpreter that the user has just picked. */
export async function setUpServer(
  context: vscode.ExtensionContext,
  log: vscode.LogOutputChannel,
  shutdown: AbortSignal,
  python?: string,
): Promise<Setup> {
  const storage = context.globalStorageUri.fsPath;
  await fs.mkdir(storage, { recursive: true });
  const proxy = vscode.workspace.getConfiguration("http").inspect<string>("proxy")?.globalValue;
  const host = localHost(storage, { ...process.env, ...(proxy && { PIP_PROXY: proxy }) }, (line) =>
    log.info(line),
  );

  const setting = vscode.workspace.getConfiguration("lumpwise").inspect<string>("server.path");
  const workspace = {
    trusted: vscode.workspace.isTrusted,
    folder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
    userPath: setting?.globalValue,
    workspacePath: setting?.workspaceValue,
  };
  const installation: Installation = {
    folder: path.join(storage, "environment"),
    wheel: await bundledWheel(context),
    preferredPython: async () => python ?? (await pythonExtensionInterpreter(log)),
    withProgress: (work) => withNotice(work, shutdown),
  };
  const { command, args } = await locateServer(host, workspace, installation);
  log.info(`Starting ${[command, ...args].join(" ")}`);
  const isPrivate = command === pythonIn(host, installation.folder);
  return {
    executable: { command, args: [...args], options: { cwd: storage, shell: false } },
    addBioNetGen: isPrivate ? () => addBioNetGen(host, installation) : undefined,
  };
}

/** Show the failure with its buttons, and do what the chosen one says. */
export async function offerRemedies(
  failure: SetupFailure,
  retry: (python?: string) => unknown,
): Promise<void> {
  const run = vscode.commands.executeCommand;
  const remedies: Record<Remedy, () => unknown> = {
    "Try Again": retry,
    "Show Log": () => run("lumpwise.showLog"),
    "Open Settings": () => run("workbench.action.openSettings", "lumpwise.server.path"),
    "Proxy Settings": () => run("workbench.action.openSettings", "http.proxy"),
    "Download Python": () => vscode.env.openExternal(vscode.Uri.parse("https://www.python.org/downloads/")),
    "Choose Python…": async () => {
      const [python] = (await vscode.window.showOpenDialog({ title: "Choose Python 3.11 or newer" })) ?? [];
      if (python) retry(python.fsPath);
    },
  };
  const chosen = await vscode.window.showErrorMessage(asPlainText(failure.message), ...failure.remedies);
  if (chosen) await remedies[chosen]();
}

async function bundledWheel(context: vscode.ExtensionContext): Promise<Installation["wheel"]> {
  const folder = context.asAbsolutePath("dist/server");
  const name = (await fs.readdir(folder)).find((file) => file.endsWith(".whl"));
  if (!name) throw new Error(`${folder} holds no wheel. Install the extension again.`);
  const file = path.join(folder, name);
  return {
    file,
    digest: createHash("sha256")
      .update(await fs.readFile(file))
      .digest("hex"),
  };
}

interface PythonExtension {
  environments: {
    getActiveEnvironmentPath(): unknown;
    resolveEnvironment(environment: unknown): Promise<{ executable: { uri?: vscode.Uri } } | undefined>;
  };
}

async function pythonExtensionInterpreter(log: vscode.LogOutputChannel): Promise<string | undefined> {
  // The workspace chooses that interpreter, and may hold it.
  const extension =
    vscode.workspace.isTrusted && vscode.extensions.getExtension<PythonExtension>("ms-python.python");
  if (!extension) {
    log.info("Not asking the Python extension: it is absent, or the workspace is not trusted.");
    return undefined;
  }
  try {
    const { environments } = await extension.activate();
    const active = await environments.resolveEnvironment(environments.getActiveEnvironmentPath());
    log.info(`The Python extension's interpreter is ${active?.executable.uri?.fsPath ?? "not chosen"}.`);
    return active?.executable.uri?.fsPath;
  } catch (error) {
    log.warn(`The Python extension did not answer: ${String(error)}`);
    return undefined;
  }
}

function withNotice(work: (progress: Progress) => Promise<void>, shutdown: AbortSignal): Thenable<void> {
  const options = {
    location: vscode.ProgressLocation.Notification,
    title: "Setting up Lumpwise",
    cancellable: true,
  };
  return vscode.window.withProgress(options, (progress, token) => {
    const cancel = new AbortController();
    token.onCancellationRequested(() => cancel.abort());
    return work({
      signal: AbortSignal.any([cancel.signal, shutdown]),
      report: (message) => progress.report({ message }),
    });
  });
}
