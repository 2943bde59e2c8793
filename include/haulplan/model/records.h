/* The rows that an import carries from a file to a table, what each field may hold, and the
 * headings that name it. */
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
    RECORD_HOURS_RULES,
    RECORD_DRIVER_HOURS,
    RECORD_REPORTS,
    RECORD_LOCKS,
    RECORD_KIND_COUNT,
} RecordKind;

/* Whether its rows are each vehicle's loads in order, as those of an exported plan are. */
static inline bool record_kind_is_plan(RecordKind kind) {
    return kind == RECORD_BASELINE || kind == RECORD_LOCKS;
}

/* Whether its rows go into a batch that must exist already. */
static inline bool record_kind_needs_batch(RecordKind kind) {
    return record_kind_is_plan(kind) || kind == RECORD_REPORTS;
}

typedef enum ValueType {
    VALUE_TEXT,
    VALUE_PLACE,     /* a code or a name; never a date */
    VALUE_REGION,    /* a state or a country */
    VALUE_POINT,     /* "latitude,longitude" */
    VALUE_LANE,      /* two places, as in "Dallas -> Austin" */
    VALUE_STATUS,    /* a word such as Cancelled */
    VALUE_UNIT,      /* of the row's quantities */
    VALUE_PERIODS,   /* opening hours or shifts */
    VALUE_ZONE,      /* an IANA name */
    VALUE_PAUSE,     /* break, rest or weekly_rest */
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
    NEED_NEVER,  /* it only helps, so a bad cell is taken for blank */
} FieldNeed;

typedef enum FieldRole {
    ROLE_COLUMN, /* it goes to the table's column of that name */
    ROLE_STAGED, /* the importer uses it on the way there */
    ROLE_PART,   /* the reader works it into other fields */
} FieldRole;

/* The lists of whole headings hold keys (see headings.h), each with a space before and after it.
 * Any of the four may be NULL. */
typedef struct RecordField {
    const char *name;
    ValueType type;
    FieldNeed need;
    FieldRole role;
    const char *usual;
    const char *loose; /* these yield to a usual one in another column */
    const char *stems; /* these need a unit after them, as in "max hours" */
    /* What other headings mean, in the senses of vocabulary.c; the likeliest comes first, and
     * commas part them. Each term is one sense or a|b, optional if it ends with ?. The sense * is
     * any unknown word. */
    const char *phrases;
} RecordField;

/* One bit for each of a kind's fields. A kind with too many does not compile. */
typedef uint64_t FieldSet;

enum { RECORD_FIELDS_MAX = 8 * sizeof(FieldSet) };

/* A cost record opens with its two places. */
enum { LEG_ORIGIN, LEG_DESTINATION };

/* Its field `closed` is 1 for a leg that is closed outright, and this for an x in a matrix, which
 * yields to a value from another file. */
enum { LEG_CROSSED_OUT = 2 };

/* Empty for -1. */
static inline FieldSet field_set_of(int32_t field) { return field < 0 ? 0 : (FieldSet)1 << field; }
static inline bool field_set_has(FieldSet set, int32_t field) { return set & field_set_of(field); }

/* A blank is NULL text and a NAN number. */
typedef struct Value {
    const char *text;
    double number;
} Value;

/* A cell of a column that no field takes. */
typedef struct ExtraCell {
    int32_t column;
    const char *heading, *text;
} ExtraCell;

typedef struct Record {
    int64_t row; /* in the file, from 1 */
    Value values[RECORD_FIELDS_MAX];
    const ExtraCell *extras;
    int32_t extra_count;
} Record;

/* By kind, as in "orders"; it ends with NULL. */
extern const char *const record_kind_names[];

/* The list ends with a field that has no name. */
const RecordField *record_fields(RecordKind kind);
/* -1 if the kind has no such field. */
int32_t record_field_index(RecordKind kind, const char *name);

/* The field that holds one part of a place, as origin_state does for the origin; else -1. */
int32_t record_place_part(RecordKind kind, int32_t place, const char *part);
/* Whether the field is a place as a whole, and no part of one. */
static inline bool field_is_place(const RecordField *field) {
    return field->type == VALUE_PLACE && field->role == ROLE_COLUMN;
}

static inline bool value_is_text(ValueType type) { return type <= VALUE_TIMESTAMP; }

#endif
