/* From the relaxation to whole routes: fixes the routes that it uses most, and solves it again.
 *
 * Most of a dive's loss comes in its last few routes, where trying again is also cheapest. So it
 * goes down in stages, each with a smaller program, and tries every stage more than once. */
#ifndef HAULPLAN_SOLVE_COLUMNS_DIVE_H
#define HAULPLAN_SOLVE_COLUMNS_DIVE_H

#include "solve/columns/route_lp.h"

typedef struct Dive {
    ColumnContext *context;
    const MasterCosts *costs;
    double ceiling; /* only results below it count, penalties included; it falls with each found */
    bool boldly;    /* it fixes its first routes by fitted duals, even where it need not */
    bool found;
    Pool best; /* if none is found, the most routes that it had fixed */

    /* Where bays are few: those that other routes hold. Each route is booked as it is fixed, and
     * later ones are priced around it. The calendar is left as it was. */
    BayCalendar *bays;
    Booking *best_bookings; /* for the stops of `best` */

    Booking *bookings; /* for the stops of `chosen` */
    int32_t booking_capacity;
    Pool chosen;                   /* on the way down */
    Work began, exact_work_before; /* the context's counts at its start */
} Dive;

/* Works within the context's allowance. The arguments are as for route_lp_start(). */
void dive_run(Dive *dive, const Demand *demand, const MasterDuals *guess, const Pool *seeds);

void dive_free(Dive *dive);

#endif
