/* Turns a point of the relaxation into sequences of loads. */
#ifndef HAULPLAN_SOLVE_CUTS_ROUNDING_H
#define HAULPLAN_SOLVE_CUTS_ROUNDING_H

#include "haulplan/base/random.h"
#include "solve/cuts/homing.h"

/* Whole trucks near a fractional point, on as many vehicles as it uses rounded either way. They
 * meet every supply and demand, if need be on arcs that cannot be driven. The caller frees `hauls`.
 */
ArcSupport round_support(const MoveGraph *graph, const ArcSupport *point, Random *random,
                         Budget *budget);

/* Walks a whole support into `draft`, in a random order. A loop that no vehicle reaches becomes a
 * route whose vehicle is NONE. Unless homing is found, some routes stop far from their own ends. */
Homing unroll_support(const MoveGraph *graph, const ArcSupport *whole, bool thorough,
                      Random *random, Budget *budget, Plan *draft);

#endif
