import * as vscode from "vscode";
import { columnOf, fileName } from "../models";
import type { Server } from "../server";
import type { SavedState } from "./messages";
import { loadPage } from "./page";
import { Panel } from "./panel";

const VIEW_TYPE = "lumpwise.reduction";

/** One reduction panel for each model, brought back when the window is reloaded. */
export class Panels implements vscode.Disposable {
  private readonly views = new Map<string, vscode.WebviewPanel>();
  private readonly panels = new WeakMap<vscode.WebviewPanel, Panel>();
  private readonly activations = new vscode.EventEmitter<void>();
  readonly onDidChangeActive = this.activations.event;

  private readonly serializer = vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
    deserializeWebviewPanel: (view, state: SavedState | undefined) => {
      if (state && !this.views.has(state.uri)) this.adopt(view, vscode.Uri.parse(state.uri));
      else view.dispose();
      return Promise.resolve();
    },
  });

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
  ) {}

  /** The model of the panel that has the focus. */
  get activeModel(): vscode.Uri | undefined {
    const [uri] = [...this.views].find(([, view]) => view.active) ?? [];
    return uri === undefined ? undefined : vscode.Uri.parse(uri);
  }

  /** A new panel leaves the cursor in the model. Asking again moves it into the panel. */
  async show(model: vscode.Uri): Promise<void> {
    const existing = this.views.get(model.toString());
    if (existing) {
      existing.reveal();
      return;
    }
    await vscode.window.showTextDocument(model, { viewColumn: columnOf(model), preview: false });
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableFindWidget: true, retainContextWhenHidden: true };
    if (!this.views.has(model.toString())) {
      this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "Reduction", place, options), model);
    }
  }

  async showApproximation(model: vscode.Uri): Promise<void> {
    await this.show(model);
    const view = this.views.get(model.toString());
    if (view) this.panels.get(view)?.showApproximation();
  }

  dispose(): void {
    this.serializer.dispose();
    this.activations.dispose();
  }

  private adopt(view: vscode.WebviewPanel, model: vscode.Uri): void {
    view.title = `Reduction of ${fileName(model)}`;
    view.iconPath = vscode.Uri.joinPath(this.extension, "media", "file.svg");
    const panel = new Panel(view, model, this.server);
    this.views.set(model.toString(), view);
    this.panels.set(view, panel);
    view.onDidChangeViewState(() => this.activations.fire());
    view.onDidDispose(() => {
      panel.dispose();
      this.views.delete(model.toString());
      this.activations.fire();
    });
    loadPage(view.webview, this.extension, model);
  }
}
