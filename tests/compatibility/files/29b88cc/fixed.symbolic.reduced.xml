<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="unnamed">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Reduced by Lumpwise from fixed.lump</p>
        <p>Observables:</p>
        <p>  P</p>
        <p>  Light</p>
        <p>Macro-variables:</p>
        <p>  y2 = A + B</p>
        <p>Status: Reduces 4 → 3 species, proved exact and minimal</p>
      </body>
    </notes>
    <annotation>
      <lumpwise xmlns="urn:lumpwise:model:1">
        <note text="Reduced by Lumpwise from fixed.lump"/>
        <note text="Observables:"/>
        <note text="  P"/>
        <note text="  Light"/>
        <note text="Macro-variables:"/>
        <note text="  y2 = A + B"/>
        <note text="Status: Reduces 4 → 3 species, proved exact and minimal"/>
        <export name="" parameters="symbolic"/>
        <observable id="P"/>
        <observable id="Light"/>
        <added id="default_compartment"/>
      </lumpwise>
    </annotation>
    <listOfCompartments>
      <compartment id="default_compartment" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="Light" compartment="default_compartment" initialAmount="2" hasOnlySubstanceUnits="true" boundaryCondition="true" constant="true"/>
      <species id="y2" compartment="default_compartment" initialAmount="3" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="P" compartment="default_compartment" initialAmount="0" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="ATP" compartment="default_compartment" initialAmount="3" hasOnlySubstanceUnits="true" boundaryCondition="true" constant="true"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="0.1" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="reaction_1" reversible="false">
        <listOfReactants>
          <speciesReference species="y2" stoichiometry="1" constant="true"/>
          <speciesReference species="ATP" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>k</ci>
              <ci>y2</ci>
              <ci>ATP</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_2" reversible="false">
        <listOfReactants>
          <speciesReference species="Light" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="y2" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>k</ci>
              <ci>Light</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
