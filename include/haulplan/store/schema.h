/* The one description of haulplan's tables.
 *
 * The migrations after format 1, the triggers and the readers' queries all follow from it, so a new
 * column or table is one edit: see docs/internals/schema.md. */
#ifndef HAULPLAN_STORE_SCHEMA_H
#define HAULPLAN_STORE_SCHEMA_H

#include "haulplan/base/memory.h"

#include <stdbool.h>

/* What a column means. Each kind of database chooses its own type for it. */
typedef enum ColumnKind {
    KIND_ID, /* the row's own number, which is never given out twice */
    KIND_INTEGER,
    KIND_FLAG,   /* 0 or 1 */
    KIND_NUMBER, /* a quantity, a distance, a ratio or degrees */
    KIND_MONEY,
    KIND_MINUTES,
    KIND_TEXT,
    KIND_CODE,      /* text that matches without regard to case, outer spaces or composition */
    KIND_CHOICE,    /* one of `choices` */
    KIND_TIMESTAMP, /* ISO 8601 */
} ColumnKind;

typedef struct SchemaColumn {
    const char *name;
    ColumnKind kind;
    int since;                  /* the format that added it; 0 if it came with its table */
    bool required;              /* a row without it is refused */
    const char *fallback;       /* an SQL literal that replaces NULL; or NULL */
    const char *const *choices; /* ended by NULL */
    bool is_scope;              /* names the fleet or cost table, and is part of the key */
    bool is_reference;          /* an optional name that is unique; blank text becomes NULL */
    bool by_daemon;             /* in an input table, but not for clients to write */
    bool inert;                 /* changing it is no edit of the batch */
} SchemaColumn;

typedef enum TableRole {
    TABLE_SHARED,   /* input that any batch may use */
    TABLE_BATCHES,  /* `batches` itself */
    TABLE_ORDERS,   /* `orders` itself */
    TABLE_OF_BATCH, /* input that goes when its batch_id does */
    TABLE_OF_ORDER, /* the same, and it also follows its order_id */
    TABLE_RESULT,   /* replaced with each plan */
    TABLE_DAEMON,
} TableRole;

/* What a change to a row does to its batch. */
typedef enum EditEffect {
    EDIT_IS_HARMLESS,
    EDIT_RESTARTS, /* `solving` becomes `ready` */
    EDIT_OUTDATES, /* the same, and `done` or `partial` becomes `stale` */
} EditEffect;

typedef struct SchemaTable {
    const char *name;
    TableRole role;
    int since; /* the format that added it */
    EditEffect on_edit;
    const char *const *key;      /* the unique columns, ended by NULL; NULL if there are none */
    const SchemaColumn *columns; /* in the table's order, ended by one without a name */
} SchemaTable;

/* Ended by a table without a name. */
extern const SchemaTable schema_tables[];

/* The table must exist. */
const SchemaTable *schema_table(const char *name);

/* NULL if it has none. */
const SchemaColumn *schema_scope_column(const SchemaTable *table);
bool schema_is_key(const SchemaTable *table, const SchemaColumn *column);

static inline int schema_column_since(const SchemaTable *table, const SchemaColumn *column) {
    return column->since > table->since ? column->since : table->since;
}

static inline bool schema_belongs_to_batch(const SchemaTable *table) {
    return table->role == TABLE_ORDERS || table->role == TABLE_OF_BATCH ||
           table->role == TABLE_OF_ORDER || table->role == TABLE_RESULT;
}

#endif
