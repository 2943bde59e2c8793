/* When a site can do work that takes so long. */
#ifndef HAULPLAN_RULES_OPENING_H
#define HAULPLAN_RULES_OPENING_H

#include "haulplan/model/problem.h"

/* The first starts, from `time` on, at which the site is open for so long. Empty if there are none.
 */
Window site_next_open(const Problem *problem, PlaceId place, Instant time, Seconds duration);

/* The window, cut down to its first and last start at which the site is open for so long. */
Window site_hull(const Problem *problem, PlaceId place, Window window, Seconds duration);

#endif
