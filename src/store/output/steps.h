/* Writes `stored_route_steps` and `route_shifts`, route by route. */
#ifndef HAULPLAN_STORE_OUTPUT_STEPS_H
#define HAULPLAN_STORE_OUTPUT_STEPS_H

#include "store/output/writer.h"

typedef struct StepTables {
    StampedInserter steps, shifts;
} StepTables;

void step_tables_open(StepTables *tables, const Writer *writer);
void step_tables_write(StepTables *tables, const Problem *problem, VehicleId vehicle,
                       const ClassId *stops, const RouteDetails *details);
void step_tables_close(StepTables *tables);

#endif
