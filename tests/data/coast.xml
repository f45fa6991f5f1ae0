<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="pixel">
   <node id="n.1"><coordinates><x>120</x><y>300</y></coordinates></node>
   <node id="n.2"><coordinates><x>400</x><y>80</y></coordinates></node>
   <node id="n.3"/>
  </nodes>
  <links>
   <link id="a"><source>n.1</source><target>n.2</target>
    <routingCost>0.5</routingCost><setupCost>20</setupCost>
    <preInstalledModule><capacity>8</capacity><cost>5</cost></preInstalledModule>
    <additionalModules>
     <addModule><capacity>10</capacity><cost>35</cost></addModule>
     <addModule><capacity>40</capacity><cost>90</cost></addModule>
    </additionalModules>
   </link>
   <link id="b"><source>n.2</source><target>n.3</target><setupCost>20</setupCost>
    <additionalModules>
     <addModule><capacity>10</capacity><cost>30</cost></addModule>
     <addModule><capacity>1.0E10</capacity><cost>25</cost></addModule>
    </additionalModules>
   </link>
   <link id="c"><source>n.1</source><target>n.3</target><setupCost>20</setupCost>
    <additionalModules><addModule><capacity>10</capacity><cost>70</cost></addModule></additionalModules>
   </link>
   <link id="c2"><source>n.3</source><target>n.1</target>
    <preInstalledModule><capacity>3</capacity><cost>0</cost></preInstalledModule>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="d1"><source>n.1</source><target>n.3</target>
   <routingUnit>4</routingUnit><demandValue>1.5</demandValue>
   <admissiblePaths>
    <admissiblePath id="p"><linkId>a</linkId><linkId>b</linkId></admissiblePath>
    <admissiblePath id="q"><linkId>c</linkId></admissiblePath>
   </admissiblePaths>
  </demand>
  <demand id="d2"><source>n.1</source><target>n.2</target>
   <demandValue>9</demandValue><maxPathLength>1</maxPathLength>
   <admissiblePaths><admissiblePath id="p"><linkId>a</linkId></admissiblePath></admissiblePaths>
  </demand>
 </demands>
</network>
