import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

const FILE = "language/lump.tmLanguage.json";
const grammar = new textmate.Registry({
  onigLib: oniguruma
    .loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
    .then(() => oniguruma),
  loadGrammar: () => Promise.resolve(textmate.parseRawGrammar(fs.readFileSync(FILE, "utf8"), FILE)),
}).loadGrammar("source.lump");

/** Each piece of the text with its innermost scope, as VS Code's own tokenizer sees it. */
async function tokens(text: string): Promise<[piece: string, scope: string][]> {
  const loaded = await grammar;
  assert.ok(loaded);
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = loaded.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((token): [string, string] => [
      line.slice(token.startIndex, token.endIndex),
      token.scopes.at(-1) ?? "",
    ]);
  });
}

// Each case is a text, a scope, and exactly the pieces that have it.
const CASES: [string, string, string[]][] = [
  ["model Signalling # a -> b", "comment", ["# a -> b"]],
  ["model Signalling", "entity.name.type", ["Signalling"]],
  ["parameter k1 = 1e-3, k₂ = .5, α = 2.", "constant.numeric", ["1e-3", ".5", "2."]],
  ["parameter k1 = 1e-3, k₂ = .5, α = 2.", "variable.other", ["k1", "k₂", "α"]],
  ["fixed species ATP = 3 in cell, inner, B in cell", "storage", ["fixed", "species", "in", "in"]],
  ["species in = 1, out", "storage", ["species"]],
  ["function f(s, k) = g(s)/(k + s)", "entity.name.function", ["f", "g"]],
  ["bind: E + S <-> ES @ kon, koff", "keyword.control", ["<->", "@"]],
  ["bind: E + S <-> ES @ kon, koff", "entity.name.tag", ["bind"]],
  ["P → ∅ rate mm(P, Km=K, Vmax=v)", "keyword.control", ["→", "rate"]],
  ["P → ∅ rate mm(P, Km=K, Vmax=v)", "variable.parameter", ["Km", "Vmax"]],
  ["-> M rate hillr(P, v, K, n)*exp(-time) + mmm(x)", "support.function", ["hillr", "exp"]],
  ["x' = lifetime*time + times", "variable.language", ["time"]],
  ["R' = 1\nd(R)/dt = 1\ndR/dt = 1", "keyword.control.derivative", ["'", "d", "/dt", "d", "/dt"]],
  ["x' = piecewise(1, x >= 2 and y < 1 or sand, 0)", "keyword.operator.word", ["and", "or"]],
  ["observe P, bound = ES + 2*D", "keyword.control", ["observe"]],
  ["option parameters = values", "constant.language", ["values"]],
  ["`Ca2+ # -> ``x` -> @ k", "variable.other", ["`Ca2+ # -> ``x`", "k"]],
  ["option tolerance = 5%", "constant.numeric", ["5", "%"]],
  ["option protect = A, values # B", "variable.other", ["A", "values"]],
  ["option fewer_parameters = true", "constant.language", ["true"]],
  ["event dose when time >= 1: S = S + 5", "entity.name.tag", ["dose"]],
  [
    "event when P > 8 after 0.5, priority 2, not at start: P = 0",
    "keyword.control",
    ["event", "when", "after", "priority", "not at start"],
  ],
  ["event when after > 1: priority = 2, after = 3", "variable.other", ["after", "priority", "after"]],
  ["event when A > 1: (\n  A = 0,\n  B = 1\n)\nB -> @ k", "variable.other", ["A", "A", "B", "B", "k"]],
  [
    'alias Glc "a ""b"" # -> c" id species_12, id id s1 # end',
    "string",
    ['"a ""b"" # -> c"', "species_12", "s1"],
  ],
  ['alias id "x" id s1', "storage", ["alias", "id"]],
  // No word is reserved.
  ["event -> alias @ when\nalias' = option", "variable.other", ["event", "alias", "when", "alias", "option"]],
  ["model -> species @ rate", "variable.other", ["model", "species", "rate"]],
  ["let' = -let\nobserve + A -> B @ k", "variable.other", ["let", "let", "observe", "A", "B", "k"]],
  ["A -> rate rate rate*A", "keyword.control.law", ["rate"]],
  ["A -> rate @ k", "keyword.control.law", ["@"]],
  ["parameters = substrate", "variable.other", ["parameters", "substrate"]],
  // A statement goes on inside brackets, but an unclosed one does not swallow the file.
  ["A -> B rate (k*\n  rate) # end\nB -> C rate k", "keyword.control.law", ["rate", "rate"]],
  ["x' = (1 +\nobserve x", "keyword.control", ["'", "observe"]],
];

for (const [text, scope, pieces] of CASES) {
  test(`${scope} in ${JSON.stringify(text)}`, async () => {
    const found = (await tokens(text)).filter(([, each]) => each.startsWith(scope));
    assert.deepEqual(
      found.map(([piece]) => piece),
      pieces,
    );
  });
}

for (const example of fs.readdirSync("../examples").filter((file) => file.endsWith(".lump"))) {
  test(`only punctuation is left without a scope in ${example}`, async () => {
    const all = await tokens(fs.readFileSync(`../examples/${example}`, "utf8"));
    assert.deepEqual(
      all.filter(([piece, scope]) => scope === "source.lump" && /[^\s,()]/.test(piece)),
      [],
    );
  });
}
