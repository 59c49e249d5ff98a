import * as vscode from "vscode";

/** Run `work` under a notice with a Cancel button. It gives undefined when that is pressed. */
export function cancellably<T>(
  title: string,
  work: (token: vscode.CancellationToken) => Promise<T>,
): Thenable<T | undefined> {
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(options, (_, token) =>
    work(token).catch((error: unknown) => {
      if (!token.isCancellationRequested) throw error;
      return undefined;
    }),
  );
}
