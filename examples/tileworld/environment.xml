<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010" xmlns:treaty="urn:treaty:fom:1">
  <modelIdentification>
    <name>Tileworld environment</name>
    <type>FOM</type>
    <version>1</version>
    <description>What the environment puts on the board.</description>
  </modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Terrain</name>
        <attribute treaty:kind="viewable">
          <name>position</name>
          <dataType>Cell</dataType>
          <order>TimeStamp</order>
          <semantics>A cell that no agent may enter.</semantics>
        </attribute>
      </objectClass>
      <objectClass>
        <name>Tile</name>
        <attribute treaty:kind="exclusive">
          <name>position</name>
          <dataType>Cell</dataType>
          <order>TimeStamp</order>
          <semantics>Moves with its holder; (-1, -1) once it is dropped into a hole.</semantics>
        </attribute>
        <attribute treaty:kind="exclusive">
          <name>isHeld</name>
          <dataType>HLAboolean</dataType>
          <order>TimeStamp</order>
          <semantics>Whoever wins the claim that sets it holds the tile.</semantics>
        </attribute>
      </objectClass>
      <objectClass>
        <name>Hole</name>
        <attribute treaty:kind="viewable">
          <name>position</name>
          <dataType>Cell</dataType>
          <order>TimeStamp</order>
          <semantics>Where tiles are dropped.</semantics>
        </attribute>
        <attribute treaty:kind="viewable">
          <name>initialDepth</name>
          <dataType>Whole</dataType>
          <order>TimeStamp</order>
          <semantics>The bonus for filling the hole.</semantics>
        </attribute>
        <attribute treaty:kind="cumulative" treaty:min="0">
          <name>currentDepth</name>
          <dataType>Whole</dataType>
          <order>TimeStamp</order>
          <semantics>How many more tiles fit.</semantics>
        </attribute>
        <attribute treaty:kind="exclusive">
          <name>isFull</name>
          <dataType>HLAboolean</dataType>
          <order>TimeStamp</order>
          <semantics>Set by the agent whose tile was the last to fit.</semantics>
        </attribute>
        <attribute treaty:kind="viewable">
          <name>age</name>
          <dataType>Whole</dataType>
          <order>TimeStamp</order>
          <semantics>Steps since the hole appeared.</semantics>
        </attribute>
      </objectClass>
    </objectClass>
  </objects>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Start</name>
        <order>TimeStamp</order>
        <semantics>The environment announces the game.</semantics>
        <parameter><name>steps</name><dataType>Whole</dataType></parameter>
        <parameter><name>seed</name><dataType>Whole</dataType></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
  <dataTypes>
    <simpleDataTypes>
      <simpleData><name>Whole</name><representation>HLAinteger32BE</representation></simpleData>
    </simpleDataTypes>
    <fixedRecordDataTypes>
      <fixedRecordData>
        <name>Cell</name>
        <encoding>HLAfixedRecord</encoding>
        <field><name>x</name><dataType>Whole</dataType></field>
        <field><name>y</name><dataType>Whole</dataType></field>
      </fixedRecordData>
    </fixedRecordDataTypes>
  </dataTypes>
</objectModel>
