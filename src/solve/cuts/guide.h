/* Chooses the arcs that local search tries, and that the LP starts from. */
#ifndef HAULPLAN_SOLVE_CUTS_GUIDE_H
#define HAULPLAN_SOLVE_CUTS_GUIDE_H

#include "solve/cuts/pricing.h"
#include "solve/cuts/tour.h"

/* The cheapest arcs. Without a matrix it looks only at listed legs and at the nearest places. */
void guide_by_cost(Guide *guide, const MoveGraph *graph, Budget *budget);

/* Replaces the arcs by those with the least reduced costs. */
void guide_by_duals(Guide *guide, ArcPricing *pricing, const ArcDuals *duals);

/* Takes the heads' prices from the duals of an LP that has no cuts yet. */
void guide_set_prices(Guide *guide, const MoveGraph *graph, const ArcDuals *duals);

void guide_free(Guide *guide);

#endif
