/** Which documents are models. */
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

/** `.ode` files are matched by name, so they keep whatever language another extension gave them. */
export const MODEL_SELECTOR = [
  { language: "lump", scheme: "file" },
  { language: "lump", scheme: "untitled" },
  { pattern: "**/*.ode", scheme: "file" },
];

/** XPPAUT uses `.ode` too. Only ERODE's files have a `begin model`. */
export function isModel(document: vscode.TextDocument): boolean {
  if (vscode.languages.match(MODEL_SELECTOR, document) === 0) return false;
  return document.languageId === "lump" || /\bbegin\s+model\b/i.test(document.getText());
}

export function openModel(uri: string): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(
    (document) => document.uri.toString() === uri && isModel(document),
  );
}

export function fileName(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}

/** `enzyme` for `enzyme.lump` and for `enzyme.xml.gz`. */
export function stem(uri: vscode.Uri): string {
  return path.posix.parse(uri.path.replace(/\.gz$/i, "")).name;
}

/** Where a save dialog should propose to put `name`: beside `source`, if that is on disk. */
export function besideSource(source: vscode.Uri, name: string): vscode.Uri {
  if (source.scheme === "file") return vscode.Uri.joinPath(source, "..", name);
  return vscode.Uri.joinPath(
    vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(os.homedir()),
    name,
  );
}

/** The editor group that shows the document, if any does. */
export function columnOf(uri: vscode.Uri): vscode.ViewColumn | undefined {
  const shows = (tab: vscode.Tab) =>
    tab.input instanceof vscode.TabInputText && tab.input.uri.toString() === uri.toString();
  return vscode.window.tabGroups.all.find((group) => group.tabs.some(shows))?.viewColumn;
}
