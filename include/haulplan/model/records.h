/* The rows that an import carries from a file to a table, and what each field may hold. */
#ifndef HAULPLAN_MODEL_RECORDS_H
#define HAULPLAN_MODEL_RECORDS_H

#include <stdbool.h>
#include <stdint.h>

typedef enum RecordKind {
    RECORD_ORDERS,
    RECORD_VEHICLES,
    RECORD_COSTS,
    RECORD_LOCATIONS,
    RECORD_BASELINE,
    RECORD_KIND_COUNT,
} RecordKind;

typedef enum ValueType {
    VALUE_TEXT,
    VALUE_TIMESTAMP, /* ISO 8601 text */
    VALUE_FLAG,      /* 0 or 1; this and all below are numbers */
    VALUE_QUANTITY,
    VALUE_MONEY,
    VALUE_MINUTES,
    VALUE_KM,
    VALUE_LATITUDE,
    VALUE_LONGITUDE,
    VALUE_RANK,    /* any whole number */
    VALUE_COUNT,   /* a whole number from 0 */
    VALUE_ORDINAL, /* a whole number from 1 */
    VALUE_POSITION,
} ValueType;

typedef enum FieldNeed {
    NEED_OPTIONAL,
    NEED_REQUIRED,
    NEED_ONE_OF, /* a file must have at least one of the fields so marked */
} FieldNeed;

typedef struct RecordField {
    const char *name;
    ValueType type;
    FieldNeed need;
} RecordField;

enum { RECORD_FIELDS_MAX = 16 };

/* A cost record opens with its two places. */
enum { LEG_ORIGIN, LEG_DESTINATION };

/* One bit for each of a kind's fields. */
typedef uint32_t FieldSet;

static inline bool field_set_has(FieldSet set, int32_t field) {
    return field >= 0 && (set >> field & 1U);
}

/* A blank is NULL text and a NAN number. */
typedef struct Value {
    const char *text;
    double number;
} Value;

typedef struct Record {
    int64_t row; /* in the file, from 1 */
    Value values[RECORD_FIELDS_MAX];
} Record;

/* By kind, as in "orders"; it ends with NULL. */
extern const char *const record_kind_names[];

/* The list ends with a field that has no name. */
const RecordField *record_fields(RecordKind kind);
/* -1 if the kind has no such field. */
int32_t record_field_index(RecordKind kind, const char *name);

static inline bool value_is_text(ValueType type) { return type <= VALUE_TIMESTAMP; }

#endif
