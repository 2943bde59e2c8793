/* Writes imported records to the database, all or nothing.
 *
 * Records are first staged in temporary tables, which take no lock that others feel, and settled
 * against each other and the stored rows. The caller then opens one transaction, prepares the
 * target, and applies each staging. As in database.h, a failure of the database stays on the
 * connection. */
#ifndef HAULPLAN_STORE_IMPORTER_H
#define HAULPLAN_STORE_IMPORTER_H

#include "haulplan/model/records.h"
#include "haulplan/model/remarks.h"
#include "haulplan/model/sites.h"
#include "haulplan/store/database.h"

typedef struct Staging Staging;

/* Where a staging's records come from. */
typedef struct StagingSource {
    RecordKind kind;
    int32_t number;        /* tells it from others on its connection */
    const char *file;      /* NULL if haulplan made the records: they then replace nothing */
    TableRemarks *remarks; /* gets the notes and faults of every later step */
} StagingSource;

/* Between these two calls the staging has the connection to itself. The second adds a fault for
 * each row that contradicts an earlier one. */
Staging *staging_begin(Database *database, StagingSource source, FieldSet fields);
void staging_add(Staging *staging, const Record *record);
void staging_end(Staging *staging);
int64_t staging_count(const Staging *staging);
/* Takes NULL. */
void staging_free(Staging *staging);

enum { ASSIGNMENTS_MAX = 32 };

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
    Assignments fleet_columns; /* text for the vehicles whose rows leave these blank */
    ImportMode mode;
    bool row_order; /* a baseline's loads go in the order of its rows, whatever seq says */
    bool dry_run;   /* check and count, but write nothing; a read transaction will do */
    BadRows bad_orders;
    bool is_load_list; /* the orders come without a fleet */
    bool locates;      /* places are found on the map, by their rows or by their names */
    Arena arena;
} ImportTarget;

/* All the stagings of one import. */
typedef struct StagingSet {
    Database *database;
    ImportTarget *target;
    Staging *const *stagings;
    int32_t count;
} StagingSet;

/* Gives each town its code, each order its own reference and all quantities one unit, or adds
 * faults. It writes only to the stagings. */
void import_settle(const StagingSet *set);

/* Whether the vehicles, or the cost table that the import goes to, have or are getting a rate per
 * km. */
bool import_has_km_rates(const StagingSet *set);

/* The user's own places, and those that the stagings want, with the positions that their rows give.
 * A name that comes with two positions becomes two sites, if the target locates. */
void import_gather_sites(const StagingSet *set, SiteList *list);

/* Deals with the rows that name a site with a problem: orders as the target's `bad_orders` says,
 * and all others as faults. */
void import_refuse_lost_sites(const StagingSet *set, SiteList *list);

/* ISO 8601 text as it was staged; NULL if there is none. */
typedef struct OrderTimes {
    const char *earliest, *latest;
    const char *first_deadline;
    bool starts_with_delivery; /* the earliest is a delivery's, so its loading comes sooner still */
} OrderTimes;

/* Of the orders that are not held. The latest takes the vehicles' times in too. */
OrderTimes import_order_times(const StagingSet *set);

/* Whether the orders are planned by a carrier's price or a price for being late. */
bool import_orders_have_prices(const Staging *orders);

/* For a load list: a fleet that has a truck for every load, up to `most`, each starting at its
 * first pickup and having these columns; and a baseline from the trucks that the list names, or
 * NULL if it names none. */
Staging *import_open_fleet(Staging *orders, StagingSource source, const Assignments *columns,
                           int32_t most);
Staging *import_history(Staging *orders, StagingSource source);

typedef struct ImportCounts {
    const char *scope; /* the fleet or cost table */
    int64_t added, updated;
    int64_t unnamed; /* stored rows that the file does not have */
    int64_t removed;
    int64_t closed, reopened; /* legs */
} ImportCounts;

/* Finds or makes the batch, and sets its options. */
bool import_prepare(Database *database, ImportTarget *target, Error *error);

/* The name of the target's cost table. */
const char *import_cost_table(Database *database, ImportTarget *target);

/* Sets the rules of the target's cost table, and returns the table's name. */
const char *import_cost_rules(Database *database, ImportTarget *target);

/* Copies the table's legs again to the tables that were made from it for vehicles with rates of
 * their own. Call it in the transaction, after any change to the table or to such vehicles. */
void import_refresh_rate_tables(Database *database, const char *base);

/* With any fault the caller must roll back. */
ImportCounts import_apply(Staging *staging, ImportTarget *target);

#endif
