import * as vscode from "vscode";
import { besideSource, stem } from "../models";
import { asPlainText, messageOf } from "../notices";
import type { Server } from "../server";
import { cancellably } from "./progress";

/** Convert a model of any format to `.lump`, and open it. The Explorer's menu gives `chosen`. */
export async function importModel(server: Server, chosen?: vscode.Uri): Promise<void> {
  const filters = {
    "SBML, ERODE, BioNetGen, Antimony": ["xml", "sbml", "omex", "gz", "ode", "net", "bngl", "ant"],
    "All files": ["*"],
  };
  const source = chosen ?? (await vscode.window.showOpenDialog({ title: "Import a model", filters }))?.[0];
  if (!source) return;
  const target = await vscode.window.showSaveDialog({
    title: "Save the imported model",
    defaultUri: besideSource(source, `${stem(source)}.lump`),
    filters: { Lumpwise: ["lump"] },
  });
  if (!target) return;

  const convert = (ignoreEvents: boolean) => {
    const argument = { uri: source.toString(), target: target.toString(), overwrite: true, ignoreEvents };
    return cancellably("Importing", (token) =>
      server.command<{ warnings: string[] } | null>("import", argument, token),
    );
  };
  let imported;
  try {
    imported = await convert(false);
  } catch (error) {
    // Where the message proposes the command line's flag, a button takes its place.
    const message = messageOf(error);
    if (!message.includes("--ignore-events")) throw error;
    const cause = asPlainText(message.replace(/; --ignore-events[^.]*/, ""));
    if (!(await vscode.window.showErrorMessage(cause, "Import Without Events"))) return;
    imported = await convert(true);
  }
  if (!imported) return;
  await vscode.window.showTextDocument(target, { preview: false });
  if (imported.warnings.length > 0)
    void vscode.window.showWarningMessage(asPlainText(imported.warnings.join(" ")));
}
