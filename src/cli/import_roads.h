/* Fills a cost table with the distances and times of an OSRM server, for `import` and `plan`. */
#ifndef HAULPLAN_CLI_IMPORT_ROADS_H
#define HAULPLAN_CLI_IMPORT_ROADS_H

#include "cli/command.h"

// clang-format off
#define ROAD_OPTIONS                                                                               \
    {"osrm", "URL", "take distances and times from this OSRM server, as in http://localhost:5000"}, \
    {"osrm-table-size", "N", "the most places in one request (default 100)"},                      \
    {"osrm-timeout", "SECONDS", "how long to wait for each answer (default 60)"}
// clang-format on

typedef struct RoadOptions {
    const char *url; /* NULL if roads are not wanted */
    int64_t table_size;
    double timeout_s;
    bool dry_run;
} RoadOptions;

/* False after a usage error. */
bool road_options_parse(const Invocation *call, RoadOptions *options);

/* Commits each block as it comes, and says what it did on `account`. A batch of 0 means all the
 * locations. */
bool import_roads(Database *database, const char *cost_table, int64_t batch_id,
                  const RoadOptions *options, FILE *account, Error *error);

#endif
