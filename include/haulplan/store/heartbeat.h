/* The row of `daemon_heartbeat`. Failures are sticky, as in database.h. */
#ifndef HAULPLAN_STORE_HEARTBEAT_H
#define HAULPLAN_STORE_HEARTBEAT_H

#include "haulplan/model/units.h"
#include "haulplan/store/database.h"

enum {
    HEARTBEAT_INTERVAL_S = 60,
    HEARTBEAT_OVERDUE_S = 3 * HEARTBEAT_INTERVAL_S,
};

/* The times are 0 if no daemon has ever run. */
typedef struct Heartbeat {
    bool running;
    Instant beat_at, started_at;
    char host[256]; /* safe for a terminal */
    int64_t pid;
} Heartbeat;

/* Writes the present time, and the host and id of this process. */
void heartbeat_write(Database *database, bool running, Instant started_at);
Heartbeat heartbeat_read(Database *database);

#endif
