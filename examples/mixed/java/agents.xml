<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010" xmlns:treaty="urn:treaty:fom:1">
  <modelIdentification>
    <name>Tileworld agents in MASON</name>
    <type>FOM</type>
    <version>1</version>
    <description>The common agent and report, and a subclass for these agents.</description>
  </modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Agent</name>
        <attribute treaty:kind="viewable">
          <name>position</name>
          <dataType>Cell</dataType>
          <order>TimeStamp</order>
          <semantics>Several agents may share a cell.</semantics>
        </attribute>
        <attribute treaty:kind="viewable">
          <name>score</name>
          <dataType>Whole</dataType>
          <order>TimeStamp</order>
          <semantics>Points so far.</semantics>
        </attribute>
        <objectClass>
          <name>MasonAgent</name>
          <attribute treaty:kind="static">
            <name>number</name>
            <dataType>Whole</dataType>
            <order>TimeStamp</order>
            <semantics>The agent's number in the federation.</semantics>
          </attribute>
        </objectClass>
      </objectClass>
    </objectClass>
  </objects>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Report</name>
        <order>TimeStamp</order>
        <semantics>A federate sums up the game of its agents.</semantics>
        <parameter><name>toolkit</name><dataType>HLAunicodeString</dataType></parameter>
        <parameter><name>score</name><dataType>Whole</dataType></parameter>
        <parameter><name>claimsLost</name><dataType>Whole</dataType></parameter>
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
