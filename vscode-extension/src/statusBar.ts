import * as vscode from "vscode";
import type { Standing, Status } from "./protocol";
import type { Server } from "./server";

type State = Status["state"] | Standing["state"];

const ICONS: Record<State, string> = {
  idle: "circle-large-outline",
  working: "sync~spin",
  probable: "unverified",
  proved: "verified",
  stale: "history",
  error: "error",
  approximate: "pulse",
  refuted: "error",
  undecided: "unverified",
};

const BACKGROUNDS: Partial<Record<State, vscode.ThemeColor>> = {
  error: new vscode.ThemeColor("statusBarItem.errorBackground"),
  refuted: new vscode.ThemeColor("statusBarItem.errorBackground"),
  approximate: new vscode.ThemeColor("statusBarItem.warningBackground"),
};

/** One item tells how far the current model's reduction has come. An approximation has another, in amber. */
export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  private readonly approximation = vscode.window.createStatusBarItem(
    "approximation",
    vscode.StatusBarAlignment.Left,
    -1,
  );

  constructor(private readonly server: Server) {
    this.item.name = "Lumpwise";
    this.approximation.name = "Lumpwise Approximation";
  }

  update(model: vscode.Uri | undefined): void {
    const status = model && this.server.statusOf(model);
    this.showApproximation(model);
    if (!model || (status?.state === "approximate" && !status.original)) {
      this.item.hide();
    } else if (this.server.state === "stopped") {
      this.show("error", "Lumpwise is not running", "Start it again", "lumpwise.restart");
    } else if (!status) {
      this.show("working", "Lumpwise is starting", "Show the log", "lumpwise.showLog");
    } else if (status.original && status.state !== "error") {
      // That a reduced file is itself minimal, and proved so, must not pass for its being right.
      const { state, text, detail } = status.original;
      this.show(state, text.replaceAll("$(", "$ ("), detail, "workbench.actions.view.problems");
    } else {
      const command = status.state === "error" ? "workbench.actions.view.problems" : "lumpwise.showReduction";
      this.show(status.state, status.text, status.detail, command);
    }
  }

  dispose(): void {
    this.item.dispose();
    this.approximation.dispose();
  }

  private showApproximation(model: vscode.Uri | undefined): void {
    const [item, news] = [this.approximation, model && this.server.approximationOf(model)];
    if (!news?.detail) {
      item.hide();
      return;
    }
    item.text = news.text ? `≈ ${news.text}` : `$(${ICONS.working}) ≈`;
    item.tooltip = news.detail;
    item.command = {
      title: "Show",
      command: "lumpwise.showReduction",
      arguments: [model, { approximation: "best" }],
    };
    item.accessibilityInformation = { label: `Lumpwise: ${news.detail}` };
    item.backgroundColor = news.text ? BACKGROUNDS.approximate : undefined;
    item.show();
  }

  private show(state: State, text: string, tooltip: string, command: string): void {
    this.item.text = `$(${ICONS[state]}) ${text}`;
    this.item.tooltip = tooltip;
    this.item.command = command;
    this.item.accessibilityInformation = { label: `Lumpwise: ${text}` };
    this.item.backgroundColor = BACKGROUNDS[state];
    this.item.show();
  }
}
