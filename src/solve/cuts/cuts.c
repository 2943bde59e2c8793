/* The branch-and-cut stage. */
#include "solve/stages.h"

void cuts_solve(Solution *solution, Budget *budget) { (void)solution, (void)budget; }
