/* Waiting. */
#ifndef HAULPLAN_BASE_SLEEP_H
#define HAULPLAN_BASE_SLEEP_H

#include <poll.h>
#include <stddef.h>

/* To the millisecond. A signal that is handled ends it early. */
static inline void sleep_seconds(double seconds) { poll(NULL, 0, (int)(seconds * 1000)); }

#endif
