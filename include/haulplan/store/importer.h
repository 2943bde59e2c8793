/* Writes imported records to the database, all or nothing.
 *
 * Records are first staged in a temporary table, which takes no lock that others feel. The caller
 * then opens one transaction, prepares the target, and applies each staging. As in database.h, a
 * failure of the database stays on the connection. */
#ifndef HAULPLAN_STORE_IMPORTER_H
#define HAULPLAN_STORE_IMPORTER_H

#include "haulplan/model/records.h"
#include "haulplan/model/remarks.h"
#include "haulplan/store/database.h"

typedef struct Staging Staging;

/* Between these two calls the staging has the connection to itself. `number` tells it from others
 * on that connection. The second adds a fault for each row that contradicts an earlier one. */
Staging *staging_begin(Database *database, int32_t number, RecordKind kind, FieldSet fields);
void staging_add(Staging *staging, const Record *record);
void staging_end(Staging *staging, Remarks *notes, Remarks *faults);
int64_t staging_count(const Staging *staging);
/* Takes NULL. */
void staging_free(Staging *staging);

enum { ASSIGNMENTS_MAX = 16 };

/* Columns to set in one row. The names are the program's own, never a user's text. */
typedef struct Assignments {
    const char *columns[ASSIGNMENTS_MAX];
    Value values[ASSIGNMENTS_MAX];
    int32_t count;
} Assignments;

typedef enum ImportMode {
    IMPORT_PLAIN, /* orders and a baseline go only into a batch that has none */
    IMPORT_APPEND,
    IMPORT_REPLACE,
} ImportMode;

typedef struct ImportTarget {
    const char *reference; /* of the batch; may be NULL */
    int64_t batch_id;      /* 0 until it is found or made */
    bool creates_batch;    /* if there is none of that reference */
    /* The batch gets an empty fleet and cost table that no other batch uses, and no baseline.
     * With IMPORT_REPLACE its options start from their defaults too. */
    bool stands_alone;
    const char *fleet, *cost_table; /* NULL: as the file says, else the batch, else `default` */
    Assignments batch_options, cost_rules;
    ImportMode mode;
    bool row_order; /* a baseline's loads go in the order of its rows, whatever seq says */
    bool dry_run;   /* check and count, but write nothing; a read transaction will do */
    Arena arena;
} ImportTarget;

typedef struct ImportCounts {
    const char *scope; /* the fleet or cost table */
    int64_t added, updated;
    int64_t unnamed; /* stored rows that the file does not have */
    int64_t removed;
} ImportCounts;

/* Finds or makes the batch, and sets its options. */
bool import_prepare(Database *database, ImportTarget *target, Error *error);

/* Sets the rules of the target's cost table, and returns the table's name. */
const char *import_cost_rules(Database *database, ImportTarget *target);

/* With any fault the caller must roll back. */
ImportCounts import_apply(Staging *staging, ImportTarget *target, Remarks *notes, Remarks *faults);

#endif
