/** The language server's life: started when first needed, and restarted on request. */
import * as vscode from "vscode";
import {
  LanguageClient,
  type LanguageClientOptions,
  RevealOutputChannelOn,
  State,
} from "vscode-languageclient/node";
import { SetupFailure } from "./install/failure";
import { offerRemedies, type Setup, setUpServer } from "./install/setup";
import { MODEL_SELECTOR, openModel } from "./models";
import { asPlainText, messageOf } from "./notices";
import type { Approximation, Search, Status, Which } from "./protocol";

export class Server {
  private readonly changes = new vscode.EventEmitter<Status | undefined>();
  /** Fires with a document's new status, or with nothing when `state` changes. */
  readonly onDidChange = this.changes.event;
  private readonly searches = new vscode.EventEmitter<Search>();
  readonly onDidSearch = this.searches.event;
  private readonly approximationNews = new vscode.EventEmitter<Approximation>();
  readonly onDidApproximate = this.approximationNews.event;
  state: "starting" | "running" | "stopped" = "stopped";
  addBioNetGen: Setup["addBioNetGen"];

  private readonly statuses = new Map<string, Status>();
  private readonly approximations = new Map<string, Approximation>();
  private readonly shutdown = new AbortController();
  private client: Promise<LanguageClient | undefined> | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {
    const forget = (document: vscode.TextDocument) => {
      this.statuses.delete(document.uri.toString());
      this.approximations.delete(document.uri.toString());
    };
    context.subscriptions.push(
      this.changes,
      this.searches,
      this.approximationNews,
      vscode.workspace.onDidCloseTextDocument(forget),
    );
  }

  /** Start the server, unless that was tried already. A failure is shown, not thrown. */
  start(): Promise<LanguageClient | undefined> {
    return (this.client ??= this.launch());
  }

  /** `python` is an interpreter to make the private environment from. */
  async restart(python?: string): Promise<void> {
    const previous = this.client;
    this.client = this.dismiss(previous).then(() => this.launch(python));
    await this.client;
  }

  async restartIfStarted(): Promise<void> {
    if (this.client) await this.restart();
  }

  async sendSettings(): Promise<void> {
    const client = await this.client;
    if (!client?.isRunning()) return;
    await client.sendNotification("workspace/didChangeConfiguration", { settings: { lumpwise: settings() } });
  }

  async stop(): Promise<void> {
    this.shutdown.abort();
    await this.dismiss(this.client);
  }

  statusOf(uri: vscode.Uri): Status | undefined {
    return this.statuses.get(uri.toString());
  }

  approximationOf(uri: vscode.Uri): Approximation | undefined {
    return this.approximations.get(uri.toString());
  }

  async request<T>(method: string, params: object, token?: vscode.CancellationToken): Promise<T> {
    const client = await this.start();
    if (!client || this.state === "stopped") {
      throw new Error("The Lumpwise server is not running. Run “Lumpwise: Restart the Server”.");
    }
    return token ? client.sendRequest<T>(method, params, token) : client.sendRequest<T>(method, params);
  }

  /** Run one of the `lumpwise.server.*` commands. */
  command<T>(name: string, argument: object = {}, token?: vscode.CancellationToken): Promise<T> {
    const params = { command: `lumpwise.server.${name}`, arguments: [argument] };
    return this.request<T>("workspace/executeCommand", params, token);
  }

  private async launch(python?: string): Promise<LanguageClient | undefined> {
    this.enter("starting");
    try {
      const { executable, addBioNetGen } = await setUpServer(
        this.context,
        this.log,
        this.shutdown.signal,
        python,
      );
      this.addBioNetGen = addBioNetGen;
      const client = new LanguageClient("lumpwise", "Lumpwise", executable, clientOptions(this.log));
      client.onNotification("lumpwise/status", (status: Status) => {
        this.statuses.set(status.uri, status);
        this.changes.fire(status);
      });
      client.onNotification("lumpwise/search", (search: Search) => this.searches.fire(search));
      client.onNotification("lumpwise/approximation", (news: Approximation) => {
        this.approximations.set(news.uri, news);
        this.approximationNews.fire(news);
      });
      client.onDidChangeState(({ newState }) =>
        this.enter(
          newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped",
        ),
      );
      await client.start();
      return client;
    } catch (error) {
      this.enter("stopped");
      if (this.shutdown.signal.aborted) return undefined;
      const failure =
        error instanceof SetupFailure
          ? error
          : new SetupFailure(`The Lumpwise server did not start: ${messageOf(error)}`, [
              "Show Log",
              "Try Again",
            ]);
      this.log.error(failure.message);
      void offerRemedies(failure, (chosen) => this.restart(chosen));
      return undefined;
    }
  }

  private async dismiss(client: Promise<LanguageClient | undefined> | undefined): Promise<void> {
    await (await client)?.dispose().catch((error: unknown) => this.log.warn(messageOf(error)));
  }

  private enter(state: Server["state"]): void {
    this.state = state;
    if (state !== "running") {
      this.statuses.clear();
      this.approximations.clear();
    }
    this.changes.fire(undefined);
  }
}

function clientOptions(log: vscode.LogOutputChannel): LanguageClientOptions {
  return {
    documentSelector: MODEL_SELECTOR,
    outputChannel: log,
    revealOutputChannelOn: RevealOutputChannelOn.Never,
    initializationOptions: settings,
    middleware: {
      // An `.ode` file of another tool gets no complaints.
      handleDiagnostics: (uri, diagnostics, next) => next(uri, openModel(uri.toString()) ? diagnostics : []),
      executeCommand: async (command, args, next) => {
        if (command === "lumpwise.server.show") {
          const [{ uri, approximation }] = args as [{ uri: string } & Which];
          return vscode.commands.executeCommand("lumpwise.showReduction", vscode.Uri.parse(uri), {
            approximation,
          });
        }
        try {
          return (await next(command, args)) as unknown;
        } catch (error) {
          return void vscode.window.showErrorMessage(asPlainText(messageOf(error)));
        }
      },
    },
  };
}

function settings(): unknown {
  return vscode.workspace.getConfiguration().get("lumpwise");
}
