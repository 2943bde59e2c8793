/* A plan as one JSON object, with a line for each row of its lists. */
#include "formats/json_row.h"
#include "haulplan/formats/plan_writers.h"

static void write_list(const JsonOutput *output, const StoredPlan *plan, const char *name,
                       RowKind kind, const char *after) {
    bool empty = true;
    fprintf(output->stream, "  \"%s\": [", name);
    FOR_EACH_ROW(row, plan, kind) {
        fputs(empty ? "\n    " : ",\n    ", output->stream);
        json_write_object(output, stored_fields(kind), row);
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
    write_list(&output, plan, "routes", ROWS_ROUTES, ",");
    write_list(&output, plan, "route_loads", ROWS_LOADS, "");
    fputs("}\n", stream);
}
