import * as vscode from "vscode";
import { besideSource, fileName, stem } from "../models";
import { asPlainText } from "../notices";
import type { Format, Which } from "../protocol";
import type { Server } from "../server";
import { cancellably } from "./progress";

/** Ask for a format, unless `key` names one, and for a place; then have the server write the file. */
export async function exportReduction(
  server: Server,
  model: vscode.Uri,
  key: string | undefined,
  which: Which,
): Promise<void> {
  const approximate =
    which.approximation ?? (!which.exact && server.statusOf(model)?.state === "approximate");
  const kind = approximate ? "approximate" : "reduced";
  const formats = await server.command<Format[]>("formats");
  const choices = formats.map((format) => ({ ...format, label: format.title, description: format.suffix }));
  const format =
    formats.find((candidate) => candidate.key === key) ??
    (await vscode.window.showQuickPick(choices, {
      title: `Export the ${kind} model as`,
      matchOnDescription: true,
    }));
  if (!format) return;

  let name = `${stem(model)}.${kind}`;
  // MATLAB calls a function by its file's name.
  if (format.key === "matlab") name = name.replace(/\W/g, "_").replace(/^(?![a-z])/i, "model_");
  const target = await vscode.window.showSaveDialog({
    title: `Export as ${format.title}`,
    defaultUri: besideSource(model, name + format.suffix),
    filters: { [format.title]: [format.suffix.slice(1)] },
  });
  if (!target) return;

  // The dialog has already asked about a file that exists.
  const argument = {
    uri: model.toString(),
    format: format.key,
    target: target.toString(),
    overwrite: true,
    ...which,
  };
  if (await cancellably("Exporting", (token) => server.command<object | null>("export", argument, token))) {
    void vscode.window
      .showInformationMessage(asPlainText(`Exported ${fileName(target)}.`), "Open")
      .then((open) => open && vscode.window.showTextDocument(target));
  }
}
