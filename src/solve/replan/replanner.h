/* What the steps of planning again share. */
#ifndef HAULPLAN_SOLVE_REPLAN_REPLANNER_H
#define HAULPLAN_SOLVE_REPLAN_REPLANNER_H

#include "haulplan/rules/evaluate.h"
#include "haulplan/solve/replan.h"
#include "solve/replan/pairing.h"
#include "solve/studies.h"

/* Of the time limit. The rest is for breaking ties, keeping times and writing. */
#define SOLVING_SHARE 0.8

typedef enum Standing {
    STANDING_FRESH,     /* it has no kept load */
    STANDING_UNDER_WAY, /* its last outing is still open */
    STANDING_HOME,      /* it has begun, or ended, its way home */
} Standing;

/* What is given up, step by step, for a vehicle that cannot end its day within its limits. */
typedef enum Concession {
    CONCEDE_NOTHING,
    CONCEDE_CHAIN,    /* a load no longer follows the kept one that it should */
    CONCEDE_OVERTIME, /* this shift ends late, with no further load */
    CONCEDE_OVERTIME_WITH_BREAK,
    CONCEDE_OVERTIME_WITH_REST,
    CONCEDE_ALL_WORK, /* it only goes home */
    CONCEDE_WAY_HOME, /* it stays where it is */
} Concession;

/* Loads in a row, as indexes into Replanner.loads. */
typedef struct Itinerary {
    int32_t *loads;
    Booking *bookings; /* for each, once it is timed */
    int32_t count, load_capacity, booking_capacity;
} Itinerary;

/* Where a vehicle takes up the rest of the day. */
typedef struct Resumption {
    DayRoute past; /* the part of its stored route that is kept; it borrows the arrays */
    Standing standing;
    Concession concession;
    PlaceId place;
    Instant free;      /* from its kept work */
    Instant ready;     /* for more */
    int32_t opener;    /* the load that stands for its past or leads its locks, or NONE */
    Itinerary locks;   /* after the opener */
    int32_t chained;   /* of those, the first so many only follow a kept load */
    Itinerary stored;  /* what is left of its stored route */
    Itinerary planned; /* with the opener */
} Resumption;

/* A load that is not kept, or an opener. */
typedef struct OpenLoad {
    int32_t order; /* NONE for an opener */
    int32_t number;
    double quantity;
    const DayLoad *stored; /* the one that it stands for, or NULL */
    VehicleId bound_to;    /* by a lock, or as its opener; else NONE */
    bool is_locked;        /* by a row of locked_loads */
} OpenLoad;

/* The rest of the day as an ordinary problem. Order i has just load i of the replanner. */
typedef struct OpenProblem {
    Problem problem;
    ClassId *class_of;   /* by load */
    PlaceId *real_place; /* by place */
} OpenProblem;

typedef struct Replanner {
    const Problem *whole;
    Replan *replan;
    Outcome *outcome;
    DayPlan *day;
    Arena scratch;
    Resumption *vehicles; /* beside Replan.vehicles */
    int32_t vehicle_count;
    OpenLoad *loads; /* by order, then the openers */
    int32_t load_count, opener_count, load_capacity;
    int32_t *first_load; /* by order, and one more */
    DayLoad **released;  /* the stored loads that are served but not kept */
    int32_t released_count;
    int32_t doubtful_moves; /* that the open problem may charge for, and a plan not make */
    OpenProblem plain;      /* it has no price for a change */
    bool cut_short;         /* time ran out before every load had been tried */
} Replanner;

/* The steps, in order. One that returns false has refused the batch. */
void match_orders(Replanner *planner);
void find_pasts(Replanner *planner);
void list_open_loads(Replanner *planner);
bool place_locks(Replanner *planner, Error *error);
/* Frees the loads that only follow a kept one. False if there are none, or a lock holds them. */
bool release_chain(Replanner *planner, VehicleId vehicle);
/* Builds the plain problem, and gives each vehicle a valid itinerary. */
bool draft_itineraries(Replanner *planner, Error *error);
/* Solves from the itineraries, and leaves them as they are. */
bool solve_open(const Replanner *planner, OpenProblem *open, const SolveControl *control,
                Outcome *solved, Error *error);
/* Adopts a plan of the plain problem, or one that is as good and moves fewer loads. */
void move_fewer_loads(Replanner *planner, const SolveControl *control, const Outcome *solved);
/* Gives the itineraries their stored times, wherever that is valid and costs nothing. */
void keep_stored_times(Replanner *planner);
/* Returns the most by which the open problem can weigh a plan above what it adds to the past. */
Weight assemble_routes(Replanner *planner);
/* Lists the loads that are on no route, numbers all, and compares the plan with the stored one. */
void finish_day_plan(Replanner *planner);

OpenProblem open_problem(const Replanner *planner, Weight change_weight);
void open_problem_free(OpenProblem *open);
/* The terms on which a vehicle goes on from its real place. It sets the windows of any opener. */
VehicleSpec resumed_spec(const Replanner *planner, VehicleId vehicle, Order *opener, Arena *arena);

void itinerary_add(Itinerary *itinerary, int32_t load);
void itinerary_free(Itinerary *itinerary);
void plan_of_itineraries(const Replanner *planner, const OpenProblem *open, Plan *plan);
/* Makes the itineraries those of a plan, with as many loads as it can on their old vehicles.
 * Returns how many are not. */
int32_t adopt_plan(Replanner *planner, const OpenProblem *open, const Plan *plan);
/* With `bookings` NULL it chooses the times. `details` may be NULL. */
RouteResult evaluate_loads(const Replanner *planner, VehicleId vehicle, const Itinerary *loads,
                           const Booking *bookings, const BayCalendar *bays, RouteDetails *details);

static inline bool stays_on(const Replanner *planner, int32_t load, VehicleId vehicle) {
    return planner->loads[load].stored && planner->loads[load].stored->vehicle == vehicle;
}

static inline bool is_in_fleet(const Replanner *planner, VehicleId vehicle) {
    return vehicle < planner->whole->vehicle_count;
}

static inline const HoursRule *hours_of(const Replanner *planner, VehicleId vehicle) {
    return is_in_fleet(planner, vehicle) ? planner->whole->vehicles[vehicle].spec.hours : NULL;
}

DayLoad describe_open_load(const Replanner *planner, int32_t index, VehicleId vehicle);

/* As in "load 2 of order SO-1". */
const char *load_label(Replanner *planner, const char *reference, int64_t order_id, int64_t number);

/* Adds the message, fills the error with it, and is false. */
bool refuse_lock(Replanner *planner, VehicleId vehicle, const char *what, const char *why,
                 Error *error);

#endif
