import * as fs from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";
import { createOnce } from "../files";

/** Open a copy of an example that can be edited and saved. Changes to it are kept. */
export async function openExample(context: vscode.ExtensionContext, name?: string): Promise<void> {
  const folder = context.asAbsolutePath("dist/examples");
  const files = (await fs.readdir(folder)).filter((file) => file.endsWith(".lump"));
  const examples = await Promise.all(
    files.map(async (file) => {
      const text = await fs.readFile(path.join(folder, file), "utf8");
      const comment = /^(#.*\r?\n)*/.exec(text)?.[0] ?? "";
      return { label: file, detail: comment.replace(/\s*^#\s*/gm, " ").trim(), text };
    }),
  );
  const example =
    examples.find(({ label }) => label === `${name ?? ""}.lump`) ??
    (await vscode.window.showQuickPick(examples, { title: "Open an example", matchOnDetail: true }));
  if (!example) return;

  const copy = path.join(context.globalStorageUri.fsPath, "examples", example.label);
  await createOnce(copy, example.text);
  await vscode.window.showTextDocument(vscode.Uri.file(copy), { preview: false });
}
