<?xml version="1.0" encoding="UTF-8"?>
<!-- The object model of the fault tests, the soak and the wire fuzzer. -->
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010" xmlns:treaty="urn:treaty:fom:1">
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Thing</name>
        <attribute>
          <name>n</name><dataType>HLAinteger32BE</dataType><order>TimeStamp</order>
        </attribute>
        <attribute treaty:group="bulk">
          <name>blob</name><dataType>HLAopaqueData</dataType><order>TimeStamp</order>
        </attribute>
        <attribute treaty:kind="exclusive">
          <name>held</name><dataType>HLAinteger32BE</dataType><order>TimeStamp</order>
        </attribute>
        <attribute treaty:kind="cumulative" treaty:min="0">
          <name>total</name><dataType>HLAinteger32BE</dataType><order>TimeStamp</order>
        </attribute>
      </objectClass>
    </objectClass>
  </objects>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Ping</name>
        <order>TimeStamp</order>
        <parameter><name>k</name><dataType>HLAinteger32BE</dataType></parameter>
      </interactionClass>
      <interactionClass>
        <name>Note</name>
        <order>Receive</order>
        <parameter><name>page</name><dataType>HLAinteger32BE</dataType></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
</objectModel>
