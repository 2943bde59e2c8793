/* What the files behind importer.h share. */
#ifndef HAULPLAN_STORE_IMPORT_STAGING_H
#define HAULPLAN_STORE_IMPORT_STAGING_H

#include "haulplan/store/importer.h"

/* The table has `line`, the row in the file, and the staging's fields. A kind that is matched by
 * code also has `key`, which the SQL function import_key() makes of its codes. */
struct Staging {
    Database *database;
    RecordKind kind;
    FieldSet fields;
    const char *table;
    Statement *insert;
    int64_t count;
    Arena arena;
};

/* A table whose rows are upserted by their codes, which are the first fields of their kind. */
typedef struct KeyedTable {
    const char *codes; /* as an SQL list */
    int32_t code_count;
    const char *scope; /* the column that names the fleet or cost table, or NULL */
} KeyedTable;

/* Its `codes` are NULL for orders. */
KeyedTable keyed_table(RecordKind kind);

bool staging_has(const Staging *staging, const char *field);

/* SQL in which each @ stands for the staging's table. It lasts as long as the staging. */
const char *staging_sql(Staging *staging, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Adds an item to a list with `separator` between its items; an empty list is "". */
const char *staging_join(Staging *staging, const char *list, const char *separator,
                         const char *item);

/* The batch's fleet or cost_table, or "default". */
const char *target_scope(Database *database, ImportTarget *target, const char *column);

/* False, with a fault, if the batch has `stored` rows and the mode does not say what to do. */
bool target_has_room(const ImportTarget *target, int64_t stored, const char *what, Remarks *faults);

void check_orders(Staging *staging, Remarks *faults);
void check_keyed(Staging *staging, Remarks *notes, Remarks *faults);

ImportCounts apply_orders(Staging *staging, ImportTarget *target, Remarks *notes, Remarks *faults);
ImportCounts apply_keyed(Staging *staging, ImportTarget *target, Remarks *notes, Remarks *faults);
ImportCounts apply_baseline(Staging *staging, ImportTarget *target, Remarks *notes,
                            Remarks *faults);

#endif
