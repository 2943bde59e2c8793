/* Reads what planning again starts from: the stored plan, the reports and the locks. */
#ifndef HAULPLAN_STORE_REPLAN_REPLAN_READER_H
#define HAULPLAN_STORE_REPLAN_REPLAN_READER_H

#include "store/input/reader.h"

/* Its vehicles are numbered as they are met, until the fleet is settled. */
typedef struct ReplanReader {
    BatchReader *batch;
    Replan *replan; /* NULL unless the batch needs one */
    CodeSet codes;
    int32_t vehicle_capacity;
    int32_t own_places; /* that the orders and vehicles name */
    const char *stored_digest;
    bool may_keep_plan; /* as far as the batch's options go */
} ReplanReader;

/* Call this once the orders and vehicles are read, and before their places are looked up. */
bool read_replan(ReplanReader *reader, Error *error);
/* And this once the problem is finished. */
void finish_replan(ReplanReader *reader);

/* Added if it is new. The pointer lasts until the next call. */
DayVehicle *replan_vehicle(ReplanReader *reader, const char *code);

/* The vehicles' routes, and the loads on none. False if its rows do not fit together. */
bool read_stored_routes(ReplanReader *reader);

/* The instant in a column of a result table, or `fallback`. */
Instant column_instant(Statement *statement, int column, TimeZone *zone, Instant fallback);

/* Equal for two readings of a batch if nothing that bears on its plan has changed. Only the first
 * `place_count` places count. `replan` may be NULL. */
uint64_t digest_inputs(const Problem *problem, int32_t place_count, const Replan *replan);
uint64_t digest_text(const char *text);

#endif
