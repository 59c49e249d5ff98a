<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="unnamed">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Reduced by Lumpwise from functions.lump</p>
        <p>Observables:</p>
        <p>  P</p>
        <p>Macro-variables:</p>
        <p>  M = M1 + M2</p>
        <p>Status: Reduces 3 → 2 species, proved exact; minimal among reductions that hold for any function in place of exp</p>
      </body>
    </notes>
    <annotation>
      <lumpwise xmlns="urn:lumpwise:model:1">
        <note text="Reduced by Lumpwise from functions.lump"/>
        <note text="Observables:"/>
        <note text="  P"/>
        <note text="Macro-variables:"/>
        <note text="  M = M1 + M2"/>
        <note text="Status: Reduces 3 → 2 species, proved exact; minimal among reductions that hold for any function in place of exp"/>
        <export name="" parameters="symbolic"/>
        <observable id="P"/>
        <added id="default_compartment"/>
      </lumpwise>
    </annotation>
    <listOfFunctionDefinitions>
      <functionDefinition id="hillr" name="Hill repression">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <lambda>
            <bvar>
              <ci>S</ci>
            </bvar>
            <bvar>
              <ci>Vmax</ci>
            </bvar>
            <bvar>
              <ci>K</ci>
            </bvar>
            <bvar>
              <ci>n</ci>
            </bvar>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci>Vmax</ci>
                <apply>
                  <power/>
                  <ci>K</ci>
                  <ci>n</ci>
                </apply>
              </apply>
              <apply>
                <plus/>
                <apply>
                  <power/>
                  <ci>K</ci>
                  <ci>n</ci>
                </apply>
                <apply>
                  <power/>
                  <ci>S</ci>
                  <ci>n</ci>
                </apply>
              </apply>
            </apply>
          </lambda>
        </math>
      </functionDefinition>
      <functionDefinition id="leaky">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <lambda>
            <bvar>
              <ci>s</ci>
            </bvar>
            <bvar>
              <ci>k</ci>
            </bvar>
            <apply>
              <plus/>
              <cn>0.1</cn>
              <apply>
                <divide/>
                <ci>s</ci>
                <apply>
                  <plus/>
                  <ci>k</ci>
                  <ci>s</ci>
                </apply>
              </apply>
            </apply>
          </lambda>
        </math>
      </functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments>
      <compartment id="default_compartment" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="M" compartment="default_compartment" initialAmount="3" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="P" compartment="default_compartment" initialAmount="0" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="V" value="2" constant="true"/>
      <parameter id="K" value="1.5" constant="true"/>
      <parameter id="d" value="0.3" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="reaction_1" reversible="false">
        <listOfProducts>
          <speciesReference species="M" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="P"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <plus/>
              <apply>
                <ci>hillr</ci>
                <ci>P</ci>
                <ci>V</ci>
                <ci>K</ci>
                <cn type="integer">2</cn>
              </apply>
              <apply>
                <exp/>
                <apply>
                  <minus/>
                  <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>
                </apply>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_2" reversible="false">
        <listOfReactants>
          <speciesReference species="M" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>d</ci>
              <ci>M</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_3" reversible="false">
        <listOfProducts>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="M"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <ci>leaky</ci>
              <ci>M</ci>
              <ci>K</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_4" reversible="false">
        <listOfReactants>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>d</ci>
              <ci>P</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
