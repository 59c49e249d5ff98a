import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { type Remedy, SetupFailure } from "../../src/install/failure";
import { addBioNetGen } from "../../src/install/environment";
import { Machine } from "./machine";

const linux = (more: Record<string, string> = {}) =>
  new Machine("linux", { "/usr/bin/python3": "3.12", ...more });

async function refuses(search: Promise<unknown>, cause: RegExp, remedy: Remedy): Promise<void> {
  await assert.rejects(search, (error) => {
    assert.ok(error instanceof SetupFailure);
    assert.match(error.message, cause);
    assert.ok(error.remedies.includes(remedy), `no button "${remedy}" among ${error.remedies.join(", ")}`);
    return true;
  });
}

describe("the order of the search", () => {
  test("the path setting comes before a private environment", async () => {
    const machine = linux({ "/opt/lumpwise-server": "program" });
    await machine.locate();
    const found = await machine.locate({ userPath: "/opt/lumpwise-server" });
    assert.deepEqual(found, { command: "/opt/lumpwise-server", args: [] });
    assert.deepEqual(machine.ran, []);
  });

  test("with neither, an environment is made, with progress, and each step is logged", async () => {
    const machine = linux();
    assert.deepEqual(await machine.locate(), {
      command: "/home/zoë smith/storage/environment/bin/python",
      args: ["-I", "-m", "lumpwise_server"],
    });
    assert.ok(machine.reports.includes("downloading scipy"));
    assert.match(
      machine.lines.join("\n"),
      /path is not set.*no finished.*Using \/usr\/bin\/python3.*venv.*pip.*ready/s,
    );
  });

  test("a finished environment is used as it is", async () => {
    const machine = linux();
    const first = await machine.locate();
    assert.deepEqual(await machine.locate(), first);
    assert.deepEqual([machine.reports, machine.ran.length], [[], 1]);
  });

  test("the Python extension's interpreter comes before PATH, unless it is too old", async () => {
    for (const [version, expected] of [
      ["3.11", "/conda/python"],
      ["3.9", "/usr/bin/python3"],
    ] as const) {
      const machine = linux({ "/conda/python": version });
      machine.preferred = "/conda/python";
      await machine.locate();
      assert.equal(machine.base, expected);
    }
  });

  test("a newer Python beside an old default is found", async () => {
    const machine = linux({ "/usr/bin/python3": "3.8", "/usr/bin/python3.11": "3.11" });
    await machine.locate();
    assert.equal(machine.base, "/usr/bin/python3.11");
  });
});

describe("the path setting", () => {
  for (const [setting, command] of [
    ["~/env", "/home/zoë smith/env/bin/python"],
    ["${workspaceFolder}/.venv/bin/python", "/project/.venv/bin/python"],
    [" .venv ", "/project/.venv/bin/python"],
  ] as const) {
    test(`may be "${setting}"`, async () => {
      const found = await linux({ [command]: "3.12" }).locate({ userPath: "/other", workspacePath: setting });
      assert.deepEqual(found, { command, args: ["-m", "lumpwise_server"] });
    });
  }

  test("is reported when it leads nowhere", () =>
    refuses(linux().locate({ userPath: "/gone" }), /\/gone, which does not exist/, "Open Settings"));

  test("is reported when its Python lacks Lumpwise", () => {
    const machine = linux();
    machine.sabotage = () => "Traceback\nModuleNotFoundError: No module named 'lumpwise_server'";
    return refuses(machine.locate({ userPath: "/usr/bin/python3" }), /No module named/, "Open Settings");
  });
});

describe("an untrusted workspace", () => {
  const files = { "/project/server": "program", "/opt/server": "program" };

  test("cannot replace the user's server", async () => {
    const found = await linux(files).locate({
      trusted: false,
      userPath: "/opt/server",
      workspacePath: "/project/server",
    });
    assert.equal(found.command, "/opt/server");
  });

  for (const paths of [
    { workspacePath: "/project/server" },
    { userPath: "${workspaceFolder}/server" },
    { userPath: "server" },
  ]) {
    test(`gets the private environment despite ${JSON.stringify(paths)}`, async () => {
      const machine = linux(files);
      assert.ok((await machine.locate({ trusted: false, ...paths })).command.startsWith(machine.environment));
      assert.match(machine.lines.join("\n"), /Ignoring/);
    });
  }

  test("cannot supply a Python through a relative entry of PATH", async () => {
    const machine = linux({ python3: "3.12", "bin/python3": "3.12" });
    machine.env = { PATH: ".::bin:/usr/bin" };
    await machine.locate({ trusted: false });
    assert.equal(machine.base, "/usr/bin/python3");
  });
});

describe("keeping the environment in order", () => {
  test("an update puts the new wheel into it, once", async () => {
    const machine = linux();
    await machine.locate();
    machine.digest = "second";
    await machine.locate();
    assert.equal(machine.base, undefined);
    assert.ok(machine.ran.some(({ args }) => args.includes("--force-reinstall")));
    await machine.locate();
    assert.deepEqual(machine.reports, []);
  });

  for (const updating of [false, true]) {
    test(`an interrupted ${updating ? "update" : "install"} starts again from nothing`, async () => {
      const machine = linux();
      if (updating) await machine.locate();
      machine.digest = "second";
      machine.sabotage = (line) => (line.includes("-m pip") ? "Killed" : undefined);
      await refuses(machine.locate(), /Killed/, "Try Again");
      machine.files.set(`${machine.environment}/half-written`, "");
      machine.digest = "first";
      machine.sabotage = () => undefined;
      await machine.locate();
      assert.equal(machine.base, "/usr/bin/python3");
      assert.ok(!machine.files.has(`${machine.environment}/half-written`));
    });
  }

  test("one whose Python is gone is made again", async () => {
    const machine = linux();
    machine.files.delete((await machine.locate()).command);
    await machine.locate();
    assert.equal(machine.base, "/usr/bin/python3");
  });

  test("a window that waited for another does not install again", async () => {
    const [other, machine] = [linux(), linux()];
    await other.locate();
    machine.meanwhile = () => other.files.forEach((text, file) => machine.files.set(file, text));
    await machine.locate();
    assert.deepEqual(machine.reports, []);
  });

  test("it works where pip is configured to install for the user", async () => {
    const machine = linux();
    machine.sabotage = (line) =>
      line.includes("pip install") && !line.includes("--no-user")
        ? "ERROR: Can not perform a '--user' install."
        : undefined;
    await machine.locate();
    assert.doesNotMatch(machine.lines.join("\n"), /could not be installed/);
  });

  test("BioNetGen is added without its libraries, and a failure to add it spoils nothing", async () => {
    const machine = linux();
    const { command } = await machine.locate();
    await addBioNetGen(machine, machine.installation);
    const last = machine.ran.at(-1);
    assert.deepEqual([last?.command, last?.args.slice(-2)], [command, ["--no-deps", "bionetgen>=0.8.7"]]);

    machine.sabotage = (line) => (line.includes("bionetgen") ? "ConnectionError" : undefined);
    await assert.rejects(addBioNetGen(machine, machine.installation), /network is not reachable/);
    await machine.locate();
    assert.deepEqual(machine.reports, []);
  });

  test("what the server never loads is removed", async () => {
    const machine = linux();
    const kept = [
      "casadi/_casadi.so",
      "casadi/libcasadi.so.3.7",
      "casadi/libcasadi_integrator_cvodes.so",
      "casadi/libcasadi_linsol_csparse.so",
      "sympy/testing/runtests.py",
    ];
    const unused = ["casadi/include/casadi.hpp", "casadi/libipopt.so.3", "sympy/core/tests/test_add.py"];
    await machine.locate();
    for (const file of [...kept, ...unused]) machine.files.set(`${machine.packages}/${file}`, "");
    machine.digest = "second";
    await machine.locate();
    const left = [...kept, ...unused].filter((file) => machine.files.has(`${machine.packages}/${file}`));
    assert.deepEqual(left, kept);
    assert.ok(!machine.ran.some(({ args }) => args.includes("casadi")));
  });

  test("CasADi is installed again if the solver then fails", async () => {
    const machine = linux();
    machine.sabotage = (line) => (line.includes("simulate") ? "Plugin 'cvodes' is not found" : undefined);
    await machine.locate();
    assert.deepEqual(machine.ran.at(-1)?.args.slice(-3), ["--force-reinstall", "--no-deps", "casadi"]);
  });

  test("it works without the optional Antimony library", async () => {
    const machine = linux();
    machine.sabotage = (line) =>
      line.includes("[antimony]") ? "No matching distribution found for antimony" : undefined;
    await machine.locate();
    assert.equal(machine.lines.at(-1), "The private environment is ready.");
  });
});

describe("a failure names its cause and offers a button", () => {
  test("no Python", () => refuses(new Machine("linux", {}).locate(), /found no Python/, "Download Python"));

  test("an old Python", () =>
    refuses(
      linux({ "/usr/bin/python3": "3.10" }).locate(),
      /3\.11 or newer, but \/usr\/bin\/python3 is Python 3\.10/,
      "Download Python",
    ));

  test("Debian's Python without its venv package", () => {
    const machine = linux();
    machine.sabotage = () => "Python 3.12\nModuleNotFoundError: No module named 'ensurepip'";
    return refuses(machine.locate(), /apt install python3-venv/, "Try Again");
  });

  const missing = "ERROR: No matching distribution found for python-flint>=0.9";
  for (const [output, cause, remedy] of [
    [
      `WARNING: Retrying after connection broken by 'NewConnectionError(…)'\n${missing}`,
      /network is not reachable/,
      "Proxy Settings",
    ],
    [
      `connection broken by 'SSLError([SSL: CERTIFICATE_VERIFY_FAILED])'\n${missing}`,
      /certificate/,
      "Proxy Settings",
    ],
    [missing, /python-flint, and found no build/, "Choose Python…"],
    ["OSError: [Errno 28] No space left on device", /disk is full/, "Try Again"],
  ] as const) {
    test(cause.source, () => {
      const machine = linux();
      machine.sabotage = (line) => (line.includes("-m pip") ? output : undefined);
      return refuses(machine.locate(), cause, remedy);
    });
  }

  test("cancelling", () => {
    const machine = linux();
    machine.cancel.abort();
    return refuses(machine.locate(), /cancelled/, "Try Again");
  });
});

describe("Windows", () => {
  const python = "C:\\Program Files\\Python\\python.exe";

  test("passes over the Store's stub, and keeps paths with spaces whole", async () => {
    const machine = new Machine("win32", { "C:\\Apps\\python.exe": "stub", [python]: "3.13" });
    const { command } = await machine.locate();
    assert.equal(command, "C:\\Users\\Zoë Smith\\storage\\environment\\Scripts\\python.exe");
    assert.deepEqual(
      machine.ran.find(({ args }) => args.includes("venv")),
      {
        command: python,
        args: ["-I", "-m", "venv", "C:\\Users\\Zoë Smith\\storage\\environment"],
      },
    );
  });

  for (const launcher of ["C:\\Windows\\py.exe", "C:\\Local\\Programs\\Python\\Launcher\\py.exe"]) {
    test(`finds the launcher ${launcher}`, async () => {
      const machine = new Machine("win32", { [launcher]: "3.12" });
      machine.env.LOCALAPPDATA = "C:\\Local";
      await machine.locate();
      assert.equal(machine.base, launcher);
    });
  }

  for (const [userPath, command] of [
    ['"D:\\my env"', "D:\\my env\\Scripts\\python.exe"],
    ["D:/conda", "D:\\conda\\python.exe"],
    ["~\\env\\Scripts\\lumpwise-server", "C:\\Users\\Zoë Smith\\env\\Scripts\\lumpwise-server.exe"],
  ] as const) {
    test(`takes the setting ${userPath}`, async () => {
      assert.equal((await new Machine("win32", { [command]: "3.12" }).locate({ userPath })).command, command);
    });
  }

  test("refuses a batch file", () =>
    refuses(
      new Machine("win32", { "D:\\run.cmd": "script" }).locate({ userPath: "D:\\run.cmd" }),
      /shell/,
      "Open Settings",
    ));
});

test("macOS: Homebrew's Python is found although the Dock's PATH lacks it", async () => {
  const machine = new Machine("darwin", { "/usr/bin/python3": "3.9", "/opt/homebrew/bin/python3": "3.13" });
  await machine.locate();
  assert.equal(machine.base, "/opt/homebrew/bin/python3");
});
