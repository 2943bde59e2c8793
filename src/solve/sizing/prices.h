/* A price for a load of each size, and what follows from such prices: a bound, and a cut. */
#ifndef HAULPLAN_SOLVE_SIZING_PRICES_H
#define HAULPLAN_SOLVE_SIZING_PRICES_H

#include "solve/sizing/haulage.h"

/* No set of n routes weighs less than the prices of its loads plus fleet[k], for any k up to n. */
typedef struct SizePrices {
    double *own;   /* by size: not negative, and INFINITY if no route can carry it */
    double *fleet; /* up to the number of vehicles */
} SizePrices;

/* Every size of every order as one problem without carriers, which has as many loads of each as any
 * cut needs. It has no Problem.loads to speak of. */
typedef struct SizeMenu {
    CutProblem cut;
    Screened screened;
    ClassId *class_of; /* by size: in the screened problem, or NONE */
} SizeMenu;

SizeMenu size_menu_new(const Sizes *sizes, Budget *budget);
void size_menu_free(SizeMenu *menu);

/* The least that each load's own leg weighs. With `estimate`, a guess at all that it adds to a plan
 * instead, which bounds nothing. */
SizePrices leg_prices(const Sizes *sizes, const SizeMenu *menu, bool estimate, Budget *budget);
void size_prices_free(SizePrices *prices);

/* By size: the lower of the own price and the carrier's. The caller frees the array. */
double *prices_with_carriers(const Sizes *sizes, const double *own);

/* The term for the routes of plans that do as well on goal 2 as the haulage. */
double fleet_price(const Sizes *sizes, const SizePrices *prices, const Haulage *haulage);

/* The least whole weight that a sum allows, given its rounding errors. */
Weight bound_of_sum(double loads, double fleet);

/* Whether the haulage is short only of orders that no route can carry. */
bool serves_all_it_can(const Sizes *sizes, const SizePrices *prices, const Haulage *haulage);

/* No plan that does as well on goals 1 and 2 as the haulage weighs less. */
Weight bound_by_prices(const Sizes *sizes, const SizePrices *prices, const Haulage *haulage,
                       Budget *budget);

/* By size: the loads of each order's cheapest cover. The caller frees the array. */
int32_t *cheapest_patterns(const Sizes *sizes, const SizePrices *prices, Budget *budget);

/* So many loads of each size, each full but an order's last. */
LoadList cut_of_patterns(const Sizes *sizes, const int32_t *counts);

#endif
