/** What a user does in VS Code. Every step waits for what the user would wait for, never for a fixed time. */
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { type Browser, chromium, type FrameLocator, type Locator, type Page } from "playwright-core";
import { type CodeServer, startCodeServer } from "./codeServer";

/** Generous, since the machine may be busy. Only a failing step waits this long. */
const PATIENCE_MS = 1000 * Number(process.env.PATIENCE_SECONDS ?? 90);
const RETRY_MS = 4_000;

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.tips.enabled": false,
  // An editor that is still opening would close the palette under the pointer.
  "workbench.quickOpen.closeOnFocusLost": false,
  "files.autoSave": "off",
  "files.simpleDialog.enable": true,
  "editor.minimap.enabled": false,
  "editor.fontSize": 13,
  "editor.hover.above": false,
  "editor.wordWrap": "on",
  "breadcrumbs.enabled": false,
  // An approximation would arrive in the middle of the scenarios that are not about it.
  "lumpwise.approximationTime": 0,
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "extensions.ignoreRecommendations": true,
};

export class Editor {
  /** The errors that the panel's page has logged, breaches of its security policy among them. */
  readonly panelErrors: string[] = [];

  private constructor(
    readonly page: Page,
    private readonly home: string,
    private readonly browser: Browser,
    private readonly server: CodeServer,
  ) {
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("console", (message) => {
      const ours =
        message.location().url.includes("/dist/webview/") ||
        message.text().includes("Content Security Policy");
      if (message.type() === "error" && ours) this.panelErrors.push(message.text());
    });
    page.on(
      "pageerror",
      (error) => error.stack?.includes("/dist/webview/") && this.panelErrors.push(error.stack),
    );
  }

  static async start(settings: object): Promise<Editor> {
    const home = fs.mkdtempSync(path.join(os.tmpdir(), "lumpwise-"));
    fs.cpSync("../examples", `${home}/my models`, { recursive: true });
    fs.mkdirSync(`${home}/my models/.vscode`);
    fs.writeFileSync(`${home}/my models/.vscode/settings.json`, "{}");
    fs.mkdirSync(`${home}/data/User`, { recursive: true });
    fs.writeFileSync(`${home}/data/User/settings.json`, JSON.stringify({ ...SETTINGS, ...settings }));

    const server = await startCodeServer(home);
    const offline = ["background-networking", "quic", "component-update", "sync"].map(
      (name) => `--disable-${name}`,
    );
    // Only loopback resolves, so nothing in the page can reach further.
    const args = [...offline, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
    const browser = await chromium.launch({ executablePath: chromiumOnPath(), args });
    const page = await browser.newPage({ viewport: { width: 1640, height: 1000 } });
    const editor = new Editor(page, home, browser, server);
    await page.goto(`${server.url}/?folder=${encodeURIComponent(editor.path(""))}`);
    await page.getByRole("treeitem", { name: "epidemic.lump" }).waitFor();
    return editor;
  }

  async stop(): Promise<void> {
    await this.browser.close();
    await this.server.stop();
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** A file in the open folder, which begins as a copy of examples/. */
  path(name: string): string {
    return path.join(this.home, "my models", name);
  }

  /** The page inside the reduction panel. */
  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  /** The extension's log. */
  get log(): string {
    const logs = `${this.home}/data/logs`;
    const files = fs
      .readdirSync(logs, { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith("Lumpwise.log"));
    return files.map((file) => fs.readFileSync(path.join(logs, file), "utf8")).join("");
  }

  status(text: string): Locator {
    return this.page.locator('[id="lumpwise.lumpwise.status"]', { hasText: text });
  }

  lens(text: string): Locator {
    return this.page.locator(".codelens-decoration > *", { hasText: text }).first();
  }

  approximation(text: RegExp): Locator {
    return this.page.locator('[id="lumpwise.lumpwise.approximation"]', { hasText: text });
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-list-item", { hasText: text });
  }

  /** A line of the text editor. It must be scrolled into view. */
  line(text: string): Locator {
    return this.page.locator(".editor-instance .view-line", { hasText: text }).first();
  }

  /** Open a file, after writing `text` to it if that is given. */
  async open(name: string, text?: string): Promise<void> {
    if (text !== undefined) fs.writeFileSync(this.path(name), text);
    await this.run("Refresh Explorer");
    await this.page.getByRole("treeitem", { name, exact: true }).dblclick();
    await this.focused(name);
  }

  /** Wait until a file has the cursor. Its tab is active before that. */
  async focused(name: string): Promise<void> {
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  /** Run a command from the palette. */
  async run(title: string): Promise<void> {
    const entry = this.page
      .locator(".quick-input-list .label-name")
      .getByText(title, { exact: true })
      .first();
    await this.retrying(async () => {
      // An open palette does not learn of new commands.
      if (await this.page.locator(".quick-input-widget").isVisible())
        await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(`>${title}`, { timeout: RETRY_MS });
      await entry.waitFor({ timeout: RETRY_MS });
    });
    await entry.click();
  }

  /** Choose from the list that a command shows. */
  async pick(label: string): Promise<void> {
    await this.page.locator(".quick-input-list .label-name").getByText(label, { exact: true }).click();
  }

  /** Accept the file name that a save dialog proposes, which must be `name`. */
  async acceptSaveDialog(name: string): Promise<void> {
    const input = this.page.locator(".quick-input-box input");
    await this.until(async () => (await input.inputValue()) === this.path(name));
    await this.page.locator(".quick-input-action").getByText("OK").click();
  }

  /** Select the next occurrence of `text` in the leftmost editor. */
  async select(text: string): Promise<void> {
    await this.run("View: Focus First Editor Group");
    await this.retrying(async () => {
      await this.page.keyboard.press("Control+f");
      await this.page.locator(".find-widget.visible .find-part textarea").fill(text, { timeout: RETRY_MS });
    });
    await this.page.locator(".find-widget .matchesCount", { hasText: /^\d+ of/ }).waitFor();
    await this.retrying(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.locator(".find-widget.visible").waitFor({ state: "detached", timeout: RETRY_MS });
    });
  }

  async replace(text: string, replacement: string): Promise<void> {
    await this.select(text);
    await this.page.keyboard.insertText(replacement);
    await this.page.locator(".tab.active.dirty").waitFor();
  }

  async save(): Promise<void> {
    await this.page.keyboard.press("Control+s");
    await this.page.locator(".tab.dirty").waitFor({ state: "detached" });
  }

  /** Show the hover for the next occurrence of `text`, and wait until it says `expected`. */
  async hover(text: string, expected: string): Promise<void> {
    await this.select(text);
    await this.run("Show or Focus Hover");
    await this.page.locator(".monaco-hover:visible", { hasText: expected }).waitFor();
  }

  /** Choose a code action at the cursor. */
  async codeAction(title: string | RegExp): Promise<void> {
    const action = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    await this.retrying(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("Control+.");
      await action.waitFor({ timeout: RETRY_MS });
    });
    // The menu ignores the pointer until it has moved.
    await action.hover({ force: true });
    await action.click();
  }

  /** Choose from an open context menu, which ignores a click that comes too soon. */
  async menu(label: string): Promise<void> {
    const item = this.page.getByRole("menuitem", { name: label });
    await item.hover();
    await this.page.keyboard.press("Enter");
  }

  /** The columns, counted from 1, whose editor becomes the active one during `steps`. */
  async activatedColumns(steps: () => Promise<void>): Promise<number[]> {
    const columns = await this.page.evaluateHandle(() => {
      const activated: number[] = [];
      document.querySelectorAll(".editor-group-container").forEach((group, index) => {
        new MutationObserver((changes) => {
          const was = changes[0]?.oldValue?.split(" ").includes("active");
          if (!was && group.classList.contains("active")) activated.push(index + 1);
        }).observe(group, { attributeFilter: ["class"], attributeOldValue: true });
      });
      return activated;
    });
    await steps();
    return columns.jsonValue();
  }

  /** Replace the workspace's settings. */
  configure(settings: object): void {
    fs.writeFileSync(this.path(".vscode/settings.json"), JSON.stringify(settings));
  }

  /** The text of a file, once it exists. */
  async written(name: string): Promise<string> {
    await this.until(() => fs.existsSync(this.path(name)));
    return fs.readFileSync(this.path(name), "utf8");
  }

  async useTheme(name: string): Promise<void> {
    await this.run("Preferences: Color Theme");
    await this.page.getByPlaceholder("Select Color Theme").fill(name);
    await this.pick(name);
  }

  /** Save a picture of the window in build/screenshots/. */
  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({
      path: `build/screenshots/${name.replace(/\W+/g, "-")}.png`,
      animations: "disabled",
    });
  }

  /** Leave the window as the next scenario expects it. */
  async tidy(): Promise<void> {
    this.configure({});
    await this.page.keyboard.press("Escape");
    await this.run("Notifications: Clear All Notifications");
    if ((await this.page.locator(".tab.dirty").count()) > 0) await this.run("File: Save All Files");
    // Closing a file that is still being saved raises a dialog.
    await this.page.locator(".tab.dirty").first().waitFor({ state: "detached" });
    await this.run("View: Close All Editor Groups");
    await this.page.locator(".tabs-container .tab").first().waitFor({ state: "detached" });
  }

  async until(holds: () => boolean | Promise<boolean>): Promise<void> {
    await this.retrying(async () => {
      if (!(await holds())) throw new Error(`This never held: ${holds.toString()}`);
    });
  }

  /** A key that is pressed while the window is busy or the focus moves can be lost. */
  private async retrying(attempt: () => Promise<void>): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      try {
        await attempt();
        return;
      } catch (error) {
        if (Date.now() > deadline) throw error;
        await this.page.waitForTimeout(100);
      }
    }
  }
}

function chromiumOnPath(): string {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(fs.existsSync);
  if (!found) throw new Error("There is no Chromium on PATH.");
  return found;
}
