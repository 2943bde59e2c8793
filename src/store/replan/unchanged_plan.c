/* With no news the stored rows stay. Only what describes the last change is brought up to date. */
#include "store/replan/replan_writer.h"

/* An order that was deleted and written again has a new id. */
static void follow_orders(const Writer *writer, Arena *arena) {
    static const char *const tables[] = {"route_loads", "carrier_loads", "unassigned"};
    for (int32_t i = 0; i < ARRAY_LENGTH(tables); i++) {
        const char *present = arena_format(
            arena, "(SELECT id FROM orders WHERE batch_id = ?1 AND reference = %s.order_reference)",
            tables[i]);
        database_run_for(
            writer->database,
            arena_format(arena,
                         "UPDATE %s SET order_id = %s WHERE batch_id = ?1 AND order_id <> %s",
                         tables[i], present, present),
            writer->batch_id);
    }
    database_run_for(writer->database, "DELETE FROM plan_orders WHERE batch_id = ?",
                     writer->batch_id);
    database_run_for(writer->database, "DELETE FROM plan_order_fields WHERE batch_id = ?",
                     writer->batch_id);
    write_order_copies(writer);
}

static void mark_loads(const Writer *writer) {
    const Replan *replan = writer->input->replan;
    database_run_for(
        writer->database,
        "UPDATE route_loads SET mark = NULL WHERE batch_id = ? AND mark IN ('moved', 'new')",
        writer->batch_id);
    Statement *mark = statement_open(
        writer->database,
        "UPDATE route_loads SET mark = 'done' WHERE batch_id = ? AND vehicle = ? AND seq <= ?");
    for (VehicleId v = 0; v < replan->vehicle_count; v++) {
        bind_integer(mark, writer->batch_id);
        bind_text(mark, replan->vehicles[v].code);
        bind_integer(mark, writer->day->routes[v].load_count);
        statement_run(mark);
    }
    statement_close(mark);
}

/* The earlier moves are paid for. A plan that differs from this one by some moves differs from the
 * one before by at most those more, so the bound still holds with their price taken off. */
static void update_summary(const Writer *writer, Instant now) {
    const Outcome *outcome = writer->outcome;
    TimestampText at = timestamp_format(writer->input->replan_at, writer->problem->zone);
    TimestampText planned_at = timestamp_format_utc(now);
#define LESS_MOVES(column)                                                                         \
    "CASE moved_loads WHEN 0 THEN " column " ELSE max(0, round(" column                            \
    " - change_cost * moved_loads, 4)) END"
#define VALUE LESS_MOVES("objective_value")
#define BOUND "min(" VALUE ", coalesce(?1, " LESS_MOVES("lower_bound") "))"
    Statement *update = statement_open(
        writer->database,
        "UPDATE plans SET objective_value = " VALUE ", lower_bound = " BOUND ","
        " gap = coalesce(1 - " BOUND " / nullif(" VALUE ", 0), 0),"
        " quality = CASE WHEN ?1 IS NULL THEN quality WHEN ?2 AND ?1 >= " VALUE
        " THEN 'optimal' ELSE 'feasible' END,"
        " loads_bound = CASE WHEN ?1 IS NULL THEN loads_bound ELSE ?3 END,"
        " changeable_gap = CASE WHEN ?1 IS NULL AND moved_loads = 0 THEN changeable_gap"
        " ELSE coalesce((" VALUE " - " BOUND ") / nullif(" VALUE " - min(?9, " BOUND
        "), 0), 0) END,"
        " moved_loads = 0, previous_cost = total_cost, replan_at = ?4, "
        "change_cost = ?5, solve_ms = ?6,"
        " planned_at = ?7 WHERE batch_id = ?8");
    bind_weight(update, writer->problem, outcome->lower_bound);
    bind_integer(update, outcome->optimal);
    bind_optional_integer(update, !writer->problem->sizings, outcome->loads_bound);
    bind_text(update, at.text);
    bind_real(update, writer->input->change_cost);
    bind_real(update, outcome->solve_ms);
    bind_text(update, planned_at.text);
    bind_integer(update, writer->batch_id);
    bind_weight(update, writer->problem, outcome->unavoidable);
    statement_change(update, 1, "a row of plans");
    statement_close(update);
}

const char *keep_stored_plan(const Writer *writer, Instant now) {
    Arena arena = {0};
    follow_orders(writer, &arena);
    arena_free(&arena);
    mark_loads(writer);
    update_summary(writer, now);
    database_run_for(writer->database, "DELETE FROM plan_changes WHERE batch_id = ?",
                     writer->batch_id);
    database_run_for(
        writer->database,
        "INSERT INTO batch_messages (batch_id, severity, code, source_table, message)"
        " SELECT ?1, 'error', reason, 'orders', 'Loads still left out: ' || count(*) || '. ' || "
        "min(detail)"
        " FROM unassigned WHERE batch_id = ?1"
        " AND reason NOT IN (SELECT code FROM batch_messages WHERE batch_id = ?1) GROUP BY reason",
        writer->batch_id);
    return database_integer(writer->database,
                            "SELECT unassigned_loads FROM plans WHERE batch_id = ?",
                            writer->batch_id)
               ? "partial"
               : "done";
}
