/* The thesis's method. */
#include "solve/classic/classic.h"

bool classic_accepts(const Problem *problem, Error *error) {
    (void)problem;
    return FAIL(error, ERROR_INPUT, "method: classic is not built yet");
}

bool classic_solve(Solution *solution, Budget *budget, ClassicStages *stages, Error *error) {
    (void)budget, (void)stages;
    return classic_accepts(solution->problem, error);
}
