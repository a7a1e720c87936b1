package treaty;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Names to handles and back. Handles never change, so each is looked up once. */
final class Catalog {
    static final int PRIVILEGE_TO_DELETE = 0xFFFF;

    /** An attribute or a parameter. */
    record Slot(int handle, String className, String name, Datatype datatype) {
        TreatyException blame(TreatyException e) {
            return new TreatyException(e.status(), className + "." + name + ": " + e.getMessage());
        }
    }

    /** An object class or an interaction class. */
    final class FomClass {
        final int handle;
        final String name;
        private final Map<String, Slot> members = new HashMap<>();

        private FomClass(int handle, String name) {
            this.handle = handle;
            this.name = name;
        }

        Slot slot(String member) {
            Slot slot = members.get(member);
            if (slot == null) {
                slot =
                        Catalog.this.slot(
                                member.equals(Ownership.PRIVILEGE_TO_DELETE)
                                        ? PRIVILEGE_TO_DELETE
                                        : find(
                                                member,
                                                (fom, text) ->
                                                        C.treaty_fom_find_member(
                                                                fom, handle, text)));
                members.put(member, slot);
            }
            return slot;
        }

        /** A C array of their handles. */
        long handles(Frame frame, String... names) {
            int[] handles = new int[names.length];
            for (int i = 0; i < names.length; i++) {
                handles[i] = slot(names[i]).handle;
            }
            return frame.ints(handles);
        }
    }

    private interface Lookup {
        int find(long fom, long name);
    }

    private final long federate;
    private final Map<String, FomClass> objectClasses = new HashMap<>();
    private final Map<String, FomClass> interactionClasses = new HashMap<>();
    private final Map<Integer, FomClass> classes = new HashMap<>();
    private final Map<Integer, Slot> slots = new HashMap<>();
    private final Map<Long, Datatype> datatypes = new HashMap<>();
    private final Map<Integer, String> federates = new HashMap<>();

    Catalog(long federate) {
        this.federate = federate;
        slots.put(
                PRIVILEGE_TO_DELETE,
                new Slot(
                        PRIVILEGE_TO_DELETE,
                        "HLAobjectRoot",
                        Ownership.PRIVILEGE_TO_DELETE,
                        Datatype.of(0, datatypes)));
    }

    FomClass objectClass(String name) {
        return objectClasses.computeIfAbsent(
                name, key -> fomClass(find(key, C::treaty_fom_find_object_class)));
    }

    FomClass interactionClass(String name) {
        return interactionClasses.computeIfAbsent(
                name, key -> fomClass(find(key, C::treaty_fom_find_interaction_class)));
    }

    FomClass classFor(Class<? extends Record> record) {
        RecordType type = RecordType.of(record);
        return type.interaction == null ? objectClass(type.path) : interactionClass(type.path);
    }

    FomClass classOf(ObjectHandle object) {
        FomClass found = fomClass(C.treaty_class_of(object.value()));
        if (found == null) {
            throw new TreatyException(Status.NOT_FOUND, object + " is not from this federation");
        }
        return found;
    }

    /** Null for a handle that the FOM lacks, such as 0. */
    FomClass fomClass(int handle) {
        return handle == 0
                ? null
                : classes.computeIfAbsent(
                        handle,
                        key -> {
                            long info = C.treaty_fom_class(fom(), key);
                            return info == 0
                                    ? null
                                    : new FomClass(
                                            key,
                                            Struct.copy(Layout.CLASS_INFO, info).getText("name"));
                        });
    }

    Slot slot(int handle) {
        return slots.computeIfAbsent(
                handle,
                key -> {
                    Struct info = Struct.copy(Layout.MEMBER_INFO, C.treaty_fom_member(fom(), key));
                    return new Slot(
                            key,
                            fomClass(info.getInt("declared_in")).name,
                            info.getText("name"),
                            Datatype.of(info.getWord("datatype"), datatypes));
                });
    }

    /** Null for a handle that is nobody's. */
    String federateName(int handle) {
        return handle == 0
                ? null
                : federates.computeIfAbsent(
                        handle, key -> C.text(C.treaty_federate_name(federate, key)));
    }

    /** A later joiner may have extended it. */
    long fom() {
        return C.treaty_federation_fom(federate);
    }

    private int find(String name, Lookup lookup) {
        try (Frame frame = new Frame()) {
            int handle = lookup.find(fom(), frame.text(Objects.requireNonNull(name)));
            if (handle == 0) {
                throw C.failure(Status.NOT_FOUND);
            }
            return handle;
        }
    }
}
