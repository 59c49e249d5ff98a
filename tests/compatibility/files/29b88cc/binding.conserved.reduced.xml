<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="Binding" name="Binding">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Reduced by Lumpwise from binding.lump</p>
        <p>Observables:</p>
        <p>  L</p>
        <p>Macro-variables:</p>
        <p>  y3 = R10 + R01 + 2*R11</p>
        <p>  y2 = 2*R00 + R10 + R01</p>
        <p>  L_total = L + y3 (conserved)</p>
        <p>  y2_total = y2 + y3 (conserved)</p>
        <p>Status: Reduces 5 → 1 species, proved exact, with 2 conserved totals eliminated</p>
      </body>
    </notes>
    <annotation>
      <lumpwise xmlns="urn:lumpwise:model:1">
        <note text="Reduced by Lumpwise from binding.lump"/>
        <note text="Observables:"/>
        <note text="  L"/>
        <note text="Macro-variables:"/>
        <note text="  y3 = R10 + R01 + 2*R11"/>
        <note text="  y2 = 2*R00 + R10 + R01"/>
        <note text="  L_total = L + y3 (conserved)"/>
        <note text="  y2_total = y2 + y3 (conserved)"/>
        <note text="Status: Reduces 5 → 1 species, proved exact, with 2 conserved totals eliminated"/>
        <export name="Binding" parameters="symbolic"/>
        <observable id="L"/>
        <added id="default_compartment"/>
      </lumpwise>
    </annotation>
    <listOfCompartments>
      <compartment id="default_compartment" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="y3" compartment="default_compartment" initialAmount="0" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="kon" value="0.4" constant="true"/>
      <parameter id="koff" value="0.3" constant="true"/>
      <parameter id="L_total" name="L + y3, which never changes" value="3" constant="true"/>
      <parameter id="y2_total" name="y2 + y3, which never changes" value="4" constant="true"/>
      <parameter id="L" constant="false"/>
      <parameter id="y2" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="L">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <minus/>
            <ci>L_total</ci>
            <ci>y3</ci>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="y2">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <minus/>
            <ci>y2_total</ci>
            <ci>y3</ci>
          </apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="reaction_1" reversible="true">
        <listOfProducts>
          <speciesReference species="y3" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <minus/>
              <apply>
                <times/>
                <ci>kon</ci>
                <ci>L</ci>
                <ci>y2</ci>
              </apply>
              <apply>
                <times/>
                <ci>koff</ci>
                <ci>y3</ci>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
