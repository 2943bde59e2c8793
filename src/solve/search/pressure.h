/* What the annealing charges while it presses for more loads or fewer vehicles: a price for each
 * load left out, and the board's packing charge for time. */
#ifndef HAULPLAN_SOLVE_SEARCH_PRESSURE_H
#define HAULPLAN_SOLVE_SEARCH_PRESSURE_H

#include "solve/search/board.h"

/* A zeroed Pressure is ready for use. */
typedef struct Pressure {
    double overhead;    /* the part of the price that all loads share */
    double *surcharges; /* by kind; they grow while a load stays out */
} Pressure;

/* Sets the prices for the board's plan, and turns its packing charge on. */
void pressure_apply(Pressure *pressure, Board *board);
void pressure_free(Pressure *pressure);

/* What the present trial adds to the tours' weights and packing charges. */
double pressure_on_tours(const Board *board);
/* What it adds to the prices. The loads that it recalled then become dearer. */
double pressure_on_loads(Pressure *pressure, const Board *board);

#endif
