/* How handles are built. An object's handle holds its class, its registering federate and that
 * federate's count of the class, so registering needs no reply and arrival order plays no part. */
#ifndef AMBASSADOR_WIRE_HANDLES_H
#define AMBASSADOR_WIRE_HANDLES_H

#include <treaty/treaty.h>

enum {
    SERIAL_BITS = 30,
    GROUP_BITS = 4,
    FEDERATE_BITS = 16,
    MAX_SERIAL = (1 << SERIAL_BITS) - 1,
    MAX_GROUPS = 1 << GROUP_BITS,
    MAX_CLASSES = (1 << (64 - SERIAL_BITS - GROUP_BITS - FEDERATE_BITS)) - 1,
    MAX_MEMBERS = TREATY_PRIVILEGE_TO_DELETE - 1,
    /* Observers have a range of their own, so that watching changes nobody's handle. */
    FIRST_OBSERVER = 0xFF00,
    LAST_OBSERVER = 0xFFFE
};

static inline treaty_object object_handle(unsigned of, unsigned registrant, uint32_t serial)
{
    return ((uint64_t)of << FEDERATE_BITS | registrant) << (GROUP_BITS + SERIAL_BITS) | serial;
}

static inline uint16_t object_class(treaty_object object)
{
    return (uint16_t)(object >> (FEDERATE_BITS + GROUP_BITS + SERIAL_BITS));
}

static inline uint16_t object_registrant(treaty_object object)
{
    return (uint16_t)(object >> (GROUP_BITS + SERIAL_BITS));
}

static inline uint32_t object_serial(treaty_object object)
{
    return object & MAX_SERIAL;
}

/* A cell is one `treaty:group` of one object: the unit that is stored and moved. */
typedef uint64_t cell_key;

static inline cell_key cell_of(treaty_object object, unsigned group)
{
    return object | (uint64_t)group << SERIAL_BITS;
}

static inline unsigned cell_group(cell_key key)
{
    return (key >> SERIAL_BITS) & (MAX_GROUPS - 1);
}

static inline treaty_object cell_object(cell_key key)
{
    return key & ~((uint64_t)(MAX_GROUPS - 1) << SERIAL_BITS);
}

static inline bool is_observer(unsigned federate)
{
    return federate >= FIRST_OBSERVER;
}

#endif
