import * as vscode from "vscode";
import { compareModels, provideReducedModels } from "./commands/compare";
import { openExample } from "./commands/example";
import { exportReduction } from "./commands/export";
import { importModel } from "./commands/import";
import { isModel } from "./models";
import { asPlainText, messageOf } from "./notices";
import { Panels } from "./panel/panels";
import type { Status, Which } from "./protocol";
import { Server } from "./server";
import { StatusBar } from "./statusBar";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Lumpwise", { log: true });
  const server = (running = new Server(context, log));
  const panels = new Panels(context.extensionUri, server);
  const statusBar = new StatusBar(server);

  const activeModel = () => {
    const document = vscode.window.activeTextEditor?.document;
    return panels.activeModel ?? (document && isModel(document) ? document.uri : undefined);
  };
  const refresh = () => {
    const model = activeModel();
    // Nothing is installed or started before there is a model to work on.
    if (model) void server.start();
    statusBar.update(model);
    void vscode.commands.executeCommand("setContext", "lumpwise.modelIsActive", model !== undefined);
  };
  /** Menus name the model. From the palette it is the active one, and from the walkthrough any that is open. */
  const modelFor = (given: unknown) => {
    if (given instanceof vscode.Uri) return given;
    const visible = vscode.window.visibleTextEditors.map((editor) => editor.document);
    const model = activeModel() ?? [...vscode.workspace.textDocuments, ...visible].findLast(isModel)?.uri;
    if (!model) throw new Error("Open a model first: a .lump file, or an ERODE .ode file.");
    return model;
  };

  const commands: Record<string, (...given: unknown[]) => unknown> = {
    reduce: (uri) => server.command<Status>("reduce", { uri: modelFor(uri).toString() }),
    showReduction: (uri, which) =>
      whichOf(which).approximation ? panels.showApproximation(modelFor(uri)) : panels.show(modelFor(uri)),
    compare: (uri) => compareModels(modelFor(uri)),
    export: (uri, format, which) =>
      exportReduction(server, modelFor(uri), typeof format === "string" ? format : undefined, whichOf(which)),
    import: (uri) => importModel(server, uri instanceof vscode.Uri ? uri : undefined),
    openExample: (name) => openExample(context, typeof name === "string" ? name : undefined),
    restart: () => server.restart(),
    showLog: () => log.show(),
  };

  context.subscriptions.push(
    log,
    panels,
    statusBar,
    provideReducedModels(server),
    ...Object.entries(commands).map(([name, run]) => register(name, run)),
    server.onDidChange(() => statusBar.update(activeModel())),
    server.onDidApproximate(() => statusBar.update(activeModel())),
    panels.onDidChangeActive(refresh),
    vscode.window.onDidChangeActiveTextEditor(refresh),
    vscode.workspace.onDidOpenTextDocument(refresh),
    vscode.workspace.onDidSaveTextDocument(refresh),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restartIfStarted()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("lumpwise.server.path")) await server.restartIfStarted();
      else if (change.affectsConfiguration("lumpwise")) await server.sendSettings();
    }),
  );
  refresh();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** Menus pass objects of their own. */
function whichOf(given: unknown): Which {
  const { exact, approximation } = (given ?? {}) as Record<string, unknown>;
  return typeof approximation === "string" ? { approximation } : { exact: exact === true };
}

function register(name: string, run: (...given: unknown[]) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(`lumpwise.${name}`, async (...given: unknown[]) => {
    try {
      await run(...given);
    } catch (error) {
      void vscode.window.showErrorMessage(asPlainText(messageOf(error)));
    }
  });
}
