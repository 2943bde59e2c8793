/* A plan that stands apart from any cut, so that plans for different cuts can be compared. */
#ifndef HAULPLAN_SOLVE_SIZING_HAULAGE_H
#define HAULPLAN_SOLVE_SIZING_HAULAGE_H

#include "haulplan/solve/solution.h"
#include "solve/screen.h"
#include "solve/sizing/cut.h"

typedef struct Haulage {
    Plan plan;       /* stop i carries load i, whatever class it names */
    LoadList loads;  /* those of the stops, and then those of carriers */
    double *carried; /* by order: on the fleet */
    double *missing; /* by rank: in full loads, what goal 1 counts as not served */
    Weight weight;
} Haulage;

/* With no routes. */
Haulage haulage_new(const Sizes *sizes);
void haulage_free(Haulage *haulage);

/* Positive if the first misses less, by goal 1. */
int compare_missing(const Sizes *sizes, const double *first, const double *second);

/* The haulage's plan, for a cut that begins with its loads. */
void haulage_plan_for(const Haulage *haulage, const ClassId *class_of, Plan *plan);

/* What solving a cut proved of the plans that serve all of it and do as well on goal 2 as the best
 * haulage does afterwards. */
typedef struct CutProof {
    Weight bound;       /* WEIGHT_MAX if there are none */
    bool most_vehicles; /* none does better on goal 2 */
} CutProof;

/* Solves the cut with the portfolio, and replaces `best` if its plan is better on goals 1 to 3. */
CutProof haulage_try_cut(const Sizes *sizes, const LoadList *loads, const SolveControl *progress,
                         Budget *budget, Haulage *best);

/* The same for the haulage's own cut, starting from its plan. */
void haulage_improve(const Sizes *sizes, const SolveControl *progress, Budget *budget,
                     Haulage *best);

/* Inserts more loads of the orders that are short, in any size that fits. False if the budget ended
 * first. */
bool haulage_top_up(const Sizes *sizes, Budget *budget, Haulage *best);

/* Offers a valid plan for the whole problem to a solution of the screened one. */
void offer_unscreened(Solution *solution, const Screened *screened, const Plan *plan);

#endif
