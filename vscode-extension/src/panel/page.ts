import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

/** Load the empty page. It may use the bundled script, styles and fonts, and nothing else. */
export function loadPage(webview: vscode.Webview, extension: vscode.Uri, model: vscode.Uri): void {
  const root = vscode.Uri.joinPath(extension, "dist", "webview");
  const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(root, file)).toString();
  const nonce = randomUUID();
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource}`,
    `font-src ${webview.cspSource}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  webview.options = { enableScripts: true, localResourceRoots: [root] };
  webview.html = `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${address("style.css")}">
    <title>Reduction</title>
  </head>
  <body data-model="${encodeURIComponent(model.toString())}">
    <script nonce="${nonce}" src="${address("main.js")}"></script>
  </body>
</html>`;
}
