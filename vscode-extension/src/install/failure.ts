/** What the user can do about a failure. Each is a button. */
export type Remedy =
  "Download Python" | "Choose Python…" | "Open Settings" | "Proxy Settings" | "Try Again" | "Show Log";

/** Why there is no server, in words for someone who has never made a virtual environment. */
export class SetupFailure extends Error {
  constructor(
    message: string,
    readonly remedies: readonly Remedy[],
  ) {
    super(message);
  }
}

const OFFLINE = /ConnectionError|ConnectTimeout|ReadTimeout|ProxyError|NameResolution|connection broken/i;

/** The cause of a failed `venv` or `pip`, from its output. */
export function installFailure(output: string): SetupFailure {
  if (/No space left on device|not enough space on the disk/i.test(output)) {
    return new SetupFailure("Lumpwise could not be set up: the disk is full. It needs about 600 MB.", [
      "Try Again",
    ]);
  }
  if (/CERTIFICATE_VERIFY_FAILED/.test(output)) {
    return new SetupFailure(
      "Lumpwise could not download its Python libraries: the connection's certificate is not trusted. A proxy may be in the way.",
      ["Try Again", "Proxy Settings", "Show Log"],
    );
  }
  if (OFFLINE.test(output)) {
    return new SetupFailure(
      "Lumpwise could not download its Python libraries: the network is not reachable. It needs the internet once, to set itself up.",
      ["Try Again", "Proxy Settings", "Show Log"],
    );
  }
  const library = /No matching distribution found for ([\w.-]+)/.exec(output)?.[1];
  if (library) {
    return new SetupFailure(
      `Lumpwise needs the library ${library}, and found no build of it for this Python. Another version of Python may have one.`,
      ["Choose Python…", "Try Again", "Show Log"],
    );
  }
  return new SetupFailure(`Lumpwise could not be set up: ${lastLine(output)}`, ["Try Again", "Show Log"]);
}

export function lastLine(output: string): string {
  return output.trim().split("\n").at(-1)?.trim() || "it gave no reason";
}
