<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="unnamed">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Reduced by Lumpwise from names.lump</p>
        <p>Observables:</p>
        <p>  `Ca2+` + `IL-6`</p>
        <p>  `time`</p>
        <p>Macro-variables:</p>
        <p>  none: the species that stay are unchanged</p>
        <p>Status: Reduces 8 → 6 species, proved exact; minimal among reductions that hold for any function in place of pi</p>
        <p>Renamed for this format:</p>
        <p>  Ca2_plus stands for `Ca2+`</p>
        <p>  IL_6 stands for `IL-6`</p>
        <p>  time_ stands for `time`</p>
        <p>  alpha stands for α</p>
        <p>  k1 stands for k₁</p>
        <p>  first_step stands for `first step`</p>
      </body>
    </notes>
    <annotation>
      <lumpwise xmlns="urn:lumpwise:model:1">
        <note text="Reduced by Lumpwise from names.lump"/>
        <note text="Observables:"/>
        <note text="  `Ca2+` + `IL-6`"/>
        <note text="  `time`"/>
        <note text="Macro-variables:"/>
        <note text="  none: the species that stay are unchanged"/>
        <note text="Status: Reduces 8 → 6 species, proved exact; minimal among reductions that hold for any function in place of pi"/>
        <export name="" parameters="symbolic"/>
        <renamed id="Ca2_plus" name="Ca2+"/>
        <renamed id="IL_6" name="IL-6"/>
        <renamed id="time_" name="time"/>
        <renamed id="alpha" name="α"/>
        <renamed id="k1" name="k₁"/>
        <renamed id="first_step" name="first step"/>
        <observable id="observable_1" made="true"/>
        <observable id="time_"/>
        <added id="default_compartment"/>
      </lumpwise>
    </annotation>
    <listOfFunctionDefinitions>
      <functionDefinition id="mm" name="replaces the shorthand">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <lambda>
            <bvar>
              <ci>s</ci>
            </bvar>
            <bvar>
              <ci>k</ci>
            </bvar>
            <apply>
              <times/>
              <ci>k</ci>
              <ci>s</ci>
            </apply>
          </lambda>
        </math>
      </functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments>
      <compartment id="default_compartment" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="E" compartment="default_compartment" initialAmount="1" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="I" compartment="default_compartment" initialAmount="2" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="t" compartment="default_compartment" initialAmount="3" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="Ca2_plus" name="Ca2+" compartment="default_compartment" initialAmount="4" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="IL_6" name="IL-6" compartment="default_compartment" initialAmount="5" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="time_" name="time" compartment="default_compartment" initialAmount="6" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="alpha" name="α" value="0.5" constant="true"/>
      <parameter id="k1" name="k₁" value="2" constant="true"/>
      <parameter id="e" value="3" constant="true"/>
      <parameter id="pi" value="4" constant="true"/>
      <parameter id="lambda" value="0.1" constant="true"/>
      <parameter id="rate" value="0.2" constant="true"/>
      <parameter id="model" value="0.3" constant="true"/>
      <parameter id="inf" value="1" constant="true"/>
      <parameter id="nan" value="2" constant="true"/>
      <parameter id="observable_1" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="observable_1">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <ci>Ca2_plus</ci>
            <ci>IL_6</ci>
          </apply>
        </math>
      </assignmentRule>
      <rateRule variable="time_">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <minus/>
            <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>
            <apply>
              <divide/>
              <ci>time_</ci>
              <pi/>
            </apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="first_step" name="first step" reversible="false">
        <listOfReactants>
          <speciesReference species="E" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="I" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>alpha</ci>
              <ci>E</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_2" reversible="false">
        <listOfReactants>
          <speciesReference species="I" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="t" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>rate</ci>
              <ci>I</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_3" reversible="false">
        <listOfReactants>
          <speciesReference species="t" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="Ca2_plus" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci>lambda</ci>
                  <ci>e</ci>
                </apply>
                <ci>pi</ci>
              </apply>
              <ci>t</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_4" reversible="false">
        <listOfReactants>
          <speciesReference species="Ca2_plus" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="IL_6" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <ci>mm</ci>
              <ci>Ca2_plus</ci>
              <ci>model</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="reaction_5" reversible="false">
        <listOfReactants>
          <speciesReference species="IL_6" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci>k1</ci>
                  <ci>inf</ci>
                </apply>
                <ci>nan</ci>
              </apply>
              <ci>IL_6</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
