"""Python values through every kind of datatype, and classes declared in code."""

import math

import pytest
import treaty
from support import FOM, Gadget, Thing

TYPES = """<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010"><dataTypes>
<enumeratedDataTypes><enumeratedData><name>Colour</name>
  <representation>HLAinteger32BE</representation>
  <enumerator><name>red</name><value>0</value></enumerator>
  <enumerator><name>blue</name><value>7</value></enumerator>
</enumeratedData></enumeratedDataTypes>
<arrayDataTypes>
  <arrayData><name>Route</name><dataType>Cell</dataType><cardinality>Dynamic</cardinality>
    <encoding>HLAvariableArray</encoding></arrayData>
  <arrayData><name>Floats</name><dataType>HLAfloat64BE</dataType><cardinality>Dynamic</cardinality>
    <encoding>HLAvariableArray</encoding></arrayData>
  <arrayData><name>Pair</name><dataType>HLAinteger64BE</dataType><cardinality>2</cardinality>
    <encoding>HLAfixedArray</encoding></arrayData>
  <arrayData><name>Counted</name><dataType>HLAfloat64BE</dataType><cardinality>2</cardinality>
    <encoding>HLAvariableArray</encoding></arrayData>
</arrayDataTypes>
<fixedRecordDataTypes>
  <fixedRecordData><name>Cell</name><encoding>HLAfixedRecord</encoding>
    <field><name>x</name><dataType>HLAinteger32BE</dataType></field>
    <field><name>y</name><dataType>HLAinteger32BE</dataType></field></fixedRecordData>
  <fixedRecordData><name>Parcel</name><encoding>HLAfixedRecord</encoding>
    <field><name>to</name><dataType>HLAunicodeString</dataType></field>
    <field><name>load</name><dataType>HLAopaqueData</dataType></field>
    <field><name>at</name><dataType>Cell</dataType></field></fixedRecordData>
</fixedRecordDataTypes>
<variantRecordDataTypes><variantRecordData><name>Paint</name><discriminant>colour</discriminant>
  <dataType>Colour</dataType><encoding>HLAvariantRecord</encoding>
  <alternative><enumerator>red</enumerator><name>heat</name><dataType>HLAfloat64BE</dataType>
  </alternative>
  <alternative><enumerator>blue</enumerator><name>where</name><dataType>Cell</dataType></alternative>
</variantRecordData></variantRecordDataTypes>
</dataTypes></objectModel>"""

SAME = [
    ("int64", -(2**63)),
    ("int64", 2**63 - 1),
    ("HLAunsignedInteger64BE", 2**64 - 1),
    ("double", -0.0),
    ("double", math.inf),
    ("boolean", True),
    ("string", 'é "\\\0\n\U0001f600'),
    ("string", ""),
    ("string", "12"),
    ("HLAASCIIstring", "plain"),
    ("bytes", b"\0\xff"),
    ("bytes", b""),
    ("HLAopaqueData", b"\0\xff"),
    ("point3", (0.1, -2.0, 1e300)),
    ("Cell", (3, -4)),
    ("Pair", (2**62 + 1, -1)),
    ("Counted", (1.5, 2.0)),
    ("Colour", "blue"),
    ("Route", [(1, 2), (3, 4)]),
    ("Floats", [1.0, -0.0, math.nan, -math.inf, 0.1]),
    ("Parcel", {"to": "you", "load": b"\x01", "at": (5, 6)}),
    ("Paint", {"colour": "blue", "where": (1, 2)}),
]
CONVERTED = [("double", 3, 3.0), ("Colour", 7, "blue"), ("Cell", {"x": 1, "y": 2}, (1, 2))]
UNFIT = [
    ("int64", 2**63),
    ("int64", 1.5),
    ("int64", "1"),
    ("HLAinteger16BE", 40_000),
    ("HLAunsignedInteger64BE", -1),
    ("double", "1.5"),
    ("double", None),
    ("boolean", "no"),
    ("string", b"bytes"),
    ("string", 5),
    ("string", "\ud800"),
    ("HLAASCIIstring", "é"),
    ("bytes", 5),
    ("bytes", "text"),
    ("point2", (1, 2, 3)),
    ("point2", "12"),
    ("Cell", (1.5, 2)),
    ("Colour", "green"),
    ("Route", [(1, 2, 3)]),
    ("Parcel", {"too": "you"}),
]


@pytest.fixture
def box(rti, datatype):
    class Box(treaty.ObjectClass):
        content: object = treaty.attribute(datatype=datatype)

    with treaty.Federate([treaty.Module(TYPES), Box], rti=rti, hear_self=True) as federate:
        federate.publish(Box)
        federate.subscribe(Box)
        yield federate


@pytest.mark.parametrize(("datatype", "sent", "got"), [(t, v, v) for t, v in SAME] + CONVERTED)
def test_a_value_comes_back_by_every_path(box, sent, got):
    heard = []
    box.on("discover")(lambda event: heard.append(event.values["content"]))
    obj = box.register("Box", {"content": sent})
    box.advance_to(1)
    results = [*heard, box.read(obj, "content"), box.query("Box")[0].values["content"]]
    assert repr(results) == repr([got] * 3)


@pytest.mark.parametrize(("datatype", "value"), UNFIT)
def test_a_value_that_does_not_fit_is_refused_by_name(box, value):
    with pytest.raises(treaty.DatatypeError, match="content"):
        box.register("Box", {"content": value})
    box.advance_to(1)
    assert box.count("Box") == 0


def test_a_declared_subclass_inherits(fed):
    gadget = fed.register(Gadget, {"count": 1, "serial": 2})
    fed.advance_to(1)
    assert fed.class_of(gadget) == "Thing.Gadget"
    assert fed.query(Thing, select=["count", "label"]) == [
        (gadget, "", {"count": 1, "label": None})
    ]


def test_declared_classes_are_the_same_as_their_file(rti, tmp_path):
    (tmp_path / "things.xml").write_text(treaty.module_text(*FOM))
    with (
        treaty.Federate(FOM, rti=rti, federation="code") as one,
        treaty.Federate(tmp_path / "things.xml", rti=rti, federation="file") as other,
    ):
        assert one.fom_text() == other.fom_text()
        assert 'kind="cumulative"' in one.fom_text()


@pytest.mark.parametrize(
    ("base", "namespace", "words"),
    [
        (treaty.ObjectClass, {"__annotations__": {"x": list[int]}}, "Bad.x has the type"),
        (treaty.ObjectClass, {"__annotations__": {"x": int}, "x": 3}, "cannot have a default"),
        (
            treaty.Interaction,
            {"__annotations__": {"x": int}, "x": treaty.attribute("static")},
            "parameter",
        ),
        (object, {}, "not a subclass"),
    ],
)
def test_a_bad_declaration_is_explained(base, namespace, words):
    with pytest.raises(treaty.FomError, match=words):
        treaty.module_text(type("Bad", (base,), namespace))


def test_conflicting_declarations_fail_every_founder(together):
    def founder(annotation):
        def join(options):
            rival = type("Thing", (treaty.ObjectClass,), {"__annotations__": {"size": annotation}})
            with pytest.raises(treaty.FomError, match=r"Thing\.size") as caught:
                treaty.Federate(rival, **options)
            return str(caught.value)

        return join

    first, second = together(founder(int), founder(str))
    assert first == second
