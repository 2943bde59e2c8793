/* One batch, ready to solve.
 *
 * Solvers see load classes and vehicle types with counts, never single loads: the members of a
 * class or a type are interchangeable in every way. */
#ifndef HAULPLAN_MODEL_PROBLEM_H
#define HAULPLAN_MODEL_PROBLEM_H

#include "haulplan/base/memory.h"
#include "haulplan/model/hours_rule.h"
#include "haulplan/model/network.h"
#include "haulplan/model/periods.h"
#include "haulplan/model/reason.h"

#include "haulplan/model/timestamp.h"

typedef int32_t VehicleId;
typedef int32_t TypeId;
typedef int32_t ClassId;

typedef enum Objective { OBJECTIVE_COST, OBJECTIVE_TIME } Objective;
typedef enum Method { METHOD_AUTO, METHOD_CLASSIC } Method;
typedef enum VehicleUse { VEHICLE_USE_AUTO, VEHICLE_USE_ALL, VEHICLE_USE_AS_NEEDED } VehicleUse;

/* For max_loads and max_vehicles. */
enum { NO_LIMIT = INT32_MAX };

/* Equipment, as ascending indexes into Problem.tag_names. */
typedef struct TagSet {
    const int32_t *tags;
    int32_t count;
} TagSet;

/* The rules of one place. */
typedef struct Site {
    Periods opening;
    int32_t bays;       /* 0: no limit */
    const Window *held; /* each takes a bay, for a load that is no longer planned */
    int32_t held_count;
} Site;

/* Vehicles with equal shifts, or the same hours rule, must share one copy of them. */
typedef struct VehicleSpec {
    PlaceId start;
    PlaceId end;          /* NONE: it stops at its last delivery */
    Money fixed_cost;     /* for each shift worked */
    Weight toll;          /* for working at all; only the search for the fewest vehicles sets it */
    Window shift;         /* `from` is raised to plan_start by problem_finish() */
    Seconds max_duration; /* FOREVER: no limit */
    int32_t max_loads;    /* NO_LIMIT, or zero and up */
    double capacity;      /* INFINITY: no limit */
    TagSet equipment;
    int32_t table; /* its own in Problem.tables, or NONE */
    Money hourly_cost;
    Periods shifts;                   /* within `shift` */
    const HoursRule *hours;           /* or NULL */
    HoursUsed used[PAUSE_KIND_COUNT]; /* for each of the rule's limits, in their order */

    /* Only a re-plan sets these. */
    Seconds idle[2]; /* at `shift.from`: since any work, and since driving, which is no less */
    int32_t badge;   /* see OrderTerms.badge */
    bool resumes;    /* its route opens with a load that stands for its past, and counts as one */
    int32_t loads_used; /* beside that one, in its first shift; a later shift counts just the one */
} VehicleSpec;

typedef struct Vehicle {
    const char *code;
    VehicleSpec spec;
    TypeId type; /* set by problem_finish() */
} Vehicle;

/* A vehicle that an order is pinned to has a type of its own. */
typedef struct VehicleType {
    VehicleSpec spec;
    const VehicleId *members; /* ascending */
    int32_t count;
    TypeId owner; /* whose pinned loads it may carry: itself, unless it stands for one shift */
} VehicleType;

/* The rules that few orders have. Loads are interchangeable only if these are equal, byte for byte,
 * so each member is 64 bits wide. */
typedef struct OrderTerms {
    Seconds max_ride; /* from the start of loading to the start of unloading; FOREVER: no limit */
    Seconds load_time, unload_time; /* UNKNOWN: the place's, which a class always has filled in */
    Money carrier_cost;             /* for one load; UNKNOWN if no carrier takes it */
    Instant due;                    /* unloading that starts later pays `late_rate` by the hour */
    Money late_rate;
    int64_t follows, followed_by; /* indexes into Problem.orders, or NONE; each has just one load */
    int64_t may_open_shift;       /* although it follows another */
    int64_t badge;        /* of the vehicle that had it, or CARRIERS_BADGE; 0 if it is new */
    Weight change_weight; /* of a load that goes to anyone else */
} OrderTerms;

enum { CARRIERS_BADGE = -1 };

#define NO_ORDER_TERMS                                                                             \
    ((OrderTerms){.max_ride = FOREVER,                                                             \
                  .load_time = UNKNOWN,                                                            \
                  .unload_time = UNKNOWN,                                                          \
                  .carrier_cost = UNKNOWN,                                                         \
                  .due = FOREVER,                                                                  \
                  .follows = NONE,                                                                 \
                  .followed_by = NONE})

typedef struct Order {
    int64_t id;
    const char *reference, *cargo; /* may be NULL */
    PlaceId origin, destination;
    Window pickup, delivery; /* loading and unloading start inside these */
    int64_t priority;
    TagSet equipment;
    VehicleId pinned;        /* or NONE */
    const OrderTerms *terms; /* NULL for NO_ORDER_TERMS */
} Order;

/* How an order may be cut again, where each vehicle takes as much as it can. Either may be NAN. */
typedef struct OrderSizing {
    double load_size; /* as the order gives it */
    double full_load; /* by which it is cut at first, and the most that a carrier takes */
} OrderSizing;

typedef struct Load {
    int32_t order;   /* index into Problem.orders */
    int32_t number;  /* from 1 in its order */
    double quantity; /* NAN if the order has none */
} Load;

typedef struct LoadClass {
    PlaceId origin, destination;
    int32_t count;
    int32_t first_load; /* its loads are Problem.loads[first_load] onwards */
    int32_t rank;       /* 0 for the highest priority, and so on; those with a carrier come last */
    TypeId pinned;      /* or NONE */
    TagSet equipment;
    double capacity; /* the smallest capacity in the fleet that takes it, else its quantity */
    Window pickup, delivery;
    OrderTerms terms;
    ClassId leader, follower; /* its neighbours in a chain, or NONE */
    Weight outside; /* of a load that is on no route, which then counts as served; or UNKNOWN */
    Leg leg;        /* from origin to destination */
    Weight weight;  /* of carrying one load; UNKNOWN if the leg cannot be driven */
} LoadClass;

/* Whether its loads that are on no route go to a carrier. */
static inline bool class_has_carrier(const LoadClass *load) {
    return load->terms.carrier_cost != UNKNOWN;
}

/* A load of an order that was too faulty to enter the problem. */
typedef struct RejectedLoad {
    int64_t order_id;
    const char *reference, *origin, *destination;
    int32_t number;
    double quantity; /* or NAN */
    Reason reason;
    const char *detail;
} RejectedLoad;

/* A row of `baseline_loads`. */
typedef struct BaselineRow {
    const char *vehicle_code;
    VehicleId vehicle; /* NONE if the code names no usable vehicle */
    int64_t seq, order_id;
    int64_t load_number; /* 0 if not given */
    bool by_carrier;     /* the code is that of no vehicle, and says "carrier" */
} BaselineRow;

/* Whoever builds a problem starts from problem_init(), fills the first part with arrays from malloc
 * and text from `arena`, finishes the network, and calls problem_finish(). */
typedef struct Problem {
    Objective objective;
    Method method;
    VehicleUse vehicle_use; /* once finished never AUTO, and ALL for `classic` */
    int32_t max_vehicles;   /* once finished, at most vehicle_count */
    bool fleet_sweep;
    bool fewest_vehicles; /* before the least cost */
    Instant plan_start;
    Seconds deadline_margin; /* kept in hand before each deadline, where it costs nothing */
    TimeZone *zone;          /* owned */
    const char *currency;    /* may be NULL */
    Network network;
    /* Only if the vehicles use several cost tables: all of those, finished, and sharing the
     * network's places. problem_finish() then gives `network` the least of their values. */
    Network *tables;
    int32_t table_count;
    const Site *sites; /* by place, from `arena`; NULL if none has opening hours or bays */
    const char **tag_names;
    int32_t tag_count;
    Vehicle *vehicles; /* the available and valid ones */
    int32_t vehicle_count;
    Order *orders; /* by ascending id */
    int32_t order_count;
    Load *loads; /* problem_finish() sorts them by class */
    int32_t load_count;
    const OrderSizing *sizings; /* by order, from `arena`; NULL unless load_sizing is by_vehicle */
    RejectedLoad *rejected;
    int32_t rejected_count;
    BaselineRow *baseline; /* each vehicle's rows together, by seq */
    int32_t baseline_count;
    const struct Plan *start; /* or NULL: a valid plan, which stays unless it is bettered */
    Arena arena;

    /* Set by problem_finish(). */
    VehicleType *types;
    int32_t type_count;
    LoadClass *classes; /* sorted by origin, then destination */
    int32_t class_count;
    int32_t rank_count;
    bool all_by_default; /* vehicle_use was AUTO, and became ALL */
    bool timed; /* it has windows or time limits, so a leg without minutes cannot be driven */
    bool shifts_are_types;  /* it comes from split_shifts() */
    bool needs_walk;        /* segments cannot decide whether a route is valid */
    bool needs_bookings;    /* some site has few bays */
    bool couples_clocks;    /* it has FEATURE_COUPLED_CLOCKS */
    bool times_have_prices; /* pay or lateness counts in the weight */
    bool has_late_fees;
    bool has_outside_weights; /* some class has one */
    bool has_chains;
    bool has_change_costs;
    Money least_hourly_cost;
    const HoursRule *common_hours; /* that every vehicle keeps, or NULL */
} Problem;

void problem_init(Problem *problem);
void problem_free(Problem *problem);

/* A vehicle with no limits. */
VehicleSpec vehicle_spec_at(PlaceId start);

/* No plan costs more than this. */
double problem_worst_total(const Problem *problem);

/* Whether every plan's totals stay below WEIGHT_MAX. A problem that fails this must not be solved
 * or evaluated. */
bool problem_totals_fit(const Problem *problem);

/* The weight of driving `leg` empty, or UNKNOWN if it cannot be driven. */
static inline Weight problem_weigh_empty(const Problem *problem, Leg leg) {
    if (problem->objective == OBJECTIVE_TIME) {
        return leg.empty_time;
    }
    return problem->timed && leg.empty_time == UNKNOWN ? UNKNOWN : leg.empty_cost;
}

static inline Weight problem_empty_weight(const Problem *problem, PlaceId from, PlaceId to) {
    return problem_weigh_empty(problem, network_leg(&problem->network, from, to));
}

static inline Leg vehicle_leg(const Problem *problem, const VehicleSpec *spec, PlaceId from,
                              PlaceId to) {
    return network_leg(spec->table == NONE ? &problem->network : &problem->tables[spec->table],
                       from, to);
}

/* Zero for a vehicle that stops at its last delivery. */
static inline Leg problem_leg_home(const Problem *problem, const VehicleSpec *spec, PlaceId from) {
    return spec->end == NONE ? (Leg){0} : vehicle_leg(problem, spec, from, spec->end);
}

/* The weight of using a vehicle at all. */
static inline Weight problem_vehicle_weight(const Problem *problem, const VehicleSpec *spec) {
    return problem->objective == OBJECTIVE_COST ? spec->fixed_cost + spec->toll : 0;
}

/* The number of vehicles that goal 2 would like at work: 0 for `as_needed`. */
static inline int32_t problem_vehicle_target(const Problem *problem) {
    bool all = problem->vehicle_use == VEHICLE_USE_ALL;
    return all ? min32(problem->max_vehicles, problem->load_count) : 0;
}

bool tag_set_covers(TagSet owned, TagSet needed);

#endif
