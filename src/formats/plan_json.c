/* A plan as one JSON object, with a line for each row of its lists. */
#include "formats/json_row.h"
#include "haulplan/formats/plan_writers.h"

static void write_own_columns(const JsonOutput *output, const StoredPlan *plan, int64_t order_id) {
    const char *const *values = plan->own_values(plan, order_id);
    for (int32_t i = 0; i < plan->own_count; i++) {
        fputs_unlocked(i ? ", " : ", \"fields\": {", output->stream);
        json_write_text(*output, plan->own_names[i]);
        fputs_unlocked(": ", output->stream);
        json_write_text(*output, values[i]);
    }
    putc_unlocked('}', output->stream);
}

static void write_list(const JsonOutput *output, const StoredPlan *plan, const char *name,
                       RowKind kind, const char *after) {
    bool empty = true;
    fprintf(output->stream, "  \"%s\": [", name);
    FOR_EACH_ROW(row, plan, kind) {
        fputs(empty ? "\n    {" : ",\n    {", output->stream);
        json_write_members(output, stored_fields(kind), row);
        if (plan->own_count > 0 && stored_names_order(kind)) {
            write_own_columns(output, plan, stored_order_id(kind, row));
        }
        putc_unlocked('}', output->stream);
        empty = false;
    }
    fprintf(output->stream, "%s]%s\n", empty ? "" : "\n  ", after);
}

void plan_write_json(FILE *stream, const StoredPlan *plan) {
    JsonOutput output = {.stream = stream};
    fputs("{\n", stream);
    json_write_totals(&output, plan);
    write_list(&output, plan, "fleet_options", ROWS_FLEET_OPTIONS, ",");
    write_list(&output, plan, "messages", ROWS_MESSAGES, ",");
    write_list(&output, plan, "unassigned", ROWS_UNASSIGNED, ",");
    write_list(&output, plan, "carrier_loads", ROWS_CARRIER_LOADS, ",");
    write_list(&output, plan, "changes", ROWS_CHANGES, ",");
    write_list(&output, plan, "routes", ROWS_ROUTES, ",");
    write_list(&output, plan, "route_loads", ROWS_LOADS, ",");
    write_list(&output, plan, "vehicles", ROWS_VEHICLES, ",");
    write_list(&output, plan, "orders", ROWS_ORDERS, ",");
    write_list(&output, plan, "places", ROWS_PLACES, ",");
    write_list(&output, plan, "route_shifts", ROWS_SHIFTS, ",");
    write_list(&output, plan, "route_steps", ROWS_STEPS, "");
    fputs("}\n", stream);
}
