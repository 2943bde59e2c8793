/* Conducts the stage that plans under limits.
 *
 * After a short search, the calling thread takes turns among the steps below, and gives most work
 * to those that have lately bettered the solution. The other threads search throughout. */
#include "solve/columns/rework.h"
#include "solve/columns/service.h"
#include "solve/columns/survey.h"
#include "solve/stages.h"

#include <math.h>

/* Shares of the work still expected. */
#define FIRST_SEARCH_SHARE 0.1
#define LONE_SEARCH_SHARE 0.6 /* when columns cannot help */
#define SEARCH_SHARE 0.1
#define SERVICE_SHARE 0.3
#define SURVEY_SHARE 0.5
#define DIVE_SHARE 0.7
#define REFINE_SHARE 0.3
#define CLOSE_SHARE 0.15

#define FIRST_SEARCH_WORK_PER_LOAD 0.7e6
#define COLUMNS_WORK_PER_CLASS (4 * WORK_PER_MS) /* for a survey and a dive */

/* The solve has stalled after this much fruitless work: for each cubed load, or for each share of
 * the plan's weight that may still be gained. */
#define PATIENCE_PER_CUBE 20000.0
#define PATIENCE_PER_GAP (20000.0 * WORK_PER_SECOND)
#define LEAST_PATIENCE (120.0 * WORK_PER_MS)
#define LEAST_PATIENCE_BY_GAP (500.0 * WORK_PER_MS)

enum {
    /* Long routes make the programs dense and slow, unless the classes are few. */
    MOST_LOADS_A_ROUTE = 30,
    FEW_CLASSES = 40,
    MOST_LOADS_A_ROUTE_IN_FEW_CLASSES = 100,
    MOST_CLASSES_CHARGED = 600, /* beyond it, dives do without the simplex method at first */
    TURN_WORK = 10000,
    FIRST_LIST = 2000, /* routes; it doubles after each try that leaves a gap */
    LONGEST_LIST = 32000,
};

/* In the order in which they first run. */
typedef enum Step {
    STEP_SERVICE,
    STEP_SURVEY,
    STEP_DIVE,
    STEP_REFINE,
    STEP_CLOSE,
    STEP_REWORK,
    STEP_SEARCH,
    STEP_COUNT
} Step;

typedef struct Conductor {
    Workshop shop;
    Survey survey; /* it has no root until one succeeds */
    Rework rework;
    bool helpless;           /* the batch is beyond columns */
    uint64_t surveyed;       /* the service that the survey was made for */
    int32_t most_routes;     /* in a list */
    double debt[STEP_COUNT]; /* fruitless work; the step with the least goes next */
    Work last_gain;
} Conductor;

/* How much a step's work counts towards its debt. */
static const double interest[STEP_COUNT] = {
    [STEP_SERVICE] = 1, [STEP_SURVEY] = 1, [STEP_DIVE] = 0.5, [STEP_REFINE] = 1,
    [STEP_CLOSE] = 6,   [STEP_REWORK] = 1, [STEP_SEARCH] = 3};
#define DEBT_LEFT_AFTER_GAIN 0.5

/* A number that changes when the service does, or what is known about it. */
static uint64_t service_mark(const Workshop *shop) {
    const Solution *solution = shop->solution;
    const Problem *problem = solution->problem;
    int32_t vehicles = min32(solution->plan.route_count, problem_vehicle_target(problem));
    uint64_t mark = random_mix((uint64_t)vehicles + 1);
    for (int32_t rank = 0; rank < problem->rank_count; rank++) {
        mark = random_mix(mark + (uint64_t)solution->served[rank]);
    }
    return mark;
}

static uint64_t survey_mark(const Workshop *shop) {
    return service_mark(shop) + (uint64_t)shop->settled_ranks;
}

static bool is_possible(const Conductor *conductor, Step step) {
    const Workshop *shop = &conductor->shop;
    const Survey *survey = &conductor->survey;
    bool has_plan = shop->solution->plan.route_count > 0;
    bool current = survey->root && conductor->surveyed == survey_mark(shop);
    bool gap = solution_lower_bound(shop->solution) < shop->solution->result.weight;
    switch (step) {
    case STEP_SERVICE:
        return !solution_has_best_service(shop->solution);
    case STEP_SURVEY:
        return has_plan && !current;
    case STEP_DIVE:
        return current && gap;
    case STEP_CLOSE:
        return current && gap && survey->tractable;
    case STEP_REFINE:
        return current && gap && survey_can_refine(survey);
    case STEP_REWORK:
        return survey->root != NULL;
    default:
        return true;
    }
}

static Step next_step(const Conductor *conductor) {
    Step next = STEP_SEARCH;
    for (int32_t step = STEP_SEARCH - 1; step >= 0; step--) {
        if (is_possible(conductor, step) && conductor->debt[step] <= conductor->debt[next]) {
            next = step;
        }
    }
    return next;
}

static double patience_by_size(const Problem *problem) {
    double size = sqrt((double)problem->load_count * problem->class_count);
    return LEAST_PATIENCE + PATIENCE_PER_CUBE * size * size * size;
}

static double patience(const Solution *solution) {
    double work = patience_by_size(solution->problem);
    if (solution_has_best_service(solution)) {
        double gap = 1 - (double)solution_lower_bound(solution) / (double)solution->result.weight;
        work = fmin(work, LEAST_PATIENCE_BY_GAP + PATIENCE_PER_GAP * gap);
    }
    return work;
}

/* A fast machine outruns the horizon, and its steps still need room to finish. A small batch
 * must not wait long for a step that gets nowhere. */
static void allow(Conductor *conductor, double share) {
    Workshop *shop = &conductor->shop;
    const Budget *budget = shop->budget;
    Work prospect =
        min64(max64(budget_expected(budget), budget->horizon / 3), budget->limit - budget->done);
    workshop_allow(
        shop, (Work)(share * fmin((double)prospect, patience_by_size(shop->instance->problem))));
}

static void survey_afresh(Conductor *conductor) {
    Workshop *shop = &conductor->shop;
    rework_free(&conductor->rework);
    survey_free(&conductor->survey);
    conductor->surveyed = survey_mark(shop);
    allow(conductor, SURVEY_SHARE);
    conductor->helpless = !survey_init(&conductor->survey, shop);
    if (!conductor->helpless) {
        rework_init(&conductor->rework, shop, &conductor->survey.library);
    }
}

static void try_closing(Conductor *conductor) {
    allow(conductor, CLOSE_SHARE);
    if (survey_close(&conductor->survey, conductor->most_routes)) {
        conductor->most_routes = min32(2 * conductor->most_routes, LONGEST_LIST);
    }
}

static void take_step(Conductor *conductor, Step step) {
    Workshop *shop = &conductor->shop;
    solution_enter(shop->solution, step == STEP_SEARCH ? "search" : "columns");
    switch (step) {
    case STEP_SERVICE:
        allow(conductor, SERVICE_SHARE);
        settle_service(shop, conductor->most_routes);
        break;
    case STEP_SURVEY:
        survey_afresh(conductor);
        break;
    case STEP_DIVE:
        allow(conductor, DIVE_SHARE);
        survey_dive(&conductor->survey);
        break;
    case STEP_REFINE:
        allow(conductor, REFINE_SHARE);
        survey_refine(&conductor->survey);
        break;
    case STEP_CLOSE:
        try_closing(conductor);
        break;
    case STEP_REWORK:
        rework_part(&conductor->rework);
        break;
    default:
        crew_search(shop->crew, &shop->solution->plan, HEAT_REWORK,
                    cooling_length(shop->budget, SEARCH_SHARE));
    }
}

static void take_turn(Conductor *conductor) {
    Workshop *shop = &conductor->shop;
    Step step = next_step(conductor);
    Work began = shop->budget->done;
    Weight weight = shop->solution->result.weight;
    uint64_t service = service_mark(shop);
    take_step(conductor, step);
    budget_spend(shop->budget, TURN_WORK);
    conductor->debt[step] += interest[step] * (double)(shop->budget->done - began);
    bool gained = shop->solution->result.weight != weight || service_mark(shop) != service;
    if (gained) {
        conductor->debt[step] *= DEBT_LEFT_AFTER_GAIN;
        conductor->last_gain = shop->budget->done;
    }
}

/* False if the batch proved to be beyond columns. */
static bool conduct(const Instance *instance, Solution *solution, Budget *budget, Crew *crew) {
    Conductor conductor = {.most_routes = FIRST_LIST, .last_gain = budget->done};
    workshop_init(&conductor.shop, instance, solution, budget, crew);
    while (!conductor.helpless && crew_keep_pace(crew) &&
           (conductor.debt[STEP_SEARCH] == 0 ||
            (double)(budget->done - conductor.last_gain) < patience(solution))) {
        take_turn(&conductor);
    }
    rework_free(&conductor.rework);
    survey_free(&conductor.survey);
    workshop_free(&conductor.shop);
    return !conductor.helpless;
}

static bool suits_columns(const Solution *solution) {
    const Plan *plan = &solution->plan;
    int64_t most = solution->problem->class_count <= FEW_CLASSES ? MOST_LOADS_A_ROUTE_IN_FEW_CLASSES
                                                                 : MOST_LOADS_A_ROUTE;
    bool suits = plan->stop_count <= most * plan->route_count;
    for (int32_t r = 0; r < plan->route_count; r++) {
        suits &= plan->routes[r].count <= LONGEST_ROUTE;
    }
    return suits;
}

static void search_alone(Solution *solution, Budget *budget, Crew *crew) {
    solution_enter(solution, "search");
    while (crew_keep_pace(crew) && !crew_has_stalled(crew)) {
        crew_search(crew, &solution->plan, HEAT_FRESH, cooling_length(budget, LONE_SEARCH_SHARE));
    }
}

/* Short where columns will take over. Where they have time for a bound at best, it gets the most.
 */
static Work first_search_length(const Problem *problem, const Budget *budget) {
    Work needed = COLUMNS_WORK_PER_CLASS * min32(problem->class_count, MOST_CLASSES_CHARGED);
    if (problem->class_count > GRAPH_MOST_HAULS || budget_expected(budget) < needed) {
        return cooling_length(budget, LONE_SEARCH_SHARE);
    }
    return min64(cooling_length(budget, FIRST_SEARCH_SHARE),
                 (Work)(FIRST_SEARCH_WORK_PER_LOAD * problem->load_count));
}

void limits_solve(Solution *solution, Budget *budget, const Plan *draft) {
    solution_enter(solution, "search");
    Instance instance;
    instance_init(&instance, solution->problem, budget);
    Crew *crew = crew_create(&instance, solution, budget, draft);
    bool too_large = solution->problem->class_count > GRAPH_MOST_HAULS;
    Work first = first_search_length(solution->problem, budget);
    if (crew_search(crew, NULL, HEAT_FRESH, first) &&
        (too_large || !suits_columns(solution) || !conduct(&instance, solution, budget, crew))) {
        search_alone(solution, budget, crew);
    }
    crew_free(crew);
    instance_free(&instance);
}
