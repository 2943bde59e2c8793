/* Finds missing legs by code, as planning matches them, and fills them in. */
#include "haulplan/store/roads.h"

#include "haulplan/model/units.h"

#include <stdlib.h>
#include <string.h>

/* A stored row, which may spell its places otherwise than `locations` does. */
typedef struct StoredLeg {
    int32_t from, to;
    const char *origin, *destination;
} StoredLeg;

#define BATCH_ORDERS "orders WHERE batch_id = ?1 AND hold_reason IS NULL"
#define BATCH_FLEET "vehicles WHERE fleet = (SELECT fleet FROM batches WHERE id = ?1)"

/* The loaded legs; then from wherever a vehicle may stand empty to wherever it may be wanted. */
#define LOADED_LEGS "SELECT DISTINCT origin, destination FROM " BATCH_ORDERS
#define FREE_PLACES                                                                                \
    "SELECT destination FROM " BATCH_ORDERS " UNION SELECT location FROM " BATCH_FLEET             \
    " AND location <> '*'"
#define WANTED_PLACES                                                                              \
    "SELECT origin FROM " BATCH_ORDERS " UNION SELECT end_location FROM " BATCH_FLEET

static int32_t place_at(RoadPlan *plan, Statement *row, int column) {
    const ImportSite *site = site_list_find(&plan->places, column_text(row, column));
    return site ? (int32_t)(site - plan->places.sites) : -1;
}

static Statement *query_batch(Database *database, const char *sql, int64_t batch_id) {
    Statement *rows = statement_open(database, sql);
    bind_integer(rows, batch_id);
    return rows;
}

static void read_places(Database *database, int64_t batch_id, RoadPlan *plan) {
    SiteList named = {0};
    Statement *rows = query_batch(database, FREE_PLACES " UNION " WANTED_PLACES, batch_id);
    while (statement_next(rows)) {
        site_list_add(&named, column_text(rows, 0));
    }
    statement_close(rows);
    rows = statement_open(
        database, "SELECT code, latitude, longitude FROM locations WHERE "
                  "latitude BETWEEN -90 AND 90 AND longitude BETWEEN -180 AND 180 ORDER BY rowid");
    while (statement_next(rows)) {
        const char *code = column_text(rows, 0);
        ImportSite *site = batch_id == 0 || site_list_find(&named, code)
                               ? site_list_add(&plan->places, code)
                               : NULL;
        if (site) {
            site->position = (Coordinates){column_real(rows, 1), column_real(rows, 2)};
        }
    }
    statement_close(rows);
    plan->unplaced = batch_id ? named.count - plan->places.count : 0;
    site_list_free(&named);
}

static bool *flag_places(Database *database, const char *sql, int64_t batch_id, RoadPlan *plan) {
    bool *flags = NEW_ARRAY(bool, plan->places.count);
    memset(flags, batch_id == 0, (size_t)plan->places.count);
    Statement *rows = query_batch(database, sql, batch_id);
    while (statement_next(rows)) {
        int32_t place = place_at(plan, rows, 0);
        if (place >= 0) {
            flags[place] = true;
        }
    }
    statement_close(rows);
    return flags;
}

static void mark_needed(Database *database, int64_t batch_id, RoadPlan *plan) {
    bool *free_at = flag_places(database, FREE_PLACES, batch_id, plan);
    bool *wanted_at = flag_places(database, WANTED_PLACES, batch_id, plan);
    for (int32_t from = 0; from < plan->places.count; from++) {
        for (int32_t to = 0; to < plan->places.count; to++) {
            *road_plan_missing(plan, from, to) = free_at[from] && wanted_at[to] && from != to;
        }
    }
    free(free_at);
    free(wanted_at);
    Statement *rows = query_batch(database, LOADED_LEGS, batch_id);
    while (statement_next(rows)) {
        int32_t from = place_at(plan, rows, 0);
        int32_t to = place_at(plan, rows, 1);
        if (from >= 0 && to >= 0 && from != to) {
            *road_plan_missing(plan, from, to) = true;
        }
    }
    statement_close(rows);
}

static int compare_legs(const void *left, const void *right) {
    const StoredLeg *a = left;
    const StoredLeg *b = right;
    return a->from != b->from ? compare64(a->from, b->from) : compare64(a->to, b->to);
}

static void unmark_stored(Database *database, RoadPlan *plan) {
    Statement *rows = statement_open(
        database,
        "SELECT origin, destination, distance_km + loaded_minutes + empty_minutes IS NOT NULL "
        "FROM costs WHERE cost_table = ?1 UNION ALL "
        "SELECT origin, destination, 1 FROM closed_legs WHERE cost_table = ?1");
    bind_text(rows, plan->cost_table);
    while (statement_next(rows)) {
        StoredLeg leg = {.from = place_at(plan, rows, 0), .to = place_at(plan, rows, 1)};
        if (leg.from >= 0 && leg.to >= 0 && column_integer(rows, 2)) {
            *road_plan_missing(plan, leg.from, leg.to) = false;
        } else if (leg.from >= 0 && leg.to >= 0) {
            leg.origin = arena_text(&plan->places.arena, column_text(rows, 0));
            leg.destination = arena_text(&plan->places.arena, column_text(rows, 1));
            RESERVE(plan->partial, plan->partial_capacity, plan->partial_count + 1);
            plan->partial[plan->partial_count++] = leg;
        }
    }
    statement_close(rows);
    if (plan->partial_count > 0) {
        qsort(plan->partial, (size_t)plan->partial_count, sizeof *plan->partial, compare_legs);
    }
}

bool road_plan_read(Database *database, const char *cost_table, int64_t batch_id, RoadPlan *plan,
                    Error *error) {
    *plan = (RoadPlan){.cost_table = cost_table};
    read_places(database, batch_id, plan);
    int64_t count = plan->places.count;
    if (count > ROAD_PLACES_MAX) {
        return FAIL(
            error, ERROR_INPUT,
            "there are %d places, but the limit for roads is %d; name a smaller batch with --batch",
            plan->places.count, ROAD_PLACES_MAX);
    }
    plan->missing = NEW_ARRAY(uint8_t, count * count);
    mark_needed(database, batch_id, plan);
    unmark_stored(database, plan);
    for (int64_t leg = 0; leg < count * count; leg++) {
        plan->missing_count += plan->missing[leg];
    }
    return database_ok(database, error);
}

void road_plan_free(RoadPlan *plan) {
    site_list_free(&plan->places);
    free(plan->missing);
    free(plan->partial);
}

/* Each takes the table, the two places, then the distance and the minutes if it names them. */
#define THIS_LEG "cost_table = ?1 AND origin = ?2 AND destination = ?3"
#define UPDATE_LEG                                                                                 \
    "UPDATE costs SET distance_km = coalesce(distance_km, ?4), "                                   \
    "loaded_minutes = coalesce(loaded_minutes, ?5), empty_minutes = coalesce(empty_minutes, ?5) "  \
    "WHERE " THIS_LEG
#define INSERT_LEG                                                                                 \
    "INSERT INTO costs (cost_table, origin, destination, distance_km, loaded_minutes, "            \
    "empty_minutes) "                                                                              \
    "SELECT ?1, ?2, ?3, ?4, ?5, ?5 WHERE NOT EXISTS (SELECT 1 FROM costs WHERE " THIS_LEG ")"
#define CLOSE_LEG                                                                                  \
    "INSERT INTO closed_legs (cost_table, origin, destination) SELECT ?1, ?2, ?3 "                 \
    "WHERE NOT EXISTS (SELECT 1 FROM closed_legs WHERE " THIS_LEG ")"

bool road_plan_store(Database *database, RoadPlan *plan, const RoadLeg *legs, int32_t count,
                     Error *error) {
    if (!database_begin_write(database, error)) {
        return false;
    }
    query_with_text(database,
                    "INSERT INTO cost_tables (name) SELECT ?1 WHERE NOT EXISTS (SELECT 1 FROM "
                    "cost_tables WHERE name = ?1)",
                    plan->cost_table);
    Statement *update = statement_open(database, UPDATE_LEG);
    Statement *insert = statement_open(database, INSERT_LEG);
    Statement *close = statement_open(database, CLOSE_LEG);
    for (const RoadLeg *leg = legs; leg < legs + count; leg++) {
        const StoredLeg *stored =
            plan->partial_count == 0
                ? NULL
                : bsearch(&(StoredLeg){.from = leg->from, .to = leg->to}, plan->partial,
                          (size_t)plan->partial_count, sizeof *stored, compare_legs);
        bool is_closed = isnan(leg->km + leg->minutes);
        Statement *statement = is_closed ? close : stored ? update : insert;
        bind_text(statement, plan->cost_table);
        bind_text(statement, stored ? stored->origin : plan->places.sites[leg->from].code);
        bind_text(statement, stored ? stored->destination : plan->places.sites[leg->to].code);
        if (!is_closed) {
            bind_real(statement, leg->km);
            bind_real(statement, leg->minutes);
        }
        statement_run(statement);
    }
    statement_close(update);
    statement_close(insert);
    statement_close(close);
    return database_commit(database, error);
}
