<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="unnamed">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Reduced by Lumpwise from compartments.lump</p>
        <p>Observables:</p>
        <p>  B</p>
        <p>Macro-variables:</p>
        <p>  y1 = A1 + A2</p>
        <p>Status: Reduces 3 → 2 species, proved exact and minimal</p>
        <p>It holds for the declared compartment sizes only.</p>
      </body>
    </notes>
    <annotation>
      <lumpwise xmlns="urn:lumpwise:model:1">
        <note text="Reduced by Lumpwise from compartments.lump"/>
        <note text="Observables:"/>
        <note text="  B"/>
        <note text="Macro-variables:"/>
        <note text="  y1 = A1 + A2"/>
        <note text="Status: Reduces 3 → 2 species, proved exact and minimal"/>
        <note text="It holds for the declared compartment sizes only."/>
        <export name="" parameters="symbolic"/>
        <observable id="B"/>
      </lumpwise>
    </annotation>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="2" constant="true"/>
      <compartment id="nucleus" spatialDimensions="3" size="0.5" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="y1" compartment="cell" initialConcentration="3" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="B" compartment="nucleus" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="3" constant="true"/>
      <parameter id="d" value="0.2" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="reaction_1" reversible="false">
        <listOfReactants>
          <speciesReference species="y1" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="B" stoichiometry="1" constant="true"/>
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
      <reaction id="reaction_2" reversible="false">
        <listOfReactants>
          <speciesReference species="B" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>nucleus</ci>
              <ci>d</ci>
              <ci>B</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
