/* Keeps `closed_legs` in step with a file of costs. */
#include "store/import/staging.h"

#define HAS_NO_VALUE                                                                               \
    "coalesce(loaded_cost, empty_cost, loaded_minutes, empty_minutes, distance_km) IS NULL"
#define LEG_KEY "import_key(origin, destination)"

static const char *staged_value(Staging *staging) {
    const char *values = "NULL";
    for (const RecordField *field = record_fields(RECORD_COSTS); field->name; field++) {
        if (field->need == NEED_ONE_OF) {
            values = staging_join(staging, values, ", ", staging_column(staging, field->name));
        }
    }
    return staging_sql(staging, "coalesce(%s)", values);
}

void apply_closures(Staging *staging, const char *cost_table, bool replaces, ImportCounts *counts) {
    const char *table = staging_quote(staging, cost_table);
    const char *closed = staging_column(staging, "closed");
    counts->reopened =
        staging_run(staging,
                    "DELETE FROM closed_legs WHERE cost_table = %s AND coalesce((SELECT "
                    "coalesce(%s = 0, %s IS NOT NULL) FROM @ WHERE key = "
                    "import_key(closed_legs.origin, closed_legs.destination)), %d)",
                    table, closed, staged_value(staging), replaces);
    if (!(staging_number(staging, "SELECT max(%s) FROM @", closed) > 0)) {
        return;
    }
    /* An x left a row without values, unless another file has given the leg one. */
    staging_run(
        staging,
        "CREATE TEMP TABLE @_closed AS SELECT origin, destination, " HAS_NO_VALUE
        " AS bare FROM costs c "
        "WHERE cost_table = %s AND (SELECT closed = 1 OR (closed = %d AND c.loaded_cost IS NULL "
        "AND   c.empty_cost IS NULL AND c.loaded_minutes IS NULL AND c.empty_minutes IS NULL AND "
        "  c.distance_km IS NULL) FROM @ WHERE key = import_key(c.origin, c.destination))",
        table, LEG_CROSSED_OUT);
    staging_run(
        staging,
        "INSERT INTO closed_legs (cost_table, origin, destination) SELECT %s, origin, destination "
        "FROM @_closed WHERE " LEG_KEY " NOT IN (SELECT " LEG_KEY
        " FROM closed_legs WHERE cost_table = %s)",
        table, table);
    staging_run(staging,
                "DELETE FROM costs WHERE cost_table = %s AND (origin, destination) IN "
                "(SELECT origin, destination FROM @_closed WHERE bare)",
                table);
    counts->closed = (int64_t)staging_number(staging, "SELECT count(*) FROM @_closed");
    int64_t kept =
        (int64_t)staging_number(staging, "SELECT count(*) FROM @ WHERE closed") - counts->closed;
    if (kept > 0) {
        remarks_add(&staging->remarks->notes,
                    "left %d leg%s with an x open, as another file gives %s a value", (int)kept,
                    plural_s(kept), kept == 1 ? "it" : "each");
    }
}
