/* The stage that plans under limits. */
#include "solve/stages.h"

void limits_solve(Solution *solution, Budget *budget, const Plan *draft) {
    (void)solution, (void)budget, (void)draft;
}
