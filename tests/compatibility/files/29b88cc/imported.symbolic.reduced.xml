<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="Imported" name="Imported">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Reduced by Lumpwise from imported.lump</p>
        <p>Observables:</p>
        <p>  P</p>
        <p>Macro-variables:</p>
        <p>  y1 = A + B</p>
        <p>Status: Reduces 3 → 2 species, proved exact and minimal</p>
        <p>It holds for the declared compartment sizes only.</p>
      </body>
    </notes>
    <annotation>
      <lumpwise xmlns="urn:lumpwise:model:1">
        <note text="Reduced by Lumpwise from imported.lump"/>
        <note text="Observables:"/>
        <note text="  P"/>
        <note text="Macro-variables:"/>
        <note text="  y1 = A + B"/>
        <note text="Status: Reduces 3 → 2 species, proved exact and minimal"/>
        <note text="It holds for the declared compartment sizes only."/>
        <export name="Imported" parameters="symbolic"/>
        <observable id="P"/>
      </lumpwise>
    </annotation>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="2" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="y1" compartment="cell" initialConcentration="3" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="P" name="Product" compartment="cell" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="0.5" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="fromA" reversible="false">
        <listOfReactants>
          <speciesReference species="y1" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>cell</ci>
              <ci>k</ci>
              <ci>y1</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
