<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification><name>Walker</name><type>FOM</type></modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Walker</name>
        <attribute>
          <name>position</name>
          <dataType>Metres</dataType>
          <order>TimeStamp</order>
        </attribute>
      </objectClass>
    </objectClass>
  </objects>
  <dataTypes>
    <simpleDataTypes>
      <simpleData><name>Metres</name><representation>HLAfloat64BE</representation></simpleData>
    </simpleDataTypes>
  </dataTypes>
</objectModel>
