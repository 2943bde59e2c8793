/* The best plan so far and what is proven about it. Every stage of the solver reports here, from
 * the thread that called it.
 *
 * A plan's "service" is how it does on goals 1 and 2: loads served by priority, then vehicles at
 * work when all are to be used. */
#ifndef HAULPLAN_SOLVE_SOLUTION_H
#define HAULPLAN_SOLVE_SOLUTION_H

#include "haulplan/rules/evaluate.h"
#include "haulplan/solve/budget.h"
#include "haulplan/solve/loads_bound.h"

/* What was proven on a relaxation, and applies once the plan's service is at least this. */
typedef struct PendingProof {
    int32_t *served; /* for each rank */
    int32_t vehicles;
    bool best_service;
    Weight bound;
} PendingProof;

typedef struct Solution {
    const Problem *problem;
    const SolveControl *control; /* for progress */
    const char *phase;

    Plan plan; /* always valid; empty at first */
    PlanResult result;
    int32_t *served; /* by the plan, for each rank; loads with an outside weight always are */
    int32_t unserved;

    bool service_proven;
    Weight bound;            /* for plans whose service is at least that of `plan` */
    Weight *complete_bounds; /* [v]: for plans that serve every load on v vehicles or more */
    PendingProof *pending;
    int32_t pending_count, pending_capacity;
    LoadsProofs loads_proofs;
} Solution;

void solution_init(Solution *solution, const Problem *problem, const SolveControl *control);
void solution_free(Solution *solution);

/* Names the phase in progress reports. */
void solution_enter(Solution *solution, const char *phase);

/* Evaluates a plan, and keeps a copy if it is valid and better on goals 1 to 4. Returns its faults.
 */
Faults solution_offer(Solution *solution, const Plan *plan);

/* Records a proof that no valid plan that serves every load, on `min_vehicles` or more, weighs less
 * than `bound`. The bound covers the whole objective, loaded legs included. */
void solution_bound_complete(Solution *solution, int32_t min_vehicles, Weight bound);

/* Records a proof that no valid plan whose service is at least the present plan's weighs less. */
void solution_bound_present(Solution *solution, Weight bound);

/* Records a proof that no valid plan has better service than the present one. It goes without
 * saying when every load is served by problem_vehicle_target() vehicles or more. */
void solution_prove_service(Solution *solution);

/* Takes over the proofs of a solution to a relaxation of the same problem. */
void solution_adopt_proofs(Solution *solution, const Solution *relaxed);

static inline bool solution_is_complete(const Solution *solution) {
    return solution->unserved == 0;
}

/* The best proven bound for plans whose service is at least the present plan's. */
Weight solution_lower_bound(const Solution *solution);

/* Whether goals 1 and 2 are proven. */
bool solution_has_best_service(const Solution *solution);

/* Whether goals 1 to 3 are proven. */
bool solution_is_optimal(const Solution *solution);

#endif
