package treaty;

import com.sun.jna.Native;
import com.sun.jna.Pointer;

import java.nio.charset.StandardCharsets;

/** The functions of libtreaty. A pointer is a long, a bool is a byte, and arrays take results. */
final class C {
    static {
        if (Native.POINTER_SIZE != Long.BYTES) {
            throw new UnsatisfiedLinkError("Treaty's Java binding needs a 64-bit JVM");
        }
        try {
            Native.register("treaty");
        } catch (UnsatisfiedLinkError e) {
            throw new UnsatisfiedLinkError(
                    "libtreaty is missing or too old: install it, or name its folder with"
                            + " -Djna.library.path. "
                            + e.getMessage());
        }
    }

    private C() {}

    /** Throws unless the status is OK. Call it before anything else can replace the message. */
    static void check(int status) {
        if (status != 0) {
            throw failure(Status.of(status));
        }
    }

    static TreatyException failure(Status status) {
        return new TreatyException(status, text(treaty_error_message()));
    }

    static byte bool(boolean truth) {
        return (byte) (truth ? 1 : 0);
    }

    /** Copies a C string; null for NULL. */
    static String text(long address) {
        return address == 0
                ? null
                : new Pointer(address).getString(0, StandardCharsets.UTF_8.name());
    }

    static byte[] bytes(long address, long size) {
        return size == 0
                ? new byte[0]
                : new Pointer(address).getByteArray(0, Math.toIntExact(size));
    }

    /** Copies and frees a string that the library handed over. */
    static String takeText(long address) {
        try {
            return text(address);
        } finally {
            treaty_free(address);
        }
    }

    static byte[] takeBytes(long address, long size) {
        try {
            return bytes(address, size);
        } finally {
            treaty_free(address);
        }
    }

    static native long treaty_error_message();

    static native long treaty_version();

    static native void treaty_free(long memory);

    static native int treaty_fom_write(long fom, long[] xml);

    static native int treaty_fom_write_json(long fom, long[] json);

    static native long treaty_fom_class(long fom, int handle);

    static native long treaty_fom_member(long fom, int handle);

    static native int treaty_fom_find_object_class(long fom, long name);

    static native int treaty_fom_find_interaction_class(long fom, long name);

    static native int treaty_fom_find_member(long fom, int in, long name);

    static native int treaty_fom_builder_new(long[] builder);

    static native void treaty_fom_builder_free(long builder);

    static native int treaty_fom_builder_object_class(long builder, long path);

    static native int treaty_fom_builder_interaction_class(
            long builder, long path, byte receiveOrder);

    static native int treaty_fom_builder_attribute(
            long builder, long path, long name, long datatype, long marks);

    static native int treaty_fom_builder_parameter(
            long builder, long path, long name, long datatype);

    static native int treaty_fom_builder_write(long builder, long[] xml);

    static native long treaty_datatype_describe(long datatype);

    static native long treaty_datatype_field(long datatype, long index);

    static native long treaty_datatype_enumerator(long datatype, long index);

    static native int treaty_datum_new(long[] datum, long datatype);

    static native int treaty_datum_decode(long[] datum, long datatype, long bytes, long length);

    static native int treaty_datum_encode(long datum, long[] bytes, long[] length);

    static native void treaty_datum_free(long datum);

    static native int treaty_datum_get_integer(long datum, long path, long[] value);

    static native int treaty_datum_get_unsigned(long datum, long path, long[] value);

    static native int treaty_datum_get_float(long datum, long path, double[] value);

    static native int treaty_datum_get_string(long datum, long path, long[] value);

    static native int treaty_datum_get_bytes(long datum, long path, long[] bytes, long[] length);

    static native int treaty_datum_get_length(long datum, long path, long[] length);

    static native int treaty_datum_get_datatype(long datum, long path, long[] datatype);

    static native int treaty_datum_set_integer(long datum, long path, long value);

    static native int treaty_datum_set_unsigned(long datum, long path, long value);

    static native int treaty_datum_set_float(long datum, long path, double value);

    static native int treaty_datum_set_string(long datum, long path, long value);

    static native int treaty_datum_set_bytes(long datum, long path, long bytes, long length);

    static native int treaty_datum_set_length(long datum, long path, long length);

    static native int treaty_join(long[] federate, long options);

    static native int treaty_resign_with(long federate, int action);

    static native void treaty_abandon(long federate, long reason);

    static native int treaty_set_callbacks(long federate, long callbacks);

    static native int treaty_set_timeout(long federate, double seconds);

    static native void treaty_interrupt(long federate);

    static native void treaty_cancel_interrupt(long federate);

    static native long treaty_federation_fom(long federate);

    static native int treaty_own_handle(long federate);

    static native int treaty_find_federate(long federate, long name);

    static native long treaty_federate_name(long federate, int handle);

    static native long treaty_federate_count(long federate);

    static native int treaty_register_sync_point(
            long federate, long label, long federates, long count, long options);

    static native int treaty_achieve_sync_point(long federate, long label);

    static native int treaty_synchronize(long federate, long label);

    static native int treaty_connect(long[] connection, long options);

    static native void treaty_disconnect(long connection);

    static native int treaty_create_federation(long connection, long name, long options);

    static native int treaty_destroy_federation(long connection, long name);

    static native int treaty_list_federations(long connection, long[] names);

    static native int treaty_list_federates(long connection, long federation, long[] names);

    static native int treaty_advance(long federate, int service, double time);

    static native int treaty_request_advance(long federate, int service, double time);

    static native int treaty_wait_for_grant(long federate);

    static native byte treaty_is_advancing(long federate);

    static native int treaty_evoke_callbacks(long federate, double seconds);

    static native double treaty_time(long federate);

    static native long treaty_round(long federate);

    static native double treaty_earliest_timestamp(long federate);

    static native int treaty_set_lookahead(long federate, double lookahead);

    static native double treaty_lookahead(long federate);

    static native int treaty_set_regulating(long federate, byte regulating);

    static native int treaty_set_constrained(long federate, byte constrained);

    static native byte treaty_is_regulating(long federate);

    static native byte treaty_is_constrained(long federate);

    static native int treaty_query_galt(long federate, double[] time);

    static native int treaty_publish(long federate, int of, long attributes, long count);

    static native int treaty_unpublish(long federate, int of, long attributes, long count);

    static native int treaty_subscribe(
            long federate, int of, long attributes, long count, long options);

    static native int treaty_unsubscribe(
            long federate, int of, long attributes, long count, long options);

    static native int treaty_register_object(
            long federate, int of, long name, long values, long count, long options, long[] object);

    static native int treaty_delete_object(long federate, long object, long options);

    static native int treaty_class_of(long object);

    static native int treaty_update(
            long federate, long object, long values, long count, long options);

    static native int treaty_adjust(long federate, long object, long amount, long options);

    static native int treaty_claim(long federate, long writes, long count, long options);

    static native int treaty_claim_and_wait(
            long federate, long writes, long count, long options, byte[] won);

    static native long treaty_outcome_count(long federate);

    static native long treaty_outcome_at(long federate, long index);

    static native int treaty_send_interaction(
            long federate, int of, long parameters, long count, long options);

    static native int treaty_request_update(
            long federate, long object, long attributes, long count, long options);

    static native int treaty_request_class_update(
            long federate, int of, long attributes, long count, long options);

    static native int treaty_change_ownership(
            long federate, int service, long object, long attributes, long count, long options);

    static native int treaty_hand_over(long federate, long object, long to, long options);

    static native byte treaty_owns(long federate, long object, int attribute);

    static native int treaty_read(long federate, long object, int attribute, long value);

    static native int treaty_object_name(long federate, long object, long[] name);

    static native int treaty_find_object(long federate, long name, long[] object);

    static native int treaty_query_objects(long federate, long query, long[] result);

    static native int treaty_aggregate(
            long federate, long query, int attribute, int axis, long[] result);

    static native int treaty_query_ownership(
            long federate, long object, int attribute, int[] owner);

    static native int treaty_batch_new(long federate, long[] batch);

    static native void treaty_batch_free(long batch);

    static native int treaty_batch_read(long batch, long object, long attributes, long count);

    static native int treaty_batch_query(long batch, long query);

    static native int treaty_batch_run(long batch);

    static native int treaty_batch_result(long batch, long index, long[] result);

    static native int treaty_subscribe_region(long federate, long region, long query, long options);

    static native int treaty_unsubscribe_region(long federate, long region, long options);

    static native int treaty_rti_start(long[] rti, long options);

    static native long treaty_rti_endpoint(long rti);

    static native int treaty_rti_stop(long rti);
}
