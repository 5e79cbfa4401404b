<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
  <meta><unit>MBITPERSEC</unit></meta>
  <networkStructure>
    <nodes coordinatesType="geographical">
      <node id="Évora"><coordinates><x>-7.91</x><y>38.57</y></coordinates></node>
      <node id="Beja"><coordinates><x>-7.86</x><y>38.02</y></coordinates></node>
      <node id="Faro"><coordinates><x>-7.93</x><y>37.02</y></coordinates></node>
    </nodes>
    <links>
      <link id="north"><source>Évora</source><target>Beja</target></link>
      <link id="south"><source>Beja</source><target>Faro</target></link>
      <link id="long"><source>Faro</source><target>Évora</target></link>
    </links>
  </networkStructure>
  <demands>
    <demand id="first">
      <source>Évora</source><target>Faro</target><demandValue> 100000 </demandValue>
      <admissiblePaths><admissiblePath id="p"><linkId>long</linkId></admissiblePath></admissiblePaths>
    </demand>
    <demand id="second"><source>Faro</source><target>Beja</target><demandValue>2500</demandValue><maxPathLength>2</maxPathLength></demand>
  </demands>
</network>
