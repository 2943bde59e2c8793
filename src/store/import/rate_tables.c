/* Cost tables for the vehicles whose own rows give rates per km.
 *
 * A vehicle takes all its legs from its own table, so each set of rates gets a table with a copy of
 * the base table's distances, times and closed legs. It is named after the base table, as in
 * "default/per km 5, 4", and is copied again whenever an import changes that. */
#include "store/import/staging.h"

#define RATES_MARK "/per km "

/* `d` is a table that was made from the base table ?1. */
#define IS_MADE "substr(d.name, 1, length(?1 || '" RATES_MARK "')) = ?1 || '" RATES_MARK "'"
#define HAS_OWN_SPEED "instr(substr(d.name, length(?1) + 1), ' at ')"
#define MADE_TABLES "(SELECT name FROM cost_tables d WHERE " IS_MADE ")"

/* A price stands where there is no distance to put the vehicle's rate to. */
#define COPY_LEGS                                                                                  \
    "INSERT INTO costs (cost_table, origin, destination, loaded_cost, empty_cost, "                \
    "loaded_minutes, "                                                                             \
    "empty_minutes, distance_km) SELECT d.name, origin, destination, "                             \
    "iif(distance_km IS NULL, loaded_cost, NULL), iif(distance_km IS NULL, empty_cost, NULL), "    \
    "iif(distance_km IS NULL OR NOT " HAS_OWN_SPEED ", loaded_minutes, NULL), "                    \
    "iif(distance_km IS NULL OR NOT " HAS_OWN_SPEED ", empty_minutes, NULL), distance_km "         \
    "FROM cost_tables d CROSS JOIN costs c ON c.cost_table = ?1 WHERE " IS_MADE

void import_refresh_rate_tables(Database *database, const char *base) {
    static const char *const STEPS[] = {
        "DELETE FROM costs WHERE cost_table IN " MADE_TABLES,
        "DELETE FROM closed_legs WHERE cost_table IN " MADE_TABLES,
        ("DELETE FROM cost_tables WHERE name IN " MADE_TABLES
         " AND name NOT IN (SELECT cost_table FROM vehicles WHERE cost_table IS NOT NULL)"),
        ("UPDATE cost_tables AS d SET currency = b.currency, symmetric = b.symmetric, road_factor "
         "= b.road_factor, "
         "speed_kmh = iif(" HAS_OWN_SPEED
         ", d.speed_kmh, b.speed_kmh) FROM cost_tables b WHERE b.name = ?1 AND " IS_MADE),
        (COPY_LEGS),
        ("INSERT INTO closed_legs (cost_table, origin, destination) SELECT d.name, origin, "
         "destination "
         "FROM cost_tables d CROSS JOIN closed_legs c ON c.cost_table = ?1 WHERE " IS_MADE)};
    for (int32_t i = 0; i < ARRAY_LENGTH(STEPS) &&
                        query_with_text(database, "SELECT count(*) FROM " MADE_TABLES, base) > 0;
         i++) {
        query_with_text(database, STEPS[i], base);
    }
}

/* A rate for one way alone serves for the other too. */
static void settle_rates(Staging *vehicles) {
    const char *both = staging_column(vehicles, "cost_per_km");
    staging_need(vehicles, "loaded_per_km");
    staging_need(vehicles, "empty_per_km");
    staging_need(vehicles, "speed_kmh");
    staging_need(vehicles, "cost_table");
    staging_run(vehicles,
                "UPDATE @ SET loaded_per_km = coalesce(loaded_per_km, %s, empty_per_km), "
                "empty_per_km = coalesce(empty_per_km, %s, loaded_per_km)",
                both, both);
}

bool has_rates_per_km(const Staging *vehicles) {
    return staging_has(vehicles, "cost_per_km") || staging_has(vehicles, "loaded_per_km") ||
           staging_has(vehicles, "empty_per_km");
}

void apply_rate_tables(Staging *vehicles, ImportTarget *target) {
    const char *base = staging_quote(vehicles, import_cost_table(vehicles->database, target));
    settle_rates(vehicles);
    const char *rated = "loaded_per_km IS NOT NULL AND cost_table IS NULL";
    const char *name =
        staging_sql(vehicles,
                    "%s || printf('" RATES_MARK "%%.10g, %%.10g', loaded_per_km, empty_per_km) || "
                    "iif(speed_kmh, printf(' at %%.10g', speed_kmh), '')",
                    base);
    if (!target->dry_run) {
        staging_run(vehicles,
                    "INSERT INTO cost_tables (name, loaded_per_km, empty_per_km, speed_kmh) SELECT "
                    "%s, loaded_per_km, "
                    "empty_per_km, speed_kmh FROM @ WHERE %s AND %s NOT IN (SELECT name FROM "
                    "cost_tables) GROUP BY 1",
                    name, rated, name);
    }
    int64_t count = staging_run(vehicles, "UPDATE @ SET cost_table = %s WHERE %s", name, rated);
    if (count > 0) {
        remarks_add(&vehicles->remarks->notes,
                    "priced %d vehicle%s by the rates in the file, on the distances of the cost "
                    "table '%s'; a leg "
                    "there that has a price but no distance keeps its price",
                    (int)count, plural_s(count),
                    excerpt_of(import_cost_table(vehicles->database, target)).text);
    }
}
