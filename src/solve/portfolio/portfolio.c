/* Each stage declares the features that it models. If the batch has others, the stage gets a
 * relaxation without them: its proofs still hold, and its plan counts only if the evaluator accepts
 * it. So a stage that has never heard of a rule is weaker under it, but never wrong. */
#include "solve/portfolio/portfolio.h"

#include "haulplan/rules/relax.h"
#include "solve/portfolio/tuning.h"
#include "solve/stages.h"

/* What one stage leaves to the next. */
typedef struct Handover {
    FlowSeries *flows;
    Plan draft;    /* a plan to start from; it may be empty or invalid */
    Faults faults; /* of the draft */
} Handover;

static void run_flow(Solution *solution, Budget *budget, Handover *handover) {
    handover->faults = handover->flows
                           ? flow_series_solve(handover->flows, solution, budget, &handover->draft)
                           : flow_solve(solution, budget, &handover->draft);
}

static void run_exact(Solution *solution, Budget *budget, Handover *handover) {
    (void)handover;
    exact_solve(solution, budget);
}

static void run_flow_in_time(Solution *solution, Budget *budget, Handover *handover) {
    (void)handover;
    Budget share = budget_share(budget, budget_expected(budget) / FLOW_IN_TIME_DIVISOR);
    flow_solve_in_time(solution, &share);
    budget_settle(budget, &share);
}

/* Where the search may be needed after all, branch and cut leaves it most of the budget. If the
 * draft breaks a limit, it runs only for its bound, which columns cannot give for long routes. */
static void run_cuts(Solution *solution, Budget *budget, Handover *handover) {
    const Problem *problem = solution->problem;
    if (solution_has_best_service(solution) && !handover->faults && !problem_has_limits(problem)) {
        cuts_solve(solution, budget);
    } else if (!handover->faults ||
               problem->load_count / problem->max_vehicles >= LONG_ROUTE_LOADS) {
        Work divisor = handover->faults ? CUTS_FOR_BOUND_DIVISOR : CUTS_UNDER_LIMITS_DIVISOR;
        Budget share = budget_share(budget, budget_expected(budget) / divisor);
        cuts_solve(solution, &share);
        budget_settle(budget, &share);
    }
}

static void run_routing(Solution *solution, Budget *budget, Handover *handover) {
    routing_solve(solution, budget, &handover->draft);
}

typedef struct Stage {
    const char *phase;
    Features models;
    void (*run)(Solution *solution, Budget *budget, Handover *handover);
} Stage;

static const Stage stages[] = {
    {"flow", FEATURES_BASIC, run_flow},
    {"exact", FEATURES_OF_WALK, run_exact},
    {"flow", FEATURES_OF_SEGMENTS, run_flow_in_time},
    {"cuts", FEATURES_BASIC, run_cuts},
    {"search", FEATURES_OF_SEGMENTS, run_routing},
};

/* The relaxed solution starts from the better of the plan and the draft. A relaxed plan that the
 * evaluator refuses becomes the draft. */
static void run_relaxed(const Stage *stage, Features dropped, Solution *solution, Budget *budget,
                        Handover *handover) {
    Problem problem = relaxed_problem(solution->problem, dropped);
    Solution relaxed;
    solution_init(&relaxed, &problem, NULL);
    solution_offer(&relaxed, &solution->plan);
    solution_offer(&relaxed, &handover->draft);
    solution_enter(solution, stage->phase);
    handover->flows = NULL;
    Budget share = budget_share(budget, budget_expected(budget) / RELAXED_STAGE_DIVISOR);
    stage->run(&relaxed, stage == stages ? budget : &share, handover);
    budget_settle(budget, &share);
    Faults faults = solution_offer(solution, &relaxed.plan);
    if (faults) {
        plan_copy(&handover->draft, &relaxed.plan);
        handover->faults = faults;
    }
    solution_adopt_proofs(solution, &relaxed);
    solution_free(&relaxed);
    relaxed_problem_free(&problem);
}

void portfolio_solve(Solution *solution, Budget *budget, FlowSeries *flows) {
    Features features = problem_features(solution->problem);
    Handover handover = {.flows = flows};
    for (const Stage *stage = stages; stage < stages + ARRAY_LENGTH(stages); stage++) {
        if (stage > stages && (solution_is_optimal(solution) || !budget_check(budget))) {
            break;
        }
        if (features & ~stage->models) {
            run_relaxed(stage, features & ~stage->models, solution, budget, &handover);
        } else {
            stage->run(solution, budget, &handover);
        }
    }
    plan_free(&handover.draft);
}
