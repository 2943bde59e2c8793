/* What a list of loads implies when nothing else is given: its dates, a fleet and a baseline. */
#include "store/import/staging.h"

#include "haulplan/model/units.h"

#include <inttypes.h>
#include <string.h>

static const char *text_of(Staging *staging, const char *sql) {
    Statement *row = statement_open(staging->database, sql);
    const char *text =
        statement_next(row) ? arena_text(&staging->arena, column_text(row, 0)) : NULL;
    statement_close(row);
    return text;
}

static const char *later(const char *a, const char *b) {
    return !a || (b && strcmp(b, a) > 0) ? b : a;
}

OrderTimes import_order_times(const StagingSet *set) {
    Staging *orders = staging_set_find(set, RECORD_ORDERS);
    const char *usable = staging_usable(orders);
    const char *pickup =
        staging_sql(orders, "coalesce(%s, %s)", staging_column(orders, "pickup_from"),
                    staging_column(orders, "pickup_until"));
    const char *delivery =
        staging_sql(orders, "coalesce(%s, %s)", staging_column(orders, "deliver_from"),
                    staging_column(orders, "deliver_until"));
    const char *first_pickup =
        text_of(orders, staging_sql(orders, "SELECT min(%s) FROM @ WHERE %s", pickup, usable));
    const char *first_delivery =
        text_of(orders, staging_sql(orders, "SELECT min(%s) FROM @ WHERE %s AND %s IS NULL",
                                    delivery, usable, pickup));
    OrderTimes times = {
        .earliest = first_delivery && later(first_pickup, first_delivery) != first_delivery
                        ? first_delivery
                    : first_pickup ? first_pickup
                                   : first_delivery,
        .first_deadline =
            text_of(orders, staging_sql(orders, "SELECT min(coalesce(%s, %s)) FROM @ WHERE %s",
                                        staging_column(orders, "pickup_until"),
                                        staging_column(orders, "deliver_until"), usable))};
    times.starts_with_delivery = first_delivery && times.earliest == first_delivery;
    for (Staging *const *each = set->stagings; each < set->stagings + set->count; each++) {
        for (const RecordField *field = record_fields((*each)->kind); field->name; field++) {
            if (field->type == VALUE_TIMESTAMP && staging_has(*each, field->name)) {
                times.latest =
                    later(times.latest,
                          text_of(*each, staging_sql(*each, "SELECT max(%s) FROM @ WHERE %s",
                                                     field->name, staging_usable(*each))));
            }
        }
    }
    return times;
}

static Staging *begin_made(Staging *orders, StagingSource source, const char *first,
                           const char *second) {
    return staging_begin(orders->database, source,
                         field_set_of(record_field_index(source.kind, first)) |
                             field_set_of(record_field_index(source.kind, second)));
}

/* The list's own trucks are in it, so that its history can be priced. The solver takes equal
 * vehicles in the order of their codes, and a brace sorts after those trucks. */
Staging *import_open_fleet(Staging *orders, StagingSource source, const Assignments *columns,
                           int32_t most) {
    Staging *fleet = begin_made(orders, source, "code", "location");
    const char *usable = staging_usable(orders);
    fleet->count = staging_run(
        fleet,
        "INSERT INTO @ (line, code, location, key) SELECT min(line), %s, '*', import_key(%s) "
        "FROM %s WHERE %s IS NOT NULL AND %s GROUP BY 4 ORDER BY 1",
        staging_column(orders, "vehicle"), staging_column(orders, "vehicle"), orders->table,
        staging_column(orders, "vehicle"), usable);
    double loads = staging_number(
        orders,
        "SELECT total(coalesce(1 + CAST(%s / (%s + 0.0) - 1e-9 AS INTEGER), 1)) FROM @ WHERE %s",
        staging_column(orders, "quantity"), staging_column(orders, "load_size"), usable);
    int64_t lacking = (int64_t)fmin(fmax(loads, 1), most) - fleet->count;
    fleet->count += staging_run(
        fleet,
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT %" PRId64 ") "
        "INSERT INTO @ (line, code, location, key) SELECT 0, code, '*', import_key(code) FROM "
        "(SELECT '%s ' || i || '%s' AS code FROM n) WHERE import_key(code) NOT IN (SELECT key FROM "
        "@) LIMIT %" PRId64,
        max64(lacking, 0) + fleet->count, fleet->count > 0 ? "{extra" : "Truck",
        fleet->count > 0 ? "}" : "", max64(lacking, 0));
    staging_end(fleet);
    settle_fleet(fleet, columns);
    return fleet;
}

Staging *import_history(Staging *orders, StagingSource source) {
    const char *usable = staging_usable(orders);
    if (!staging_has(orders, "vehicle") ||
        staging_number(orders, "SELECT count(vehicle) FROM @ WHERE %s", usable) == 0) {
        return NULL;
    }
    Staging *baseline = begin_made(orders, source, "vehicle", "order_reference");
    const char *time =
        staging_sql(orders, "coalesce(%s, %s, %s, %s)", staging_column(orders, "pickup_from"),
                    staging_column(orders, "pickup_until"), staging_column(orders, "deliver_from"),
                    staging_column(orders, "deliver_until"));
    baseline->count =
        staging_run(baseline,
                    "INSERT INTO @ (line, vehicle, order_reference, key) SELECT line, vehicle, "
                    "reference, import_key(vehicle) "
                    "FROM %s WHERE vehicle IS NOT NULL AND %s ORDER BY %s NULLS LAST, rowid",
                    orders->table, usable, time);
    staging_end(baseline);
    int64_t without = (int64_t)staging_number(
        orders, "SELECT count(*) FROM @ WHERE vehicle IS NULL AND %s", usable);
    remarks_add(
        &orders->remarks->notes,
        "took the trucks in '%s', each in the order of its %s, for the baseline",
        excerpt_of(orders->remarks->headings[record_field_index(RECORD_ORDERS, "vehicle")]).text,
        staging_number(orders, "SELECT count(%s) FROM @", time) > 0 ? "times" : "rows");
    if (without > 0) {
        remarks_add(&orders->remarks->notes,
                    "%" PRId64 " load%s no truck, so no saving can be claimed", without,
                    without == 1 ? " names" : "s name");
    }
    return baseline;
}
