/* Small random batches that mix the rules of sites, shifts, drivers' hours and prices. Every time
 * in them is a whole number of ticks, and everything ends within GRID_TICKS. */
#ifndef HAULPLAN_TESTS_GRID_BATCH_H
#define HAULPLAN_TESTS_GRID_BATCH_H

#include "fixture.h"

enum { TICK = 600, GRID_TICKS = 48, GRID_MOST_LOADS = 4, GRID_MOST_VEHICLES = 3 };

/* What a batch may have; each seed turns some of the allowed rules on. */
enum {
    GRID_WINDOWS = 1 << 0,
    GRID_LIMITS = 1 << 1, /* max_minutes, max_loads, max_vehicles and priorities */
    GRID_RIDES = 1 << 2,
    GRID_OPENING_HOURS = 1 << 3,
    GRID_HOURS_RULE = 1 << 4,
    GRID_SHIFTS = 1 << 5,
    GRID_BAYS = 1 << 6, /* one bay, at place 0 */
    GRID_COST_TABLES = 1 << 7,
    GRID_HOURLY_PAY = 1 << 8,
    GRID_LATE_FEES = 1 << 9,
    GRID_CARRIERS = 1 << 10,
    GRID_CHAINS = 1 << 11,
    GRID_EVERYTHING = (1 << 12) - 1,
    GRID_PAST = 1 << 12, /* what a re-plan adds, and only if it is asked for */
};

/* Each order is one load. Free it with problem_free(). */
Problem grid_batch(uint64_t seed, int allowed);

#endif
