/* Brings orders and vehicles to one unit. Only the rows being imported are ever converted. */
#include "store/import/staging.h"

#include <inttypes.h>
#include <string.h>

/* The largest mining trucks carry 400 t, and the smallest vans more kilograms than this. */
enum { FEW_UNITS = 500 };

/* A figure that is this many times too large or small for a truck is likely in another unit. */
enum { UNLIKELY_RATIO = 50 };

/* One side of the comparison, in a file or in the database. */
typedef struct Amounts {
    Staging *staging; /* NULL if they are stored */
    const Measure *unit;
    double mean, most; /* NAN if there are none */
} Amounts;

static const Measure *stored_unit(Staging *any, const char *sql) {
    Statement *row = statement_open(any->database, sql);
    const Measure *unit =
        statement_next(row) ? measure_named(VALUE_QUANTITY, column_text(row, 0)) : NULL;
    statement_close(row);
    return unit;
}

static Amounts amounts_of(Staging *any, Staging *staging, const char *column, const char *rows) {
    Statement *row = statement_open(
        any->database, staging_sql(any, "SELECT avg(%s), max(%s + 0) %s", column, column, rows));
    bool found = statement_next(row);
    Amounts amounts = {staging, staging ? staging->unit : NULL, found ? column_real(row, 0) : NAN,
                       found ? column_real(row, 1) : NAN};
    statement_close(row);
    return amounts;
}

static void convert(Staging *staging, const Measure *unit, const char *whose) {
    if (!staging->unit || !unit || unit == staging->unit) {
        return;
    }
    const char *noun = staging->kind == RECORD_ORDERS ? "quantity" : "capacity";
    double factor = measure_factor(staging->unit, unit);
    if (factor == 0) {
        remarks_add(&staging->remarks->faults,
                    "%s is in %s, but %s in %s; the two cannot be converted, so give both in one "
                    "unit, or --ignore the column",
                    noun, staging->unit->name, whose, unit->name);
        return;
    }
    for (const RecordField *field = record_fields(staging->kind); field->name; field++) {
        if (field->type == VALUE_QUANTITY && staging_has(staging, field->name)) {
            staging_run(staging, "UPDATE @ SET %s = %s * %.17e / %.17e", field->name, field->name,
                        staging->unit->size, unit->size);
        }
    }
    remarks_add(&staging->remarks->notes, "converted %s from %s to %s, as %s", noun,
                staging->unit->name, unit->name, whose);
    staging->unit = unit;
}

/* Whether the side that names no unit can hardly be in the other's. */
static bool looks_like_other_unit(Amounts orders, Amounts fleet) {
    const char *unit = (orders.unit ? orders.unit : fleet.unit)->name;
    bool is_small_unit =
        strcmp(unit, "kg") == 0 || strcmp(unit, "lb") == 0 || strcmp(unit, "l") == 0;
    bool far_above = orders.mean > UNLIKELY_RATIO * fleet.most && orders.mean > 2 * FEW_UNITS;
    bool far_below = orders.most * UNLIKELY_RATIO < fleet.most && orders.most < FEW_UNITS;
    if (fleet.unit) {
        return is_small_unit ? far_below : far_above && strcmp(unit, "units") != 0;
    }
    /* Pounds that would all just fit if the capacity were in kilograms. */
    bool fits_as_kg = strcmp(unit, "lb") == 0 && orders.most > fleet.most && fleet.most < 30000 &&
                      orders.most * orders.unit->size <= fleet.most;
    return is_small_unit ? (fleet.most < FEW_UNITS && orders.mean > FEW_UNITS) || fits_as_kg
                         : fleet.most >= FEW_UNITS && far_below && strcmp(unit, "units") != 0;
}

static void judge_one_sided(Amounts orders, Amounts fleet) {
    if (!orders.unit == !fleet.unit || isnan(orders.most + fleet.most)) {
        return;
    }
    Amounts bare = orders.unit ? fleet : orders;
    Amounts stated = orders.unit ? orders : fleet;
    const char *bare_noun = orders.unit ? "capacity" : "quantity";
    TableRemarks *remarks = (bare.staging ? bare.staging : stated.staging)->remarks;
    if (!looks_like_other_unit(orders, fleet)) {
        remarks_add(&remarks->notes, "took %s%s, which names no unit, to be in %s too",
                    bare.staging ? "" : "the stored ", bare_noun, stated.unit->name);
        return;
    }
    remarks_add(
        &remarks->faults,
        "%s is in %s (up to %.15g), but %s%s names no unit and looks like another (up to %.15g); "
        "name its unit in its heading, or %swith --unit %s:t, kg or lb",
        orders.unit ? "quantity" : "capacity", stated.unit->name, stated.most,
        bare.staging ? "" : "the stored ", bare_noun, bare.most,
        bare.staging ? "" : "import it again ", orders.unit ? "vehicles" : "orders");
}

/* A column such as "Pallets" is the quantity only for a fleet whose capacities count the same. */
static bool set_aside(Staging *orders, const Measure *fleet_unit) {
    orders->quantity_is_aside =
        orders->unit && strcmp(orders->unit->base, "kg") != 0 &&
        !staging_has(orders, "load_size") &&
        field_set_has(orders->remarks->by_words, record_field_index(RECORD_ORDERS, "quantity")) &&
        (!fleet_unit || measure_factor(orders->unit, fleet_unit) == 0);
    orders->unit = orders->quantity_is_aside ? NULL : orders->unit;
    return orders->quantity_is_aside;
}

static Amounts staged_amounts(Staging *staging, const char *column) {
    return amounts_of(staging, staging, staging_column(staging, column), "FROM @");
}

static void settle_with_stored_fleet(Staging *orders, const ImportTarget *target,
                                     const StoredScope *scope) {
    const char *rows =
        staging_sql(orders, "FROM vehicles WHERE fleet = %s AND capacity > 0", scope->fleet);
    Amounts fleet = amounts_of(orders, NULL, "capacity", rows);
    fleet.unit = stored_unit(orders, staging_sql(orders, "SELECT max(capacity_unit) %s", rows));
    if (set_aside(orders, fleet.unit)) {
        return;
    }
    const Measure *of_batch = stored_unit(
        orders,
        staging_sql(orders, "SELECT quantity_unit FROM batches WHERE id = %" PRId64 " AND %d",
                    scope->batch_id, target->mode == IMPORT_APPEND));
    convert(orders, of_batch ? of_batch : fleet.unit,
            of_batch ? "the batch's other orders are" : "the fleet's capacities are");
    if (orders->unit || fleet.unit) {
        judge_one_sided(staged_amounts(orders, "quantity"), fleet);
    }
}

/* Orders that were converted to the fleet's unit hold it to that unit, even once they are planned.
 */
static void settle_with_stored_orders(Staging *vehicles, const ImportTarget *target,
                                      const StoredScope *scope) {
    const Measure *of_others = stored_unit(
        vehicles, staging_sql(vehicles,
                              "SELECT max(capacity_unit) FROM vehicles WHERE fleet = %s AND %d AND "
                              "import_key(code) NOT IN (SELECT key FROM @)",
                              scope->fleet, target->mode != IMPORT_REPLACE));
    const Measure *of_orders = stored_unit(
        vehicles,
        staging_sql(
            vehicles,
            "SELECT quantity_unit FROM batches b WHERE fleet = %s AND quantity_unit IS NOT NULL "
            "AND (" OPEN_BATCH
            " OR quantity_unit IN (SELECT capacity_unit FROM vehicles WHERE fleet = b.fleet)) "
            "ORDER BY " OPEN_BATCH " DESC, id DESC LIMIT 1",
            scope->fleet));
    convert(vehicles, of_others ? of_others : of_orders,
            of_others ? "the fleet's other vehicles are" : "the stored orders are");
    Statement *batches = statement_open(
        vehicles->database,
        staging_sql(
            vehicles,
            "SELECT id, quantity_unit, reference FROM batches WHERE fleet = %s AND " OPEN_BATCH
            " ORDER BY id DESC LIMIT 3",
            scope->fleet));
    Amounts fleet = staged_amounts(vehicles, "capacity");
    for (int64_t said = 0; said == 0 && statement_next(batches);) {
        const Measure *unit = measure_named(VALUE_QUANTITY, column_text(batches, 1));
        if (unit && fleet.unit && unit != fleet.unit && vehicles->remarks->faults.count == 0) {
            remarks_add(&vehicles->remarks->faults,
                        "capacity would be in %s, but the batch '%s' has its quantities in %s; "
                        "import its orders again in that unit",
                        fleet.unit->name, excerpt_of(column_text(batches, 2)).text, unit->name);
        } else if (unit || fleet.unit) {
            Amounts orders =
                amounts_of(vehicles, NULL, "quantity",
                           staging_sql(vehicles, "FROM orders WHERE batch_id = %" PRId64,
                                       column_integer(batches, 0)));
            orders.unit = unit;
            judge_one_sided(orders, fleet);
        }
        said = vehicles->remarks->faults.count;
    }
    statement_close(batches);
}

void settle_quantities(const StagingSet *set, const StoredScope *scope) {
    Staging *orders = staging_set_find(set, RECORD_ORDERS);
    Staging *vehicles = staging_set_find(set, RECORD_VEHICLES);
    for (int32_t i = 0; i < set->count; i++) {
        set->stagings[i]->unit = set->stagings[i]->remarks->quantity_unit;
    }
    if (orders && vehicles && set_aside(orders, vehicles->unit)) {
        return;
    }
    if (orders && vehicles) {
        convert(vehicles, orders->unit, "the orders are");
        if (orders->unit || vehicles->unit) {
            judge_one_sided(staged_amounts(orders, "quantity"),
                            staged_amounts(vehicles, "capacity"));
        }
    } else if (orders) {
        settle_with_stored_fleet(orders, set->target, scope);
    } else if (vehicles && staging_has(vehicles, "capacity")) {
        settle_with_stored_orders(vehicles, set->target, scope);
    }
}
