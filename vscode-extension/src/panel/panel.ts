import * as vscode from "vscode";
import { type Range, ResponseError } from "vscode-languageclient/node";
import { columnOf } from "../models";
import { asPlainText, messageOf } from "../notices";
import { hasResult } from "../protocol";
import type { Approximation, MeasuredPoint, Overview, Path, Plot, PlotProblem } from "../protocol";
import type { ResultStatus, Search, Status, Suggestions } from "../protocol";
import type { Server } from "../server";
import type { FromPage, Notice, ToPage } from "./messages";

/** Most proofs follow their result at once. Waiting for them saves drawing everything twice. */
const PATIENCE_MS: Record<ResultStatus, number> = { probable: 300, proved: 0, approximate: 0 };

const NO_PATH: Path = {
  headline: "",
  note: "",
  option: "",
  tolerance: 0,
  exactDimension: 0,
  exactLabel: "",
  best: null,
  points: [],
};

/** Carries one model's reduction from the server to the page, and the page's wishes back. */
export class Panel implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable;
  private readonly requests = new Map<string, vscode.CancellationTokenSource>();
  private until: number | null = null;
  /** Whether a reduction arrived while the panel was hidden. */
  private behind = false;
  private followed = "";
  /** Whether the page shows only suggestions, for a model that observes nothing. */
  private unobserved = false;
  /** Whether the page shows the reduction of the present text. */
  private current = false;
  private applying = false;
  /** Whether the approximation is to be scrolled to, once the page has it. */
  private wanted = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly view: vscode.WebviewPanel,
    private readonly model: vscode.Uri,
    private readonly server: Server,
  ) {
    this.subscriptions = vscode.Disposable.from(
      view.webview.onDidReceiveMessage((message: FromPage) =>
        this.receive(message).catch((error: unknown) => this.notify("error", messageOf(error))),
      ),
      view.onDidChangeViewState(() => this.behind && this.refresh()),
      server.onDidChange((status) => {
        if (status?.uri === model.toString()) this.follow(status);
        else if (server.state === "stopped") this.withdraw("error", "The Lumpwise server is not running.");
      }),
      server.onDidSearch((search) => search.uri === model.toString() && this.followSearch(search)),
      server.onDidApproximate((news) => news.uri === model.toString() && this.followApproximation(news)),
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (document.uri.toString() === model.toString()) this.withdraw("stale", "The model is closed.");
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
    this.cancel();
  }

  showApproximation(): void {
    this.wanted = true;
    if (this.current) void this.path();
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case "ready":
        this.until = message.until;
        return this.reduce();
      case "reduce":
        return this.reduce();
      case "plot":
        this.until = message.until;
        return this.plot();
      case "reveal":
        return this.reveal(message.name);
      case "apply":
        return this.apply(message.id);
      case "choose":
        return this.measure(message.id);
      case "tolerate":
        return this.tolerate();
      case "export": {
        const { format, approximation } = message;
        const which = approximation ? { approximation } : { exact: true };
        return vscode.commands.executeCommand("lumpwise.export", this.model, format, which);
      }
      case "compare":
        return vscode.commands.executeCommand("lumpwise.compare", this.model);
    }
  }

  private follow({ state, detail }: Status): void {
    // An approximation joins the exact result that the page has already, and does not replace it.
    if (state === "approximate" && this.current) return;
    // The status is sent again after an edit to a comment.
    if (this.followed === state + detail || (state === "idle" && this.unobserved)) return;
    this.followed = state + detail;
    if (hasResult(state)) {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.refresh(), PATIENCE_MS[state]);
    } else if (state === "working") {
      this.notify("working", "Reducing…");
    } else {
      this.withdraw(state === "error" ? "error" : "stale", detail);
    }
  }

  /** A model that observes nothing has no status to tell of a change. */
  private followSearch({ state }: Search): void {
    if (state !== "none") {
      if (this.view.visible) void this.suggest();
      else this.behind = true;
    } else if (this.unobserved) {
      this.withdraw("stale", "The model has changed since it was searched.");
    } else if (this.current) {
      // The result stands, but the settings have ended its search.
      void this.suggest();
    }
  }

  private followApproximation({ state, detail }: Approximation): void {
    if (state === "ended") {
      if (this.current) void this.path();
    } else if (state === "running" || this.current) {
      // What an older model gave must not stand beside the new result.
      this.requests.get("path")?.cancel();
      this.send({ type: "path", path: { ...NO_PATH, headline: detail } });
    }
  }

  private async reduce(): Promise<void> {
    this.notify("working", this.server.state === "running" ? "Reducing…" : "Waiting for Lumpwise to start…");
    await vscode.workspace.openTextDocument(this.model);
    await this.refresh();
  }

  private async refresh(): Promise<void> {
    this.behind = !this.view.visible;
    if (this.behind) return;
    this.requests.get("plot")?.cancel();
    void this.suggest();
    const overview = await this.ask<Overview>("panel", {}, (problem, codes) => {
      if (!codes.includes("no-observable")) this.notify("error", problem);
    });
    if (!overview) return;
    this.send({ type: "overview", overview });
    this.current = true;
    this.send({ type: "notice", notice: null });
    const news = this.server.approximationOf(this.model);
    this.send({ type: "path", path: { ...NO_PATH, headline: news?.state === "running" ? news.detail : "" } });
    void this.path();
    await this.plot();
  }

  private async path(): Promise<void> {
    const path = await this.ask<Path>("path", {}, (note) =>
      this.send({ type: "path", path: { ...NO_PATH, note } }),
    );
    if (!path) return;
    this.send({ type: "path", path });
    if (this.wanted) this.send({ type: "showApproximation" });
    this.wanted = false;
  }

  private async measure(id: string): Promise<void> {
    const point = await this.ask<MeasuredPoint>("point", { approximation: id }, (problem) =>
      this.send({ type: "point", id, point: { problem } }),
    );
    if (!point) return;
    this.send({ type: "point", id, point });
    // The chart now has this point's new error.
    await this.path();
  }

  private async tolerate(): Promise<void> {
    try {
      const uri = this.model.toString();
      await this.server.command("tolerate", { uri });
      void this.server.command("reduce", { uri }).catch(() => undefined);
    } catch (error) {
      void vscode.window.showErrorMessage(asPlainText(messageOf(error)));
    }
  }

  private async suggest(): Promise<void> {
    this.send({ type: "searching" });
    const found = await this.ask<Suggestions>("suggestions", {}, (note) =>
      this.send({ type: "suggestions", found: { observed: true, note, suggestions: [] } }),
    );
    if (!found) return;
    this.unobserved = !found.observed;
    this.send({ type: "suggestions", found });
    if (this.unobserved) this.send({ type: "notice", notice: null });
  }

  /** The edit is left for the user to save, but its reduction is shown at once. */
  private async apply(suggestion: string): Promise<void> {
    if (this.applying) return;
    this.applying = true;
    try {
      const uri = this.model.toString();
      // A new file then opens where the model is, and not on top of the panel.
      await vscode.window.showTextDocument(this.model, {
        viewColumn: columnOf(this.model) ?? vscode.ViewColumn.One,
      });
      const changed = await this.server.command<{ uri: string } | null>("apply", { uri, suggestion });
      if (changed?.uri === uri) void this.server.command("reduce", { uri }).catch(() => undefined);
    } catch (error) {
      void vscode.window.showErrorMessage(asPlainText(messageOf(error)));
    } finally {
      this.applying = false;
    }
  }

  private async plot(): Promise<void> {
    const show = (plot: Plot | PlotProblem) => this.send({ type: "plot", plot });
    this.send({ type: "plotting" });
    const plot = await this.ask<Plot | PlotProblem>("plot", { until: this.until }, (problem) =>
      show({ problem, name: null }),
    );
    if (plot) show(plot);
  }

  private async reveal(name: string): Promise<void> {
    await vscode.workspace.openTextDocument(this.model);
    const range = await this.server.request<Range | null>("lumpwise/locate", {
      uri: this.model.toString(),
      name,
    });
    if (!range) return void vscode.window.setStatusBarMessage("That name is not in the model's text.", 4000);
    const { start, end } = range;
    await vscode.window.showTextDocument(this.model, {
      viewColumn: columnOf(this.model) ?? vscode.ViewColumn.One,
      selection: new vscode.Range(start.line, start.character, end.line, end.character),
    });
  }

  /** Send `lumpwise/<method>` in place of the last such request. A replaced or failed one gives undefined. */
  private async ask<T>(
    method: string,
    params: object,
    fail: (problem: string, codes: readonly string[]) => void,
  ): Promise<T | undefined> {
    this.requests.get(method)?.cancel();
    const request = new vscode.CancellationTokenSource();
    const { token } = request;
    this.requests.set(method, request);
    try {
      const answer = await this.server.request<T>(
        `lumpwise/${method}`,
        { uri: this.model.toString(), ...params },
        token,
      );
      return token.isCancellationRequested ? undefined : answer;
    } catch (error) {
      if (!token.isCancellationRequested) fail(messageOf(error), codesOf(error));
      return undefined;
    }
  }

  /** What is shown, or on its way, is no longer current. */
  private withdraw(kind: Notice["kind"], text: string): void {
    this.behind = false;
    this.followed = "";
    this.unobserved = false;
    this.cancel();
    this.notify(kind, text);
  }

  private cancel(): void {
    clearTimeout(this.timer);
    for (const request of this.requests.values()) request.cancel();
  }

  private notify(kind: Notice["kind"], text: string): void {
    this.current = false;
    this.send({ type: "notice", notice: { kind, text } });
  }

  private send(message: ToPage): void {
    void this.view.webview.postMessage(message);
  }
}

/** The diagnostics' codes, when the model is why a request was refused. */
function codesOf(error: unknown): readonly string[] {
  const data: unknown = error instanceof ResponseError ? error.data : undefined;
  return (data as { codes?: string[] } | undefined)?.codes ?? [];
}
