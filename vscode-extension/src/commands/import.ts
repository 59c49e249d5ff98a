import * as vscode from "vscode";
import { ResponseError } from "vscode-languageclient/node";
import { besideSource, stem } from "../models";
import { asPlainText } from "../notices";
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

  const argument = { uri: source.toString(), target: target.toString(), overwrite: true };
  const convert = () =>
    cancellably("Importing", (token) =>
      server.command<{ warnings: string[] } | null>("import", argument, token),
    );
  let imported;
  try {
    imported = await convert();
  } catch (error) {
    if (!codesOf(error).includes("missing-bionetgen") || !server.addBioNetGen) throw error;
    const question =
      "Reading rules needs BioNetGen. Download it into the extension's own Python environment?";
    if (!(await vscode.window.showInformationMessage(question, "Add BioNetGen"))) return;
    await server.addBioNetGen();
    imported = await convert();
  }
  if (!imported) return;
  await vscode.window.showTextDocument(target, { preview: false });
  if (imported.warnings.length > 0)
    void vscode.window.showWarningMessage(asPlainText(imported.warnings.join(" ")));
}

/** The codes of the diagnostics for which the server refused a command. */
function codesOf(error: unknown): readonly string[] {
  return (
    (error instanceof ResponseError && (error.data as { codes?: string[] } | null | undefined)?.codes) || []
  );
}
