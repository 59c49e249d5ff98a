/**
 * The built .vsix in real VS Code. The scenarios share one window and run in order; the first installs the
 * server. To add one, call `scenario` with a file of its own.
 *
 * With ONLY set to a pattern, the scenarios whose titles match run against the checkout's own server.
 */
import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { Editor } from "./editor";
import { CASCADE, cascadeWithGeneratedIds, distinctSubstrates } from "./models";

const INSTALL_MS = 15 * 60_000;
const { ONLY } = process.env;

let editor: Editor;
let hasServer = Boolean(ONLY);
before(
  async () => (editor = await Editor.start(ONLY ? { "lumpwise.server.path": path.resolve("../.venv") } : {})),
);
after(() => editor.stop());

function scenario(title: string, steps: () => Promise<void>, { installs = false } = {}): void {
  test(title, { skip: Boolean(ONLY && (installs || !new RegExp(ONLY).test(title))) }, async () => {
    assert.ok(installs || hasServer, "There is no server to test.");
    try {
      await steps();
      assert.deepEqual(editor.panelErrors.splice(0), []);
    } catch (error) {
      await editor.screenshot(`failed ${title}`);
      console.error(editor.log.split("\n").slice(-30).join("\n"));
      throw error;
    } finally {
      await editor.tidy();
    }
  });
}

async function showPanel(headline: string): Promise<void> {
  await editor.run("Lumpwise: Show the Reduction");
  await editor.panel.getByRole("heading", { name: headline }).waitFor();
}

/** Wait for the plot, and check that the two models agree in it. */
async function plotAgrees(): Promise<void> {
  const caption = await editor.panel.locator(".difference").innerText();
  assert.ok(Number(/(?:relative|difference): ([^\s)]+)\)?$/.exec(caption)?.[1]) < 1e-6, caption);
  assert.match(
    (await editor.panel.locator("path.reduced").first().getAttribute("d")) ?? "",
    /^M[\d. L]{1000,}$/,
  );
}

scenario(
  "with no server present, opening a model sets one up",
  async () => {
    await editor.open("first_example.lump");
    await editor.notification("Setting up Lumpwise").waitFor();
    await editor.status("3 → 2 proved").or(editor.status("not running")).waitFor({ timeout: INSTALL_MS });
    assert.match(await editor.status("").innerText(), /3 → 2 proved/);
    assert.match(
      editor.log,
      /path is not set.*no finished private environment.*-m venv.*is ready.*Starting/s,
    );
    assert.doesNotMatch(editor.log, /installed again/);
    hasServer = true;
  },
  { installs: true },
);

scenario("edit, save, see the size change, and export through a code action", async () => {
  await editor.open("competing_substrates.lump");
  await editor.page.locator(".squiggly-info").first().waitFor();
  await editor.hover("observe", "Reduces 6 → 3 species, proved exact and minimal");
  await editor.page.keyboard.press("Escape");

  await editor.replace("a3 = a2", "a3 = 0.7");
  await editor.status("stale").waitFor();
  await editor.save();
  await editor.status("6 → 4 proved").waitFor();
  await showPanel("Reduces 6 → 4 species, proved exact and minimal");
  await plotAgrees();

  await editor.replace("a3 = 0.7", "a3 = a2");
  await editor.panel.locator(".notice.stale").waitFor();
  await editor.save();
  await editor.panel.getByRole("heading", { name: "Reduces 6 → 3 species" }).waitFor();

  await editor.select("observe");
  await editor.codeAction(/Export the reduced model as .*\(\.lump\)/);
  const exported = await editor.written("competing_substrates.reduced.lump");
  assert.match(exported, /^#.*competing_substrates\.lump/m);
  assert.match(exported, /y2 = x2\/K2 \+ x3\/K3/);
  assert.match(exported, /proved exact and minimal/);
  await editor.open("competing_substrates.reduced.lump");
  await editor.status("Still holds").waitFor();
});

scenario("applying a suggestion and saving gives the promised size", async () => {
  await editor.open("distinct.lump", distinctSubstrates());
  await editor.status("already minimal").waitFor();
  await editor.hover("a3", "If a3 = a2, x2 and x3 merge: 6 → 5");
  await editor.screenshot("suggestion hover");
  await editor.codeAction("Assume a3 = a2 (6 → 5)");
  await editor.status("stale").waitFor();
  await editor.save();
  await editor.status("6 → 5 proved").waitFor();
  assert.match(await editor.written("distinct.lump"), /a3 = a2, a5 = 0\.3, a6 = 0\.9 {2}# measured/);

  await showPanel("Reduces 6 → 5 species");
  await editor.panel.getByRole("button", { name: /^Assume .*\(5 → 2\)/ }).waitFor();
  await editor.screenshot("suggestions");
  await editor.panel.getByRole("button", { name: /^Assume .*\(5 → 2\)/ }).click();
  await editor.panel.getByRole("heading", { name: "Reduces 6 → 2 species" }).waitFor();
  await editor.save();
  await editor.status("6 → 2 proved").waitFor();
});

scenario("the panel's suggestions serve a model that observes nothing, and write a new file", async () => {
  const name = "<img src=x onerror=alert(1)>";
  await editor.open("unobserved.lump", `A -> \`${name}\` @ 1\nB -> \`${name}\` @ 1\n`);
  await showPanel("Nothing is observed yet");
  await editor.screenshot("unobserved");
  await editor.replace("B ->", "Other ->");
  await editor.panel.locator(".notice.stale").waitFor();
  await editor.save();
  await editor.panel.getByRole("button", { name: /^Observe Other \(3 → 1\)/ }).waitFor();
  assert.equal(await editor.panel.locator("img").count(), 0);

  await editor.panel.getByRole("button", { name: /^Eliminate the conserved totals/ }).click();
  await editor.focused("unobserved.conserved.lump");
  assert.match(await editor.written("unobserved.conserved.lump"), /^# From unobserved\.lump/);

  await editor.panel.getByRole("button", { name: `Observe \`${name}\` (3 → 2)` }).press("Enter");
  await editor.panel.getByRole("heading", { name: "Reduces 3 → 2 species" }).waitFor();
  await plotAgrees();
});

scenario("a long list of suggestions is paged, and can be searched", async () => {
  editor.configure({ "lumpwise.suggestionTime": 60 });
  await editor.open("many.lump", Array.from({ length: 150 }, (_, i) => `A${i} -> @ ${i + 1}\n`).join(""));
  await showPanel("Nothing is observed yet");
  await editor.panel.getByRole("button", { name: "Show 100 of 130 more" }).waitFor();
  assert.equal(await editor.panel.locator(".suggestion").count(), 20);
  await editor.panel.getByRole("searchbox").fill("a149");
  await editor.panel.getByRole("button", { name: "Observe A149 (150 → 1)" }).click();
  await editor.status("150 → 1 proved").waitFor();
});

scenario("a dosing model lumps through its events", async () => {
  await editor.open("dosing.lump");
  await editor.status("6 → 3 proved").waitFor();
  await editor.hover("tablet", "It fires whenever time >= next_dose turns true");
  await editor.page.keyboard.press("Escape");
  await showPanel("Reduces 6 → 3 species, proved exact and minimal");
  await plotAgrees();
  await editor.panel.getByRole("img", { name: /concentration from time 0 to 72,/ }).waitFor();
  await editor.panel.locator(".chart .event", { hasText: "An event at time 54" }).waitFor();
  await editor.panel.locator(".katex-html", { hasText: /tablet,\swhen.*dose/ }).waitFor();
  assert.equal(await editor.panel.locator(".katex-error").count(), 0);
  await editor.screenshot("dosing");

  // Dialysis that removes only one form tells the two apart.
  await editor.replace(", S_plasma = S_plasma/4", " ");
  await editor.save();
  await editor.panel.getByRole("heading", { name: "Already minimal: 6 species" }).waitFor();
  await plotAgrees();
});

scenario("parameters that the data cannot tell apart are marked, and combined on request", async () => {
  const sentence = "s and k matter only as s*k: measuring P cannot tell them apart.";
  const part = editor.panel.locator(".rescaling");
  await editor.open("gene_expression.lump");
  await showPanel("Already minimal: 2 species, proved");
  await part.getByText(sentence).waitFor();
  await part.getByText("given that the unobserved initial values are unknown or zero").waitFor();
  assert.equal(await editor.page.locator(".squiggly-hint").count(), 2);
  await editor.hover("parameter k", "`s` and `k` matter only as `s*k`");
  await editor.screenshot("fewer parameters offered");

  await editor.select("parameter k");
  await editor.codeAction("Set option fewer_parameters = true (4 → 3 parameters)");
  await editor.save();
  await editor.status("4 → 3 parameters proved").waitFor();
  await editor.panel.getByRole("heading", { name: "New parameters" }).waitFor();
  await part.getByText(sentence).waitFor();
  await plotAgrees();
  assert.equal(await editor.panel.locator(".rescaling button, .katex-error").count(), 0);
  await editor.screenshot("fewer parameters");

  await editor.select("observe P");
  await editor.codeAction(/Export the reduced model as .*\(\.lump\)/);
  assert.match(await editor.written("gene_expression.reduced.lump"), /^parameter s_k = 6 {2}# s\*k$/m);

  // The panel's button turns the same line on again.
  await editor.select("observe P");
  await editor.replace("true", "false");
  await editor.save();
  await part.getByRole("button", { name: /^Set option fewer_parameters = true/ }).click();
  await editor.status("4 → 3 parameters proved").waitFor();

  // With the mRNA measured too, nothing is left to combine.
  await editor.replace("observe P", "observe P, M");
  await editor.save();
  await part.getByText("No scaling or fixed combination was found").waitFor();
});

scenario("when nothing is exact, an approximation is found, chosen and exported", async () => {
  editor.configure({ "lumpwise.approximationTime": 120 });
  await editor.open("cascade.lump", CASCADE);
  await editor.status("already minimal").waitFor();
  await editor.approximation(/8 → \d approximate \(error [\d.]+%, t ≤ \d+, ±10%\)/).waitFor();
  await editor.hover("observe", "No exact reduction. Within 5%: 8 →");
  await editor.codeAction("Show the approximate model");
  const frame = editor.panel.locator(".approximation");
  await frame
    .locator(".verdict", { hasText: /measured error [\d.]+% up to time \d+, with values/ })
    .waitFor();
  await frame.locator("path.spread").first().waitFor();
  assert.equal(await frame.locator("circle.fresh").count(), 1);
  assert.doesNotMatch(await frame.innerText(), /prove/);
  await editor.run("View: Toggle Primary Side Bar Visibility");
  await editor.screenshot("approximation");

  // The largest model on the path has only the search's own error, until it is chosen.
  await frame.locator("circle.searched").first().click({ force: true });
  await editor.until(async () => (await frame.locator("circle.fresh").count()) === 2);
  const size = /8 → \d/.exec(await frame.locator(".verdict").innerText())?.[0] ?? "no size";
  assert.equal(await frame.locator(".step").count(), 1);
  assert.equal(await frame.locator(".katex-error").count(), 0);
  await editor.useTheme("Dark Modern");
  await editor.panel.locator('body[data-vscode-theme-kind="vscode-dark"]').waitFor();
  await editor.screenshot("approximation dark");
  await editor.useTheme("Light Modern");
  await editor.run("View: Toggle Primary Side Bar Visibility");
  await frame.getByRole("button", { name: "Export this approximation as SBML" }).click();
  await editor.acceptSaveDialog("cascade.approximate.xml");
  assert.match(await editor.written("cascade.approximate.xml"), new RegExp(`${size}.*measured error`));

  await frame.getByRole("button", { name: "Write option tolerance = 5%" }).click();
  await editor.line("option tolerance = 5%").waitFor();
  await editor.status("").waitFor({ state: "hidden" });
  await editor.approximation(/approximate/).waitFor();
  await editor.replace("k_tx = 2", "k_tx = 3");
  await editor.status("stale").waitFor();
  await editor.approximation(/≈/).waitFor({ state: "hidden" });
  await editor.panel.locator(".notice.stale").waitFor();
});

scenario("the panel follows the theme", async () => {
  await editor.open("competing_substrates.lump");
  await showPanel("Reduces 6 → 3 species");
  await plotAgrees();
  await editor.panel.locator(".suggestion").first().waitFor();
  await editor.run("View: Toggle Primary Side Bar Visibility");
  const colours = new Set<string>();
  for (const [theme, kind] of [
    ["Dark Modern", "vscode-dark"],
    ["Dark High Contrast", "vscode-high-contrast"],
    ["Light High Contrast", "vscode-high-contrast-light"],
    ["Light Modern", "vscode-light"],
  ] as const) {
    await editor.useTheme(theme);
    await editor.panel.locator(`body[data-vscode-theme-kind="${kind}"]`).waitFor();
    colours.add(
      await editor.panel
        .locator(".katex")
        .first()
        .evaluate((formula) => getComputedStyle(formula).color),
    );
    await editor.hover("observe", "Reduces 6 → 3");
    await editor.screenshot(theme);
  }
  await editor.run("View: Toggle Primary Side Bar Visibility");
  assert.equal(colours.size, 4);
});

scenario("the panel works from the keyboard", async () => {
  await editor.open("epidemic.lump");
  await showPanel("Reduces 9 → 3 species");
  await editor.run("Lumpwise: Show the Reduction");
  const focused = editor.panel.locator(":focus");
  const press = async (key: string, label: RegExp) => {
    await editor.page.keyboard.press(key);
    await focused.and(editor.panel.getByLabel(label)).waitFor();
  };
  await editor.until(() => editor.panel.locator("body").evaluate(() => document.hasFocus()));
  await press("Tab", /^Export as/);
  await editor.panel.locator(".suggestion").first().waitFor();
  await press("Tab", /, merged into/);
  await press("Tab", /until time/);
  await editor.page.keyboard.type("25\n");
  await editor.panel.getByRole("img", { name: /infected from time 0 to 25,/ }).waitFor();
  await press("Tab", /^Assume beta_old = beta/);
  await press("Shift+Tab", /until time/);
  await press("Shift+Tab", /, merged into/);
  await press("End", /^S_old, unchanged/);
  await press("ArrowLeft", /^R_old, not needed/);
  await press("ArrowLeft", /^R_adult/);
  await editor.page.keyboard.press("Enter");
  await editor.page.locator(".statusbar", { hasText: "Ln 15, Col 19 (7 selected)" }).waitFor();
});

scenario("a click in the panel hands the keyboard back to the model", async () => {
  await editor.open("epidemic.lump");
  await showPanel("Reduces 9 → 3 species");
  await plotAgrees();
  await editor.panel.locator(".suggestion").first().waitFor();
  const columns = await editor.activatedColumns(async () => {
    await editor.panel.getByRole("button", { name: /^R_adult/ }).click();
    await editor.page.locator(".statusbar", { hasText: "(7 selected)" }).waitFor();
  });
  // VS Code must hear of the panel's focus first. If it hears later, the keys go to the wrong editor.
  assert.deepEqual(columns, [2, 1]);
});

scenario("markup in a name stays text, and a parameter with no value is named", async () => {
  const name = "<img src=x onerror=alert(1)>";
  const lines = [
    `parameter k, \`${name}k\` = 2`,
    `species \`${name}\` = 1, B = 2`,
    `\`${name}\` -> P @ k`,
    "B -> P @ k",
  ];
  await editor.open("markup.lump", [...lines, `P -> @ \`${name}k\``, `observe \`${name}P\` = P`].join("\n"));
  await showPanel("Reduces 3 → 2 species");
  await editor.panel.getByText("A simulation needs a value for k.").waitFor();
  await editor.replace("parameter k,", "parameter k = 1,");
  await editor.save();
  await plotAgrees();
  for (const place of [".flow", ".katex-html", ".legend"]) {
    await editor.panel.locator(place, { hasText: name }).first().waitFor();
  }
  assert.equal(await editor.panel.locator("img, .katex-error").count(), 0);
  await editor.screenshot("markup");
});

scenario("the panel stays small for thousands of species", async () => {
  const reactions = Array.from(
    { length: 1500 },
    (_, i) => `species A${i} = 1\nA${i} -> P + W${i} @ k${i % 20}`,
  );
  const constants = Array.from({ length: 20 }, (_, i) => `parameter k${i} = ${i + 1}`);
  await editor.open("large.lump", ["observe P", ...constants, ...reactions].join("\n"));
  await showPanel("Reduces 3001 → 21 species");
  await plotAgrees();
  assert.ok((await editor.panel.locator(".chip").count()) < 100);
  await editor.screenshot("large");
  await editor.panel.getByRole("button", { name: "Show 100 of 1,494 more" }).click();
  await editor.panel.getByRole("button", { name: "W105, not needed" }).waitFor();
  await editor.panel.getByRole("searchbox").fill("a1499");
  await editor.panel.getByRole("button", { name: "A1499, merged" }).click();
  await editor.line("species A1499").waitFor();
  await editor.focused("large.lump");
});

scenario("export with a dialog, and import from the Explorer", async () => {
  await editor.open("gene_circuit.lump");
  await editor.run("Lumpwise: Export the Reduced Model…");
  await editor.pick("SBML");
  await editor.acceptSaveDialog("gene_circuit.reduced.xml");
  assert.match(await editor.written("gene_circuit.reduced.xml"), /<sbml.*id="Repressor"/s);

  await editor.run("Refresh Explorer");
  await editor.page.getByRole("treeitem", { name: "gene_circuit.reduced.xml" }).click({ button: "right" });
  await editor.menu("Import a Model as .lump…");
  await editor.acceptSaveDialog("gene_circuit.reduced.lump");
  await editor.focused("gene_circuit.reduced.lump");
  assert.match(await editor.written("gene_circuit.reduced.lump"), /Repressor -> @ dp$/m);
});

/** Write a file, and import it from the Explorer's menu as `NAME.lump`. */
async function importFile(name: string, content: string | Buffer): Promise<void> {
  fs.writeFileSync(editor.path(name), content);
  await editor.run("Refresh Explorer");
  await editor.page.getByRole("treeitem", { name, exact: true }).click({ button: "right" });
  await editor.menu("Import a Model as .lump…");
  await editor.acceptSaveDialog(name.replace(/\..*/, ".lump"));
}

scenario("an import keeps events", async () => {
  await importFile("dosed.ant", "S -> ; k*S\nS = 1; k = 2\ndose: at (time > 5): S = 3\n");
  assert.match(await editor.written("dosed.lump"), /^event dose when time > 5.*: S = 3$/m);
  await editor.focused("dosed.lump");
});

scenario("a reduced file says whether it still holds, and is exported again", async () => {
  const model = "parameter k = 1, d = 2\nspecies A = 1, B = 2\nA -> C @ k\nB -> C @ k\nC -> @ d\nobserve C\n";
  await editor.open("chain.lump", model);
  await editor.select("observe");
  await editor.codeAction(/Export the reduced model as .*\(\.lump\)/);
  await editor.written("chain.reduced.lump");
  await editor.open("chain.reduced.lump");
  await editor.lens("Still holds for chain.lump, proved").waitFor();
  await editor.screenshot("still holds");

  fs.writeFileSync(editor.path("chain.lump"), model.replace("d = 2", "d = 3"));
  await editor.status("No longer holds for chain.lump").waitFor();
  await editor.lens("No longer holds for chain.lump").waitFor();
  await editor.hover(", d", "Refuted");
  await editor.screenshot("no longer holds");
  await editor.page.keyboard.press("Escape");
  await editor.lens("Export again").click();
  await editor.status("Still holds for chain.lump").waitFor();
  await editor.save();
  assert.match(await editor.written("chain.reduced.lump"), /d = 3/);
});

scenario(
  "a model with generated ids is imported with readable names, and its result is at the top",
  async () => {
    await importFile("kinases.xml", cascadeWithGeneratedIds());
    const imported = await editor.written("kinases.lump");
    assert.match(imported, /EGF_free -> Kinase_1_star @ k_activation/);
    await editor.focused("kinases.lump");
    await editor.lens("Not reduced until it has an observe line").waitFor();

    await editor.page.keyboard.press("Control+End");
    await editor.page.keyboard.insertText("\nobserve Kinase_3_star\n");
    await editor.save();
    await editor.status("26 → 4 proved").waitFor();
    await editor.page.keyboard.press("Control+Home");
    await editor.lens("Reduces 26 → 4 species").waitFor();
    await editor.line("observed alone: 2 of 26 species").waitFor();
    // Only the two kinases before the observed one would give a smaller model.
    const shown = await editor.page.locator(".editor-instance .view-lines").first().innerText();
    assert.equal(shown.match(/\(observed/g)?.length, 2);
    await editor.hover("EGF_free", "Display name: EGF (free)");
    await editor.screenshot("generated ids");
  },
);

scenario(
  "importing rules offers to add BioNetGen",
  async () => {
    const blocks = {
      "molecule types": "A(b)\nB(a)",
      "seed species": "A(b) 1\nB(a) 2",
      observables: "Molecules Bound A(b!+)",
      "reaction rules": "A(b) + B(a) <-> A(b!1).B(a!1) 1, 2",
    };
    const rules = Object.entries(blocks).map(([name, body]) => `begin ${name}\n${body}\nend ${name}\n`);
    await importFile("binding.bngl", rules.join(""));
    await editor.notification("needs BioNetGen").getByRole("button", { name: "Add BioNetGen" }).click();
    await editor.status("proved").or(editor.status("already minimal")).waitFor({ timeout: INSTALL_MS });
    assert.match(await editor.written("binding.lump"), /^observe Bound/m);
  },
  { installs: true },
);

scenario("an example opens, and its reduction follows it side by side", async () => {
  await editor.run("Welcome: Open Walkthrough...");
  await editor.pick("Get started with Lumpwise");
  await editor.page.getByRole("button", { name: "Open an Example", exact: true }).click();
  // The walkthrough may take the focus back, and the status bar speaks only of the active editor.
  await editor.page.locator(".codelens-decoration", { hasText: "Reduces 6 → 3 species, proved" }).waitFor();
  await editor.screenshot("walkthrough");
  await editor.tidy();

  await editor.run("Lumpwise: Open an Example…");
  await editor.pick("competing_substrates.lump");
  await editor.status("6 → 3 proved").waitFor();
  await editor.run("Lumpwise: Compare the Original and the Reduced Model");
  await editor.line("y2 = x2/K2 + x3/K3").waitFor();
  await editor.replace("a3 = a2", "a3 = a4");
  await editor.line("OUT OF DATE").waitFor();
  await editor.save();
  await editor.line("y3 = x3/K3 + x4/K4").waitFor();
  await editor.screenshot("compare");
});

scenario("errors show in the status bar, and an ERODE file reduces", async () => {
  await editor.open("broken.lump", "A -> B @ unknown\nobserve B\n");
  await editor.page.locator(".squiggly-error").waitFor();
  await editor.status("1 error").waitFor();
  const sections =
    "begin init\n a = 1\n b = 1\n c\nend init\nbegin reactions\n a -> c, 2\n b -> c, 2\nend reactions";
  await editor.open(
    "network.ode",
    `begin model network\n${sections}\nbegin views\n v = c\nend views\nend model\n`,
  );
  await editor.status("3 → 2 proved").waitFor();
});

scenario("the panel comes back after a reload, with no new install", async () => {
  await editor.open("multisite_phosphorylation.lump");
  await showPanel("Reduces 9 → 3 species");
  const installs = () => editor.log.split("Running ").length;
  const earlier = installs();
  await Promise.all([editor.page.waitForEvent("load"), editor.run("Developer: Reload Window")]);
  await editor.panel.getByRole("heading", { name: "Reduces 9 → 3 species" }).waitFor();
  await plotAgrees();
  assert.equal(installs(), earlier);
});

scenario("settings apply at once, and a wrong server path is explained", async () => {
  await editor.open("values.lump", "parameter a = 1, b = 1\nA -> P @ a\nB -> P @ b\nobserve P\n");
  await editor.status("already minimal").waitFor();
  editor.configure({ "lumpwise.parameters": "values", "lumpwise.reduceOn": "manual" });
  await editor.status("already minimal").waitFor({ state: "detached" });
  await editor.run("Lumpwise: Reduce the Model");
  await editor.status("3 → 2 proved").waitFor();

  editor.configure({ "lumpwise.server.path": "no such server" });
  await editor
    .notification(/no such server, which does not exist/)
    .getByRole("button", { name: "Open Settings" })
    .waitFor();
  await editor.status("not running").waitFor();
  editor.configure({});
  await editor.status("already minimal").waitFor();

  const starts = () => editor.log.split("Starting ").length;
  const earlier = starts();
  await editor.run("Lumpwise: Restart the Server");
  await editor.until(() => starts() > earlier);
  await editor.status("already minimal").waitFor();
});
