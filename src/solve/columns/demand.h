/* What a set of routes must achieve: the whole batch, or what is left of it beside some routes. */
#ifndef HAULPLAN_SOLVE_COLUMNS_DEMAND_H
#define HAULPLAN_SOLVE_COLUMNS_DEMAND_H

#include "haulplan/rules/bays.h"
#include "solve/columns/pool.h"

typedef struct Demand {
    const Instance *instance;
    int32_t *loads;          /* by class: to be carried */
    int32_t *vehicles;       /* by type: that may be used */
    int32_t *spare;          /* by rank: how many of its loads may be left out */
    int32_t fewest, most;    /* routes */
    bool weighed;            /* if not, routes weigh nothing and only feasibility is in question */
    const BayCalendar *bays; /* that other routes hold, or NULL to ignore bays */
} Demand;

/* Dual values, in Weight: what carrying a load earns, and what using a vehicle earns. */
typedef struct MasterDuals {
    double *load;    /* by class */
    double *vehicle; /* by type */
} MasterDuals;

/* Duals, and what exact pricing found at them. They bound any demand with the same loads and
 * vehicles, whatever it may spare and however many routes it wants. */
typedef struct DualBound {
    MasterDuals duals;
    double *least; /* by type: no route has a lower reduced weight; at most 0 */
    double bound;  /* for the demand that was priced; -INFINITY while there is no proof */
} DualBound;

/* Every load, on any number of the vehicles that the batch allows. */
Demand demand_of_batch(const Instance *instance);
Demand demand_copy(const Demand *demand);
void demand_free(Demand *demand);

/* Whether its loads and a vehicle are left for the route. */
bool demand_admits(const Demand *demand, Column column);
/* A route's weight; UNKNOWN if it is invalid, or finds no bays. */
Weight demand_weigh(const Demand *demand, Column column);
/* Whether a valid route finds bays. */
bool demand_fits(const Demand *demand, Column column, Budget *budget);
/* Takes a route's loads and vehicle away, `times` over; a negative number gives them back. */
void demand_deduct(Demand *demand, Column column, int32_t times);
int32_t demand_load_count(const Demand *demand);
/* What carriers would take for the loads that it has; 0 if routes weigh nothing. */
Weight demand_outside_weight(const Demand *demand);
/* Whether it asks for nothing more, but what carriers serve. */
bool demand_is_met(const Demand *demand);

/* A number that no set of routes that meets the demand weighs less than, whatever the duals.
 * `least` is by type, and no route of the type has a lower reduced weight; it is NULL for zeros.
 * The result allows for rounding, here and in the sums that gave `least`. */
double demand_bound(const Demand *demand, const MasterDuals *duals, const double *least);

/* A greatest common divisor of every route's weight; at least 1. */
Weight instance_weight_step(const Instance *instance, Budget *budget);
/* The least multiple of `step` that is at least `bound`, kept within 0 and WEIGHT_MAX. */
Weight round_bound(double bound, Weight step);

MasterDuals master_duals_new(const Problem *problem);
void master_duals_copy(MasterDuals *target, const MasterDuals *source, const Problem *problem);
void master_duals_free(MasterDuals *duals);
/* Sorts the routes by reduced weight, and keeps no more than the first `count`. */
void keep_best_routes(const MasterDuals *duals, bool weighed, Pool *routes, int32_t count,
                      Budget *budget);

DualBound proof_new(const Problem *problem);
/* Takes the duals and `least` if they bound the demand better. */
void proof_improve(DualBound *proof, const Demand *demand, const MasterDuals *duals,
                   const double *least);
void proof_free(DualBound *proof);

/* What it weighs to leave a load to a carrier, or UNKNOWN if it cannot be. */
static inline Weight demand_outside(const Demand *demand, ClassId class_id) {
    Weight outside = demand->instance->classes[class_id].outside;
    return demand->weighed ? outside : min64(outside, 0);
}

static inline double reduced_weight(const MasterDuals *duals, Column column, bool weighed) {
    double reduced = (weighed ? (double)column.weight : 0) - duals->vehicle[column.type];
    for (int32_t i = 0; i < column.count; i++) {
        reduced -= duals->load[column.stops[i]];
    }
    return reduced;
}

#endif
