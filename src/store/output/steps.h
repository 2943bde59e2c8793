/* Writes `stored_route_steps` and `route_shifts`, route by route. */
#ifndef HAULPLAN_STORE_OUTPUT_STEPS_H
#define HAULPLAN_STORE_OUTPUT_STEPS_H

#include "store/output/writer.h"

#define STEP_COLUMNS "vehicle, step_no, seq, kind, start_at, end_at"
#define SHIFT_COLUMNS                                                                              \
    "vehicle, shift_no, loads, start_at, end_at, last_seq, end_location, return_cost, "            \
    "return_minutes, return_km, resumed"

/* To a table that was opened with STEP_COLUMNS. */
void write_steps(StampedInserter *table, const char *vehicle, const RouteStep *steps,
                 int32_t count);

typedef struct StepTables {
    StampedInserter steps, shifts;
} StepTables;

void step_tables_open(StepTables *tables, const Writer *writer);
void step_tables_write(StepTables *tables, const Problem *problem, VehicleId vehicle,
                       const ClassId *stops, const RouteDetails *details);
void step_tables_close(StepTables *tables);

#endif
