<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="Substrates" name="Substrates">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Reduced by Lumpwise from substrates.lump</p>
        <p>Observables:</p>
        <p>  x1</p>
        <p>Macro-variables:</p>
        <p>  y2 = 2*x2 + 8*x3 + x4</p>
        <p>Status: Reduces 4 → 2 species, proved exact and minimal</p>
        <p>It holds for the declared parameter values only.</p>
      </body>
    </notes>
    <annotation>
      <lumpwise xmlns="urn:lumpwise:model:1">
        <note text="Reduced by Lumpwise from substrates.lump"/>
        <note text="Observables:"/>
        <note text="  x1"/>
        <note text="Macro-variables:"/>
        <note text="  y2 = 2*x2 + 8*x3 + x4"/>
        <note text="Status: Reduces 4 → 2 species, proved exact and minimal"/>
        <note text="It holds for the declared parameter values only."/>
        <export name="Substrates" parameters="symbolic"/>
        <observable id="x1"/>
        <added id="default_compartment"/>
      </lumpwise>
    </annotation>
    <listOfCompartments>
      <compartment id="default_compartment" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="x1" compartment="default_compartment" initialAmount="5" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="y2" compartment="default_compartment" initialAmount="16" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="load" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="load">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <cn type="integer">1</cn>
            <ci>x1</ci>
            <apply>
              <divide/>
              <ci>y2</ci>
              <cn type="integer">4</cn>
            </apply>
          </apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="reaction_1" reversible="false">
        <listOfReactants>
          <speciesReference species="x1" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci>x1</ci>
              <ci>load</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_2" reversible="false">
        <listOfReactants>
          <speciesReference species="y2" stoichiometry="2" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <ci>y2</ci>
              <apply>
                <times/>
                <cn type="integer">4</cn>
                <ci>load</ci>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
