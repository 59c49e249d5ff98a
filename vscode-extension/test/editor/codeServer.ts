/** A real VS Code on loopback, with nothing in it but the built extension. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as path from "node:path";
import { createInterface } from "node:readline";

export interface CodeServer {
  readonly url: string;
  stop(): Promise<void>;
}

/** All of its state goes into `home`. */
export async function startCodeServer(home: string): Promise<CodeServer> {
  const { CODE_SERVER: entry, VSIX: vsix } = process.env;
  if (!entry || !vsix) throw new Error("Run this test with `make test-editor`.");

  const config = path.join(home, "config.yaml");
  fs.writeFileSync(config, "auth: none\n");
  const common = [
    entry,
    "--config",
    config,
    "--user-data-dir",
    `${home}/data`,
    "--extensions-dir",
    `${home}/extensions`,
  ];
  // Started from VS Code's own terminal, it would otherwise hand the work to that window.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VSCODE_|CODE_SERVER|PORT$)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: `${home}/share` };
  execFileSync(process.execPath, [...common, "--install-extension", path.resolve(vsix)], { env });

  const quiet = ["telemetry", "update-check", "workspace-trust", "getting-started-override", "proxy"];
  const args = [...common, "--bind-addr", "127.0.0.1:0", ...quiet.map((feature) => `--disable-${feature}`)];
  // In a group of its own, so that one signal ends the extension host and the language server too.
  const child = spawn(process.execPath, args, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(child, "exit");
  const kill = () => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      // It has ended already.
    }
  };
  process.once("exit", kill);

  const url = await new Promise<string>((resolve, reject) => {
    const said: string[] = [];
    createInterface({ input: child.stdout }).on("line", (line) => {
      said.push(line);
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(line)?.[1];
      if (address) resolve(address);
    });
    void exited.then(() => reject(new Error(`code-server did not start:\n${said.join("\n")}`)));
  });
  return {
    url,
    async stop() {
      process.off("exit", kill);
      kill();
      await exited;
    },
  };
}
