/* Problems for tests: made by hand, or drawn from a seed. Amounts are whole money and minutes. */
#ifndef HAULPLAN_TESTS_FIXTURE_H
#define HAULPLAN_TESTS_FIXTURE_H

#include "haulplan/model/problem.h"
#include "haulplan/solve/budget.h"

#define MONEY(amount) ((Money)(amount)*MONEY_SCALE)
#define MINUTES(minutes) ((Seconds)(minutes)*60)

/* Places are P0, P1..., vehicles T0, T1..., and order ids count from 1. The plan starts at 0. A
 * pointer that these functions return is good until the next call. */
typedef struct Fixture {
    Problem problem;
    CostRow *rows;
    int32_t row_count, row_capacity, vehicle_capacity, order_capacity, load_capacity;
} Fixture;

void fixture_init(Fixture *fixture, int32_t place_count);
/* Adds a cost row of which nothing is known yet. */
Leg *fixture_leg(Fixture *fixture, PlaceId from, PlaceId to);
/* Adds a cost row with the same cost and minutes, loaded or empty. */
Leg *fixture_road(Fixture *fixture, PlaceId from, PlaceId to, int64_t cost, int64_t minutes);
VehicleSpec *fixture_vehicle(Fixture *fixture, PlaceId start);
/* Each load has the quantity given, which may be NAN. */
Order *fixture_order(Fixture *fixture, PlaceId origin, PlaceId destination, int32_t loads,
                     double quantity);
/* The order's own terms, made on first use. */
OrderTerms *fixture_terms(Fixture *fixture, Order *order);
/* The tags whose bits are set, out of "crane" (1) and "tarp" (2). */
TagSet fixture_tags(int bits);
/* Free the result with problem_free(). */
Problem *fixture_finish(Fixture *fixture);

/* What a random problem may have; each seed turns some of the allowed features on. Every seed mixes
 * asymmetric and zero costs, legs that break the triangle inequality, and both objectives. */
enum {
    MIX_MISSING_LEGS = 1 << 0,
    MIX_CLUSTERS = 1 << 1,
    MIX_FIXED_COSTS = 1 << 2,
    MIX_AS_NEEDED = 1 << 3,
    MIX_MAX_VEHICLES = 1 << 4,
    MIX_END_LOCATIONS = 1 << 5,
    MIX_PRIORITIES = 1 << 6,
    MIX_NO_LIMITS = (1 << 7) - 1, /* all of the above */
    MIX_WINDOWS = 1 << 7,
    MIX_SHIFTS = 1 << 8,
    MIX_MAX_MINUTES = 1 << 9,
    MIX_MAX_LOADS = 1 << 10,
    MIX_CAPACITY = 1 << 11,
    MIX_EQUIPMENT = 1 << 12,
    MIX_PINS = 1 << 13,
    MIX_RIDES = 1 << 14,
    MIX_EVERYTHING = (1 << 15) - 1, /* all of the above */
    MIX_CARRIERS = 1 << 15,         /* on some orders or on all, if cost is the objective */
};

typedef struct Mix {
    int32_t most_loads, most_vehicles;
    int features;
} Mix;

/* A finished problem with at least one load and one vehicle. Free it with problem_free(). */
Problem random_problem(uint64_t seed, Mix mix);

/* One thread and a work limit, so that a test does not depend on the machine's speed. */
SolveControl fixture_control(int64_t work_limit);

#endif
