/* The batch, fleet and cost table that an import writes to. */
#include "store/import/staging.h"

#include "haulplan/store/batches.h"
#include "store/own_tables.h"

#include <inttypes.h>

/* Sets the columns in the row that `condition`, with `key` as its parameter, picks. */
static void assign(Database *database, ImportTarget *target, const char *table,
                   const char *condition, const char *key, const Assignments *assignments) {
    for (int32_t i = 0; i < assignments->count && !target->dry_run; i++) {
        Statement *update =
            statement_open(database, arena_format(&target->arena, "UPDATE %s SET %s = ? WHERE %s",
                                                  table, assignments->columns[i], condition));
        if (assignments->values[i].text) {
            bind_text(update, assignments->values[i].text);
        } else {
            bind_real(update, assignments->values[i].number);
        }
        bind_text(update, key);
        statement_run(update);
        statement_close(update);
    }
}

static void assign_to_batch(Database *database, ImportTarget *target,
                            const Assignments *assignments) {
    assign(database, target, "batches", "id = ?",
           arena_format(&target->arena, "%" PRId64, target->batch_id), assignments);
}

const char *target_scope(Database *database, ImportTarget *target, const char *column) {
    Statement *row = statement_open(
        database, arena_format(&target->arena, "SELECT %s FROM batches WHERE id = ?", column));
    bind_integer(row, target->batch_id);
    const char *name = statement_next(row) ? arena_text(&target->arena, column_text(row, 0)) : NULL;
    statement_close(row);
    return name ? name : "default";
}

static void set_apart(Database *database, ImportTarget *target) {
    const char *name = own_tables_choose(database, target->batch_id, &target->arena);
    target->fleet = target->cost_table = name;
    if (!target->dry_run) {
        own_tables_remove(database, name);
        query_with_text(database, "INSERT INTO cost_tables (name) VALUES (?)", name);
        database_run_for(database, "DELETE FROM baseline_loads WHERE batch_id = ?",
                         target->batch_id);
        database_run_for(database, "DELETE FROM locked_loads WHERE batch_id = ?", target->batch_id);
        database_run_for(database, "DELETE FROM vehicle_reports WHERE batch_id = ?",
                         target->batch_id);
        database_run_for(database, "DELETE FROM ignored_columns WHERE batch_id = ?",
                         target->batch_id);
    }
    if (!target->dry_run && target->mode == IMPORT_REPLACE) {
        database_run_for(database,
                         "UPDATE batches SET objective = NULL, method = NULL, vehicle_use = NULL, "
                         "max_vehicles = NULL, fleet_sweep = NULL, time_limit_s = NULL, "
                         "plan_start = NULL, time_zone = NULL, fewest_vehicles = NULL, "
                         "load_sizing = NULL, replan_at = NULL, change_cost = NULL WHERE id = ?",
                         target->batch_id);
    }
}

static bool find_batch(Database *database, ImportTarget *target, Error *error) {
    if (!target->reference && !target->batch_id) {
        return true;
    }
    if (batches_find(database, target->reference, &target->batch_id, error)) {
        return true;
    }
    if (error->kind != ERROR_NOT_FOUND || !target->reference || !target->creates_batch) {
        return false;
    }
    target->batch_id = 0;
    if (!target->dry_run) {
        query_with_text(database, "INSERT INTO batches (reference) VALUES (?)", target->reference);
        target->batch_id = database_last_id(database);
    }
    return true;
}

bool import_prepare(Database *database, ImportTarget *target, Error *error) {
    if (!find_batch(database, target, error)) {
        return false;
    }
    if (target->stands_alone) {
        set_apart(database, target);
    }
    if (target->creates_batch && target->fleet) {
        assign_to_batch(database, target, &(Assignments){{"fleet"}, {{target->fleet, 0}}, 1});
    }
    if (target->creates_batch && target->cost_table) {
        assign_to_batch(database, target,
                        &(Assignments){{"cost_table"}, {{target->cost_table, 0}}, 1});
    }
    assign_to_batch(database, target, &target->batch_options);
    return database_ok(database, error);
}

const char *import_cost_table(Database *database, ImportTarget *target) {
    return target->cost_table ? target->cost_table : target_scope(database, target, "cost_table");
}

const char *import_cost_rules(Database *database, ImportTarget *target) {
    const char *name = import_cost_table(database, target);
    if (!target->dry_run) {
        query_with_text(database,
                        "INSERT INTO cost_tables (name) SELECT ?1 WHERE NOT EXISTS "
                        "(SELECT 1 FROM cost_tables WHERE name = ?1)",
                        name);
    }
    assign(database, target, "cost_tables", "name = ?", name, &target->cost_rules);
    return name;
}

bool target_has_room(const ImportTarget *target, int64_t stored, const char *what,
                     Remarks *faults) {
    if (stored > 0 && target->mode == IMPORT_PLAIN) {
        remarks_add(faults, "the batch already has %" PRId64 " %s%s; give --replace%s", stored,
                    what, plural_s(stored),
                    target->stands_alone ? ", or name another batch" : " or --append");
        return false;
    }
    return true;
}
