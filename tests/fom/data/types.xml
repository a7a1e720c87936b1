<?xml version="1.0" encoding="UTF-8"?>
<!-- One datatype of each construction, in the short form of 1516-2000. -->
<objectModel name="Types">
  <dataTypes>
    <basicDataRepresentations>
      <basicData name="Word" size="16" endian="Little" interpretation="Integer in the range [0, 65535]"/>
      <basicData name="Triple" size="24" endian="Big" interpretation="Three flags of eight bits"/>
    </basicDataRepresentations>
    <simpleDataTypes>
      <simpleData name="Metres" representation="HLAfloat64BE" units="m"/>
    </simpleDataTypes>
    <enumeratedDataTypes>
      <enumeratedData name="Gear" representation="HLAoctet">
        <enumerator name="Parked" values="0"/>
        <enumerator name="First" values="1"/>
        <enumerator name="Second" values="5"/>
        <enumerator name="Third" values="3"/>
        <enumerator name="Reverse" values="200"/>
        <enumerator name="Towed" values="9"/>
      </enumeratedData>
    </enumeratedDataTypes>
    <arrayDataTypes>
      <arrayData name="Pairs" dataType="Pair" cardinality="2" encoding="HLAfixedArray"/>
      <arrayData name="Route" dataType="Metres" cardinality="Dynamic" encoding="HLAvariableArray"/>
      <arrayData name="Few" dataType="HLAinteger16BE" cardinality="[1..3]" encoding="HLAvariableArray"/>
      <arrayData name="Names" dataType="HLAASCIIstring" cardinality="Dynamic" encoding="HLAvariableArray"/>
      <arrayData name="Grid" dataType="HLAinteger16BE" cardinality="2,Dynamic" encoding="HLAvariableArray"/>
      <arrayData name="Plate" dataType="HLAASCIIchar" cardinality="4" encoding="HLAfixedArray"/>
      <arrayData name="Id" dataType="HLAASCIIchar" cardinality="Dynamic" encoding="RPRnullTerminatedArray"/>
      <arrayData name="Rest" dataType="Pair" cardinality="Dynamic" encoding="RPRlengthlessArray"/>
      <arrayData name="Fill" dataType="HLAbyte" cardinality="Dynamic" encoding="RPRpaddingTo64Array"/>
      <arrayData name="Packed" dataType="HLAbyte" cardinality="Dynamic" encoding="Huffman"/>
      <arrayData name="Trees" dataType="Tree" cardinality="Dynamic" encoding="HLAvariableArray"/>
      <arrayData name="Nothings" dataType="HLAtoken" cardinality="Dynamic" encoding="HLAvariableArray"/>
    </arrayDataTypes>
    <fixedRecordDataTypes>
      <fixedRecordData name="Pair" encoding="HLAfixedRecord">
        <field name="id" dataType="HLAinteger32BE"/>
        <field name="flag" dataType="HLAoctet"/>
      </fixedRecordData>
      <fixedRecordData name="Mixed" encoding="HLAfixedRecord">
        <field name="a" dataType="HLAoctet"/>
        <field name="b" dataType="HLAboolean"/>
        <field name="c" dataType="Metres"/>
      </fixedRecordData>
      <fixedRecordData name="Car" encoding="HLAfixedRecord">
        <field name="plate" dataType="Plate"/>
        <field name="motion" dataType="Motion"/>
        <field name="route" dataType="Route"/>
      </fixedRecordData>
      <fixedRecordData name="Message" encoding="HLAfixedRecord">
        <field name="from" dataType="Id"/>
        <field name="fill" dataType="Fill"/>
        <field name="pairs" dataType="Rest"/>
      </fixedRecordData>
      <fixedRecordData name="Tree" encoding="HLAfixedRecord">
        <field name="label" dataType="HLAoctet"/>
        <field name="children" dataType="Trees"/>
      </fixedRecordData>
      <fixedRecordData name="Standard" encoding="HLAfixedRecord">
        <field name="a" dataType="HLAinteger32LE"/>
        <field name="b" dataType="HLAinteger64BE"/>
        <field name="c" dataType="HLAunsignedInteger64LE"/>
        <field name="d" dataType="HLAfloat32BE"/>
        <field name="e" dataType="HLAfloat64LE"/>
        <field name="f" dataType="HLAunicodeString"/>
        <field name="g" dataType="HLAopaqueData"/>
        <field name="h" dataType="HLAfloat64BE"/>
      </fixedRecordData>
      <fixedRecordData name="Parcel" encoding="HLAfixedRecord">
        <field name="content" dataType="Packed"/>
      </fixedRecordData>
    </fixedRecordDataTypes>
    <variantRecordDataTypes>
      <variantRecordData name="Motion" discriminant="gear" dataType="Gear" encoding="HLAvariantRecord">
        <alternative enumerator="Parked" name="NA" dataType="NA"/>
        <alternative enumerator="[First .. Third]" name="speed" dataType="Metres"/>
        <alternative enumerator="HLAother" name="code" dataType="HLAinteger16BE"/>
      </variantRecordData>
      <variantRecordData name="Order" discriminant="gear" dataType="Gear" encoding="HLAextendableVariantRecord">
        <alternative enumerator="First, Second" name="pair" dataType="Pair"/>
        <alternative enumerator="Reverse" name="packed" dataType="Packed"/>
      </variantRecordData>
    </variantRecordDataTypes>
  </dataTypes>
</objectModel>
