/* Writes what planning again gives, and each driver's final hours. */
#ifndef HAULPLAN_STORE_REPLAN_REPLAN_WRITER_H
#define HAULPLAN_STORE_REPLAN_REPLAN_WRITER_H

#include "store/output/writer.h"

/* The routes, the carriers' loads, the changes and the reports taken in. Returns the time from the
 * first start to the last end. */
Window write_day_plan(const Writer *writer);

/* Brings the stored plan up to replan_at, when no input has changed. Returns its status. */
const char *keep_stored_plan(const Writer *writer, Instant now);

/* Adds the vehicle's rows of plan_driver_hours, for the moment `until` after its steps. */
void write_final_hours(const Writer *writer, VehicleId vehicle, const RouteStep *steps,
                       int32_t count, Instant until);

#endif
