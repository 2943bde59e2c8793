/* Rounds a point of the relaxation. */
#ifndef HAULPLAN_SOLVE_CUTS_ROUNDING_H
#define HAULPLAN_SOLVE_CUTS_ROUNDING_H

#include "solve/cuts/support.h"

/* Whole trucks near the point, on as many vehicles as it uses rounded either way. They meet every
 * supply and demand, if need be on arcs that cannot be driven. An integral point stays as it is. */
TruckFlow round_support(const MoveGraph *graph, const ArcSupport *point, Random *random,
                        Budget *budget);

#endif
