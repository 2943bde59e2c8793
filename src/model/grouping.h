/* Finds the loads, and the vehicles, that are interchangeable. */
#ifndef HAULPLAN_MODEL_GROUPING_H
#define HAULPLAN_MODEL_GROUPING_H

#include "haulplan/model/problem.h"

/* Sets the classes, types and ranks, and sorts the loads by class. */
void group_loads_and_vehicles(Problem *problem);

/* A load with a carrier is served in any case, so it gives way to all others. */
void rank_classes(Problem *problem);

#endif
