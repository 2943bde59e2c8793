/* The bound on the loads served, against brute force. */
#include "brute_force.h"
#include "grid_oracle.h"
#include "haulplan/base/random.h"
#include "solve/instance/fleet_room.h"
#include "solve/screen.h"
#include "solve/stages.h"
#include "unit.h"

/* Cases in which some load must be left out, and those of them that the bound gets exactly. */
static int32_t short_cases, exact_cases;

/* Drops random routes and loads, so that the proofs are also asked about plans that are poor. */
static void offer_part(Solution *part, const Plan *plan, Random *random) {
    Plan fewer = {0};
    for (int32_t r = 0; r < plan->route_count; r++) {
        plan_add_route(&fewer, plan->routes[r].vehicle, plan_stops(plan, r),
                       random_below(random, plan->routes[r].count + 1));
    }
    solution_offer(part, &fewer);
    plan_free(&fewer);
}

static void check_for_poorer_plans(const Solution *solution) {
    const Problem *problem = solution->problem;
    Random random = {(uint64_t)solution->result.weight};
    for (int32_t round = 0; round < 3; round++) {
        Solution part;
        solution_init(&part, problem, NULL);
        offer_part(&part, &solution->plan, &random);
        int32_t most = brute_force_judge(problem, &part.plan).most_loads;
        int32_t bound = loads_bound(&solution->loads_proofs, problem, part.served);
        CHECK(bound >= most);
        short_cases += most < problem->load_count;
        exact_cases += most < problem->load_count && bound == most;
        solution_free(&part);
    }
}

static void route_and_forget_ceiling(Solution *solution, Budget *budget) {
    routing_solve(solution, budget, &(Plan){0});
    check_for_poorer_plans(solution);
    solution->loads_proofs.ceiling_ranks = 0;
    check_for_poorer_plans(solution);
}

TEST(the_duals_bound_the_loads_of_any_plan) {
    short_cases = exact_cases = 0;
    check_stage(120, (Mix){7, 2, MIX_EVERYTHING}, route_and_forget_ceiling);
    unit_context("(%d of %d exact)", exact_cases, short_cases);
    CHECK(short_cases > 100 && exact_cases > 0.7 * short_cases);
}

static void measure_room(Solution *solution, Budget *budget) {
    exact_solve(solution, budget);
    loads_proofs_free(&solution->loads_proofs);
    Instance instance;
    instance_init(&instance, solution->problem, budget);
    prove_by_fleet_room(&instance, &solution->loads_proofs);
    instance_free(&instance);
    check_for_poorer_plans(solution);
}

TEST(the_fleets_hours_and_limits_on_loads_bound_the_loads) {
    short_cases = exact_cases = 0;
    check_stage(600, (Mix){7, 2, MIX_EVERYTHING}, measure_room);
    unit_context("(%d of %d exact)", exact_cases, short_cases);
    CHECK(exact_cases > 0.1 * short_cases);
}

static void run_flows(Solution *solution, Budget *budget) {
    Plan draft = {0};
    flow_solve(solution, budget, &draft);
    flow_solve_in_time(solution, budget);
    check_for_poorer_plans(solution);
    plan_free(&draft);
}

TEST(a_flow_bounds_the_loads_even_if_its_plan_is_refused) {
    short_cases = exact_cases = 0;
    check_stage(600, (Mix){7, 2, MIX_EVERYTHING}, run_flows);
    unit_context("(%d of %d exact)", exact_cases, short_cases);
    CHECK(exact_cases > 0.03 * short_cases);
}

/* The exact stage would hide what the duals and the fleet's room prove. */
TEST(the_bound_holds_under_hours_rules_opening_hours_and_carriers) {
    int32_t proven_short = 0;
    for (uint64_t seed = 1; seed <= 150; seed++) {
        unit_context("(seed %d)", (int)seed);
        Problem problem = grid_batch(seed, GRID_EVERYTHING & ~(GRID_SHIFTS | GRID_BAYS));
        GridOracle *oracle = problem.couples_clocks ? NULL : grid_oracle_new(&problem);
        SolveControl control = fixture_control(60);
        Budget budget = budget_begin(&control);
        Screened screened = screen_problem(&problem, &budget);
        if (oracle && screened.problem.load_count == problem.load_count) {
            Solution solution;
            solution_init(&solution, &screened.problem, &control);
            routing_solve(&solution, &budget, &(Plan){0});
            solution.loads_proofs.ceiling_ranks = 0;
            int32_t bound = loads_bound(&solution.loads_proofs, solution.problem, solution.served);
            CHECK(bound >= grid_judge(oracle, &solution.plan).most_loads);
            proven_short += bound < problem.load_count;
            solution_free(&solution);
        }
        screened_free(&screened);
        grid_oracle_free(oracle);
        problem_free(&problem);
    }
    unit_context("(%d)", proven_short);
    CHECK(proven_short >= 5);
}
