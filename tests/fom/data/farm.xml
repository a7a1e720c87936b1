<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010" xmlns:treaty="urn:treaty:fom:1">
  <modelIdentification><name>Farm</name><type>FOM</type></modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass notes="N1">
        <name>Animal</name>
        <semantics>Eats &amp; moves, more or &lt;less&gt;.</semantics>
        <attribute>
          <name>position</name>
          <dataType>Position</dataType>
          <dimensions><dimension>Field</dimension></dimensions>
          <order>TimeStamp</order>
        </attribute>
        <objectClass>
          <name>Chèvre</name>
          <attribute treaty:kind="cumulative" treaty:min="0" treaty:max="9" treaty:group="diet">
            <name>hay</name>
            <dataType>HLAinteger32BE</dataType>
          </attribute>
        </objectClass>
      </objectClass>
    </objectClass>
  </objects>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Bleat</name>
        <order>Receive</order>
        <parameter><name>words</name><dataType>HLAunicodeString</dataType></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
  <dimensions>
    <dimension><name>Field</name><dataType>HLAcount</dataType><upperBound>4</upperBound></dimension>
  </dimensions>
  <dataTypes>
    <fixedRecordDataTypes>
      <fixedRecordData>
        <name>Position</name>
        <encoding>HLAfixedRecord</encoding>
        <field><name>x</name><dataType>HLAfloat32BE</dataType></field>
        <field><name>y</name><dataType>HLAfloat64LE</dataType></field>
      </fixedRecordData>
    </fixedRecordDataTypes>
  </dataTypes>
  <notes><note><label>N1</label><semantics>Fenced in.</semantics></note></notes>
</objectModel>
