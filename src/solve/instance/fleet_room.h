/* What the fleet's hours and its limits on loads prove about the loads served, at any size. */
#ifndef HAULPLAN_SOLVE_INSTANCE_FLEET_ROOM_H
#define HAULPLAN_SOLVE_INSTANCE_FLEET_ROOM_H

#include "haulplan/solve/loads_bound.h"
#include "solve/instance/instance.h"

/* The instance is a whole one, and no vehicle of it has recurring shifts. */
void prove_by_fleet_room(const Instance *instance, LoadsProofs *proofs);

#endif
