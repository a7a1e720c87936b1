/* The few facts about a datatype that the RTI needs to compare, add and index its values. */
#ifndef FOM_SHAPE_H
#define FOM_SHAPE_H

#include <treaty/fom.h>

enum { SHAPE_MAX_NUMBERS = 3 };

typedef enum { NUMBER_SIGNED, NUMBER_UNSIGNED, NUMBER_FLOAT } number_kind;

typedef struct {
    uint8_t kind;  /* number_kind */
    uint8_t width; /* In bytes: 1, 2, 4 or 8 */
    uint8_t little_endian;
    uint8_t offset; /* From the start of the value */
} number_layout;

typedef enum {
    SHAPE_OPAQUE,      /* Anything not below */
    SHAPE_NUMBER,      /* A basic, simple or enumerated type */
    SHAPE_BOOLEAN,     /* HLAboolean and its like: one number, 0 or 1 */
    SHAPE_POINT,       /* A fixed record or fixed array of one to three numbers */
    SHAPE_ASCII_TEXT,  /* A 32-bit count, then bytes */
    SHAPE_UNICODE_TEXT /* A 32-bit count, then big-endian UTF-16 */
} shape_kind;

typedef struct {
    uint8_t kind;  /* shape_kind */
    uint8_t count; /* Of numbers; 0 for text and opaque values */
    uint8_t size;  /* Of the whole value if `count` is not 0 */
    number_layout numbers[SHAPE_MAX_NUMBERS];
} value_shape;

/* `datatype` may be NULL. */
value_shape datatype_shape(const treaty_datatype *datatype);

#endif
