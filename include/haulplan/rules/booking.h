/* Gives a plan fixed times that keep within the bays. */
#ifndef HAULPLAN_RULES_BOOKING_H
#define HAULPLAN_RULES_BOOKING_H

#include "haulplan/rules/bays.h"

/* List scheduling: each route in turn takes the earliest free bays. One that finds none goes to the
 * front of the list for another try. False, with the plan left unbooked, if that does not help. */
bool book_plan(const Problem *problem, Plan *plan);

/* Gives one route of a valid booked plan the times that a dispatcher would choose, among the bays
 * that the others leave free. `bays` holds the plan's bookings, and is kept up to date. */
void settle_bookings(const Problem *problem, Plan *plan, int32_t route, BayCalendar *bays);

#endif
