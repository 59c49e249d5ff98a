/** The reduced model as a read-only document beside its original. It follows each new reduction. */
import * as vscode from "vscode";
import { columnOf, stem } from "../models";
import { messageOf } from "../notices";
import { hasResult } from "../protocol";
import type { Server } from "../server";

const SCHEME = "lumpwise-reduced";
const OUTDATED = "# OUT OF DATE: the model has changed since this reduction.\n";

export async function compareModels(model: vscode.Uri): Promise<void> {
  await vscode.window.showTextDocument(model, { viewColumn: columnOf(model), preview: false });
  const reduced = reducedUri(model);
  await vscode.window.showTextDocument(reduced, {
    viewColumn: columnOf(reduced) ?? vscode.ViewColumn.Beside,
    preserveFocus: true,
    preview: false,
  });
}

export function provideReducedModels(server: Server): vscode.Disposable {
  const changes = new vscode.EventEmitter<vscode.Uri>();
  const provideTextDocumentContent = async (uri: vscode.Uri, token: vscode.CancellationToken) => {
    try {
      const model = vscode.Uri.parse(uri.query);
      await vscode.workspace.openTextDocument(model);
      const status = server.statusOf(model);
      const shown = vscode.workspace.textDocuments.find(
        (document) => document.uri.toString() === uri.toString(),
      );
      // Rendering would reduce the half-typed text. The last result stays, marked.
      if (shown && status && !hasResult(status.state)) {
        return OUTDATED + shown.getText().replace(OUTDATED, "");
      }
      const argument = { uri: model.toString(), format: "lump", exact: status?.state !== "approximate" };
      return (await server.command<{ text: string }>("render", argument, token)).text;
    } catch (error) {
      return `There is no reduced model.\n${messageOf(error)}`.replace(/^/gm, "# ");
    }
  };
  return vscode.Disposable.from(
    changes,
    server.onDidChange((status) => status && changes.fire(reducedUri(vscode.Uri.parse(status.uri)))),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changes.event,
      provideTextDocumentContent,
    }),
  );
}

function reducedUri(model: vscode.Uri): vscode.Uri {
  return vscode.Uri.from({ scheme: SCHEME, path: `/${stem(model)}.reduced.lump`, query: model.toString() });
}
