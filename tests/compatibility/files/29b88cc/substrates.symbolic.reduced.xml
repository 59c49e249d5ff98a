<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="Substrates" name="Substrates">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Reduced by Lumpwise from substrates.lump</p>
        <p>Observables:</p>
        <p>  x1</p>
        <p>Macro-variables:</p>
        <p>  y2 = x2/K2 + x3/K3</p>
        <p>Status: Reduces 4 → 3 species, proved exact and minimal</p>
      </body>
    </notes>
    <annotation>
      <lumpwise xmlns="urn:lumpwise:model:1">
        <note text="Reduced by Lumpwise from substrates.lump"/>
        <note text="Observables:"/>
        <note text="  x1"/>
        <note text="Macro-variables:"/>
        <note text="  y2 = x2/K2 + x3/K3"/>
        <note text="Status: Reduces 4 → 3 species, proved exact and minimal"/>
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
      <species id="y2" compartment="default_compartment" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="x4" compartment="default_compartment" initialAmount="2" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="a1" value="1" constant="true"/>
      <parameter id="a2" value="0.5" constant="true"/>
      <parameter id="a4" value="1" constant="true"/>
      <parameter id="K1" value="1" constant="true"/>
      <parameter id="K2" value="2" constant="true"/>
      <parameter id="K3" value="0.5" constant="true"/>
      <parameter id="K4" value="4" constant="true"/>
      <parameter id="load" constant="false"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="y2">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <apply>
                <divide/>
                <cn type="integer">1</cn>
                <ci>K2</ci>
              </apply>
              <cn type="integer">3</cn>
            </apply>
            <apply>
              <divide/>
              <cn type="integer">1</cn>
              <ci>K3</ci>
            </apply>
          </apply>
        </math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfRules>
      <assignmentRule variable="load">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <cn type="integer">1</cn>
            <apply>
              <divide/>
              <ci>x1</ci>
              <ci>K1</ci>
            </apply>
            <ci>y2</ci>
            <apply>
              <divide/>
              <ci>x4</ci>
              <ci>K4</ci>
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
              <apply>
                <times/>
                <ci>a1</ci>
                <ci>x1</ci>
              </apply>
              <ci>load</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_2" reversible="false">
        <listOfReactants>
          <speciesReference species="y2" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci>a2</ci>
                <ci>y2</ci>
              </apply>
              <ci>load</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_3" name="merges too, at the declared values" reversible="false">
        <listOfReactants>
          <speciesReference species="x4" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci>a2</ci>
                <ci>a4</ci>
                <ci>x4</ci>
              </apply>
              <ci>load</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
