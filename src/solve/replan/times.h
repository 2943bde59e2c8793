/* Times itineraries, keeping the stored times where it can. */
#ifndef HAULPLAN_SOLVE_REPLAN_TIMES_H
#define HAULPLAN_SOLVE_REPLAN_TIMES_H

#include "solve/replan/replanner.h"

/* With each vehicle as the holder of its itinerary's bookings; NULL if bays do not matter. */
BayCalendar *calendar_of_itineraries(const Replanner *planner);

/* Makes `loads` the vehicle's itinerary, if it is valid among the others' bookings with all its
 * stored times, or else if `may_retime`. False if it does not. */
bool try_itinerary(Replanner *planner, VehicleId vehicle, const Itinerary *loads, BayCalendar *bays,
                   bool may_retime);

#endif
