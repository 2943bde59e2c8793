/* The stage that plans under limits. */
#include "solve/columns/crew.h"
#include "solve/stages.h"

#define COOLING_SHARE 0.6

void limits_solve(Solution *solution, Budget *budget, const Plan *draft) {
    solution_enter(solution, "search");
    Instance instance;
    instance_init(&instance, solution->problem, budget);
    Crew *crew = crew_create(&instance, solution, budget, draft);
    bool open = crew_search(crew, NULL, HEAT_FRESH, cooling_length(budget, COOLING_SHARE));
    while (open && !crew_has_stalled(crew)) {
        open =
            crew_search(crew, &solution->plan, HEAT_FRESH, cooling_length(budget, COOLING_SHARE));
    }
    crew_free(crew);
    instance_free(&instance);
}
