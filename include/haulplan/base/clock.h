/* A clock for measuring durations. */
#ifndef HAULPLAN_BASE_CLOCK_H
#define HAULPLAN_BASE_CLOCK_H

/* Seconds since an arbitrary moment that all processes share; it never goes back. */
double clock_seconds(void);

#endif
