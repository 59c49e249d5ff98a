/** The models that the scenarios open, beyond the examples. */
import * as fs from "node:fs";

/** The example, with a pace of its own for each substrate. */
export function distinctSubstrates(): string {
  const example = fs.readFileSync("../examples/competing_substrates.lump", "utf8");
  return example.replace(/a3 = a2.*/, "a3 = 0.7, a5 = 0.3, a6 = 0.9  # measured");
}

/** A receptor whose signal passes through steps of very different speeds. Nothing in it lumps. */
export const CASCADE = `parameter kon = 20, koff = 900, k_act = 300, k_off = 0.3, k_tx = 2
parameter k_export = 12, k_tl = 4, k_fold = 3, d_m = 0.8, d_p = 0.15
species Ligand = 10, Receptor = 0.02

Ligand + Receptor <-> Bound @ kon, koff
Bound -> Receptor + Signal @ k_act
Signal -> @ k_off
Signal -> Signal + Transcript @ k_tx
Transcript -> mRNA @ k_export
mRNA -> mRNA + Unfolded @ k_tl
mRNA -> @ d_m
Unfolded -> Protein @ k_fold
Protein -> @ d_p

observe Protein
`;

/** SBML as SimBiology writes it: a long cascade that two ligands start alike, with generated ids. */
export function cascadeWithGeneratedIds(): string {
  const kinases = Array.from({ length: 24 }, (_, index) => `Kinase ${String(index + 1)}*`);
  const names = ["EGF (free)", "TGF-α", ...kinases];
  const id = (index: number) => `mw${String(10_000_000 + index)}_3663_47f1_b492_5b92c1c4345d`;
  const species = names.map(
    (name, index) =>
      `<species id="${id(index)}" name="${name}" compartment="cell" initialConcentration="${index < 2 ? 1 : 0}"/>`,
  );
  const reactions = names.slice(0, -1).map(
    (_, index) => `<reaction id="${id(100 + index)}" reversible="false">
      <listOfReactants><speciesReference species="${id(index)}"/></listOfReactants>
      <listOfProducts><speciesReference species="${id(Math.max(index + 1, 2))}"/></listOfProducts>
      <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
        <apply><times/><ci>cell</ci><ci>${id(99)}</ci><ci>${id(index)}</ci></apply></math></kineticLaw></reaction>`,
  );
  return `<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model id="cascade">
    <listOfCompartments><compartment id="cell" size="1"/></listOfCompartments>
    <listOfSpecies>${species.join("")}</listOfSpecies>
    <listOfParameters><parameter id="${id(99)}" name="k activation" value="1"/></listOfParameters>
    <listOfReactions>${reactions.join("")}</listOfReactions></model></sbml>`;
}
