<?xml version="1.0" encoding="UTF-8"?>
<!-- Names that are awkward in C, C++, JSON or Graphviz. -->
<!DOCTYPE objectModel [
  <!ENTITY octet "HLAoctet">
  <!ENTITY reader '<simpleData name="reader" representation="&octet;"/>'>
]>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2025">
  <objects>
    <objectClass name="A&quot;\N&lt;/b&gt;"><attribute name="x}\" dataType="*/ #error"/></objectClass>
  </objects>
  <dataTypes>
    <enumeratedData name="int" representation="HLAinteger64BE">
      <enumerator name="a-b" value="-9223372036854775808"/>
      <enumerator name="a b" value="-1"/>
      <enumerator name="encode" value="9223372036854775807"/>
    </enumeratedData>
    <simpleData name="int_decode" representation="HLAoctet"/>
    &reader;
    <simpleData name="$@%s%n" representation="HLAoctet"/>
    <fixedRecordData name="Empty"/>
    <fixedRecordData name="*/ #error">
      <field name="class" dataType="int"/>
      <field name="NULL" dataType="int"/>
      <field name="SIZE_MAX" dataType="int"/>
      <field name="uint8_t" dataType="int"/>
      <field name="fom_int_a_b" dataType="int"/>
      <field name="3D" dataType="Empty"/>
      <field name="温度" dataType="int"/>
      <field name="a.b" dataType="int"/>
      <field name="a_b" dataType="int"/>
      <field name="?" dataType="int"/>
    </fixedRecordData>
    <variantRecordData name="union" discriminant="as" dataType="int">
      <alternative enumerator="a-b" name="switch" dataType="reader"/>
      <alternative enumerator="a b" name="switch" dataType="int"/>
    </variantRecordData>
  </dataTypes>
</objectModel>
