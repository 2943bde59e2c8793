/* Asks for a re-plan, and reads what it changed. */
#include "haulplan/store/replanning.h"

void replanning_request(Database *database, const ReplanRequest *request) {
    Statement *update = statement_open(
        database,
        "UPDATE batches SET replan_at = ?, change_cost = coalesce(?, change_cost) WHERE id = ?");
    bind_text(update, request->at);
    bind_real(update, request->change_cost);
    bind_integer(update, request->batch_id);
    statement_change(update, 1, "the batch's replan_at");
    statement_close(update);
}

static void read_summary(Database *database, int64_t batch_id, ChangeList *list, Arena *arena) {
    Statement *plan = statement_open(
        database, "SELECT replan_at, currency, moved_loads, previous_cost, total_cost,"
                  " (SELECT count(*) FROM route_loads WHERE batch_id = ?1 AND mark = 'done')"
                  " FROM plans WHERE batch_id = ?1 AND replan_at IS NOT NULL");
    bind_integer(plan, batch_id);
    if (statement_next(plan)) {
        *list = (ChangeList){.is_replan = true,
                             .replan_at = arena_text(arena, column_text(plan, 0)),
                             .currency = arena_text(arena, column_text(plan, 1)),
                             .moved_loads = column_integer(plan, 2),
                             .previous_cost = column_real(plan, 3),
                             .cost = column_real(plan, 4),
                             .done_loads = column_integer(plan, 5)};
    }
    statement_close(plan);
}

static ChangeNotice read_notice(Statement *row, Arena *arena) {
    ChangeNotice notice = {.load_no = column_integer(row, 0)};
    const char **texts[] = {&notice.vehicle,     &notice.change,      &notice.order,
                            &notice.origin,      &notice.destination, &notice.old_vehicle,
                            &notice.new_vehicle, &notice.old_load_at, &notice.new_load_at,
                            &notice.left_out};
    for (int i = 0; i < ARRAY_LENGTH(texts); i++) {
        *texts[i] = arena_text(arena, column_text(row, i + 1));
    }
    return notice;
}

ChangeList replanning_changes(Database *database, int64_t batch_id, Arena *arena) {
    ChangeList list = {0};
    read_summary(database, batch_id, &list, arena);
    int64_t most =
        2 * database_integer(database, "SELECT count(*) FROM plan_changes WHERE batch_id = ?",
                             batch_id);
    list.notices = arena_zeroed(arena, (size_t)most, sizeof(ChangeNotice));
    Statement *row = statement_open(
        database,
        "SELECT CASE WHEN load_no > 1 OR o.quantity IS NOT NULL THEN load_no END, told, change,"
        " coalesce(order_reference, '#' || order_id), o.origin, o.destination, old_vehicle,"
        " new_vehicle, old_load_at, new_load_at, (SELECT detail FROM unassigned"
        "  WHERE batch_id = ?1 AND order_id = c.order_id AND c.change = 'removed')"
        " FROM (SELECT *, old_vehicle AS told, old_load_at AS moment FROM plan_changes"
        "  WHERE batch_id = ?1 AND old_vehicle IS NOT NULL AND change <> 'retimed' UNION ALL"
        "  SELECT *, new_vehicle, new_load_at FROM plan_changes"
        "  WHERE batch_id = ?1 AND new_vehicle IS NOT NULL) AS c"
        " LEFT JOIN orders AS o ON o.id = c.order_id"
        " LEFT JOIN plan_vehicles AS v ON v.batch_id = ?1 AND v.vehicle = told"
        " ORDER BY vehicle_no IS NULL, vehicle_no, told, strftime('%s', moment), change_no");
    bind_integer(row, batch_id);
    while (list.count < most && statement_next(row)) {
        list.notices[list.count++] = read_notice(row, arena);
    }
    statement_close(row);
    return list;
}
