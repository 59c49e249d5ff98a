<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="Substrates" name="Substrates">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Reduced by Lumpwise from substrates.lump</p>
        <p>Observables:</p>
        <p>  x1</p>
        <p>Macro-variables:</p>
        <p>  none: the species that stay are unchanged</p>
        <p>Status: Already minimal: 11 variables, proved</p>
        <p>Parameters are taken as variables that do not change.</p>
      </body>
    </notes>
    <annotation>
      <lumpwise xmlns="urn:lumpwise:model:1">
        <note text="Reduced by Lumpwise from substrates.lump"/>
        <note text="Observables:"/>
        <note text="  x1"/>
        <note text="Macro-variables:"/>
        <note text="  none: the species that stay are unchanged"/>
        <note text="Status: Already minimal: 11 variables, proved"/>
        <note text="Parameters are taken as variables that do not change."/>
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
      <species id="x2" compartment="default_compartment" initialAmount="3" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="x3" compartment="default_compartment" initialAmount="1" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="x4" compartment="default_compartment" initialAmount="2" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="a1" compartment="default_compartment" initialAmount="1" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="a2" compartment="default_compartment" initialAmount="0.5" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="a4" compartment="default_compartment" initialAmount="1" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="K1" compartment="default_compartment" initialAmount="1" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="K2" compartment="default_compartment" initialAmount="2" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="K3" compartment="default_compartment" initialAmount="0.5" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="K4" compartment="default_compartment" initialAmount="4" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="a3" name="so that x2 and x3 merge" constant="false"/>
      <parameter id="load" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="a3">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <ci>a2</ci>
        </math>
      </assignmentRule>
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
            <apply>
              <divide/>
              <ci>x2</ci>
              <ci>K2</ci>
            </apply>
            <apply>
              <divide/>
              <ci>x3</ci>
              <ci>K3</ci>
            </apply>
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
        <listOfModifiers>
          <modifierSpeciesReference species="a1"/>
        </listOfModifiers>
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
          <speciesReference species="x2" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfModifiers>
          <modifierSpeciesReference species="a2"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci>a2</ci>
                <ci>x2</ci>
              </apply>
              <ci>load</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_3" reversible="false">
        <listOfReactants>
          <speciesReference species="x3" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci>a3</ci>
                <ci>x3</ci>
              </apply>
              <ci>load</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_4" name="merges too, at the declared values" reversible="false">
        <listOfReactants>
          <speciesReference species="x4" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfModifiers>
          <modifierSpeciesReference species="a2"/>
          <modifierSpeciesReference species="a4"/>
        </listOfModifiers>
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
