/* Keeps the log of a walk. */
#include "rules/state.h"

LogEntry *walk_log(Walk *walk, WalkState *state, Activity activity) {
    WalkLog *log = walk->log;
    if (!log) {
        return NULL;
    }
    RESERVE(log->items, log->capacity, log->count + 1);
    LogEntry *entry = &log->items[log->count];
    *entry = (LogEntry){.activity = activity, .previous = state->logged};
    for (int32_t id = 0; id < WATCH_COUNT; id++) {
        entry->limits[id] = FOREVER;
    }
    state->logged = log->count++;
    return entry;
}
