/* What solving a batch gives: the plan, its proof, and the studies beside it. */
#ifndef HAULPLAN_MODEL_OUTCOME_H
#define HAULPLAN_MODEL_OUTCOME_H

#include "haulplan/model/messages.h"
#include "haulplan/model/plan.h"
#include "haulplan/model/result.h"

/* The last `count` loads of a class are left out. A class with a carrier has none: its loads that
 * are on no route go to the carrier. */
typedef struct LeftOut {
    ClassId class_id;
    int32_t count;
    Reason reason;
    const char *detail;
} LeftOut;

typedef struct FleetOption {
    int32_t vehicles;
    Weight weight;
    Money total_cost;   /* or UNKNOWN */
    int32_t unassigned; /* rejected loads included */
    bool optimal;
} FleetOption;

/* One of the thesis's two ways to open cycles into routes. */
typedef struct ClassicVariant {
    Plan plan;
    Weight positioning, empty; /* UNKNOWN if it gave no plan that can be driven */
} ClassicVariant;

/* A weight is UNKNOWN if its stage did not run. */
typedef struct ClassicStages {
    Weight assignment_cost;
    int32_t assignment_cycles;
    const char *heuristic; /* "Menos_Veiculos", "Mais_Veiculos" or NULL */
    Weight heuristic_cost;
    Weight cycles_cost;
    bool cycles_proven;
    ClassicVariant variants[2]; /* Methods 1 and 2 */
} ClassicStages;

/* A dispatcher's own plan, priced. */
typedef struct BaselineResult {
    int32_t loads, vehicles_used, carrier_loads;
    Weight weight; /* or UNKNOWN */
    Breakdown breakdown;
    bool keeps_limits;
    bool comparable; /* it serves the same loads as the plan, so a saving may be claimed */
} BaselineResult;

typedef struct Outcome {
    Problem *recut; /* if the loads were cut again: the problem that all below refers to */
    Plan plan;      /* routes by ascending vehicle */
    PlanResult result;
    Weight lower_bound;
    Weight unavoidable;     /* unless optimal: what the loads weigh, however they are planned */
    int32_t loads_bound;    /* no plan that does as well on the higher priorities serves more */
    int32_t vehicles_bound; /* with fewest_vehicles: no plan that serves as well uses fewer */
    bool optimal;
    double solve_ms;

    LeftOut *left_out; /* by class; Problem.rejected lists the rest */
    int32_t left_out_count;
    FleetOption *fleet_options; /* by size */
    int32_t fleet_option_count;
    bool has_classic_stages;
    ClassicStages classic_stages;
    bool has_baseline;
    BaselineResult baseline;

    Messages messages;
    Arena arena;
} Outcome;

void outcome_free(Outcome *outcome);

/* Frees a problem, or NULL, that was cut again. It owns only its vehicles, loads, types, classes
 * and arena, and borrows the rest from the original. */
void recut_free(Problem *recut);

#endif
