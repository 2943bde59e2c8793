/* The flow stage. */
#include "solve/stages.h"

Faults flow_solve(Solution *solution, Budget *budget, Plan *draft) {
    (void)solution, (void)budget, (void)draft;
    return 0;
}

void even_out(Solution *solution, Budget *budget) { (void)solution, (void)budget; }
