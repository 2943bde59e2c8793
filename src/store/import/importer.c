/* The steps that every staging takes: it is settled, then applied. */
#include "store/import/staging.h"

#include <inttypes.h>
#include <string.h>

static const char *scope_of(const StagingSet *set, ImportTarget *found, RecordKind kind) {
    Staging *staging = staging_set_find(set, kind);
    const char *given = kind == RECORD_COSTS ? found->cost_table : found->fleet;
    const char *name = staging ? keyed_scope(staging, found)
                       : given ? given
                               : target_scope(set->database, found, keyed_table(kind).scope);
    return staging_quote(set->stagings[0], name);
}

StoredScope stored_scope(const StagingSet *set) {
    const ImportTarget *target = set->target;
    if (target->stands_alone) {
        return (StoredScope){.fleet = "NULL", .cost_table = "NULL"};
    }
    ImportTarget found = {
        .batch_id = target->batch_id, .fleet = target->fleet, .cost_table = target->cost_table};
    if (target->reference) {
        found.batch_id = query_with_text(
            set->database, "SELECT id FROM batches WHERE reference = ?", target->reference);
    }
    StoredScope scope = {found.batch_id, scope_of(set, &found, RECORD_VEHICLES),
                         scope_of(set, &found, RECORD_COSTS)};
    arena_free(&found.arena);
    return scope;
}

void settle_fleet(Staging *vehicles, const Assignments *columns) {
    for (int32_t i = 0; i < columns->count; i++) {
        staging_need(vehicles, columns->columns[i]);
        staging_run(vehicles, "UPDATE @ SET %s = %s WHERE %s IS NULL", columns->columns[i],
                    staging_quote(vehicles, columns->values[i].text), columns->columns[i]);
    }
    if (!staging_has(vehicles, "hours_rule")) {
        return;
    }
    Statement *rows = statement_open(
        vehicles->database,
        staging_sql(vehicles,
                    "SELECT hours_rule, (SELECT group_concat(name, ', ') FROM (SELECT DISTINCT "
                    "name FROM hours_rules LIMIT 20)) "
                    "FROM @ WHERE hours_rule IS NOT NULL AND import_key(hours_rule) NOT IN "
                    "(SELECT import_key(name) FROM hours_rules) GROUP BY 1 LIMIT %d",
                    REMARKS_KEPT + 1));
    while (statement_next(rows)) {
        remarks_add(&vehicles->remarks->faults,
                    "hours_rule is '%s', but must be one that the table hours_rules has: %s",
                    excerpt_of(column_text(rows, 0)).text,
                    column_is_null(rows, 1) ? "it has none" : column_text(rows, 1));
    }
    statement_close(rows);
}

void import_settle(const StagingSet *set) {
    StoredScope scope = stored_scope(set);
    settle_towns(set, &scope);
    settle_quantities(set, &scope);
    settle_orders(set, &scope);
    Staging *vehicles = staging_set_find(set, RECORD_VEHICLES);
    if (vehicles) {
        settle_fleet(vehicles, &set->target->fleet_columns);
    }
}

bool import_has_km_rates(const StagingSet *set) {
    const Staging *vehicles = staging_set_find(set, RECORD_VEHICLES);
    if (vehicles && has_rates_per_km(vehicles)) {
        return true;
    }
    const Assignments *rules = &set->target->cost_rules;
    for (int32_t i = 0; i < rules->count; i++) {
        if (strstr(rules->columns[i], "_per_km")) {
            return true;
        }
    }
    return staging_number(
               set->stagings[0],
               "SELECT coalesce(loaded_per_km, empty_per_km) > 0 FROM cost_tables WHERE name = %s",
               stored_scope(set).cost_table) == 1;
}

/* A plan lists the columns that were left out of the files behind it, for as long as those files'
 * rows are there. */
static void record_left_out(Staging *staging, const ImportTarget *target, ImportCounts counts) {
    bool of_batch = staging->kind == RECORD_ORDERS || staging->kind == RECORD_BASELINE;
    bool supersedes = of_batch ? target->mode != IMPORT_APPEND
                      : staging->kind == RECORD_COSTS
                          ? target->mode == IMPORT_REPLACE && !target->stands_alone
                          : counts.unnamed == 0;
    const char *slash = strrchr(staging->file, '/');
    const char *file = staging_quote(staging, slash ? slash + 1 : staging->file);
    const char *owner =
        staging_sql(staging, "%s, '%s', %s",
                    of_batch ? staging_sql(staging, "%" PRId64, target->batch_id) : "NULL",
                    record_kind_names[staging->kind], staging_quote(staging, counts.scope));
    if (supersedes || !of_batch) {
        staging_run(staging,
                    "DELETE FROM ignored_columns WHERE (batch_id, kind, scope) IS (%s) AND (%d OR "
                    "file = %s)",
                    owner, supersedes, file);
    }
    Statement *insert = statement_open(
        staging->database,
        staging_sql(
            staging,
            "INSERT INTO ignored_columns (batch_id, kind, scope, file, heading) VALUES (%s, %s, ?)",
            owner, file));
    for (int32_t i = 0; i < staging->remarks->left_out.kept; i++) {
        bind_text(insert, staging->remarks->left_out.lines[i]);
        statement_run(insert);
    }
    statement_close(insert);
}

ImportCounts import_apply(Staging *staging, ImportTarget *target) {
    ImportCounts counts = staging->kind == RECORD_ORDERS       ? apply_orders(staging, target)
                          : record_kind_is_plan(staging->kind) ? apply_baseline(staging, target)
                                                               : apply_keyed(staging, target);
    if (staging->file && staging->remarks->faults.count == 0 && !target->dry_run &&
        staging->kind <= RECORD_BASELINE) {
        apply_towns(staging);
        record_left_out(staging, target, counts);
    }
    return counts;
}
