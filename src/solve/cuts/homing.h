/* Finds each driver a path to its own end, with no link taken more often than it has trucks.
 *
 * That is all that differing ends ask of a flow: what the paths leave over is closed loops, which
 * any vehicle that passes can take. */
#ifndef HAULPLAN_SOLVE_CUTS_HOMING_H
#define HAULPLAN_SOLVE_CUTS_HOMING_H

#include "solve/cuts/links.h"

typedef enum Homing {
    HOMING_FOUND,      /* any walk now takes a driver without a path to its own end */
    HOMING_IMPOSSIBLE, /* proven */
    HOMING_UNDECIDED
} Homing;

/* Takes the paths' trucks off the links. If it fails, it keeps the paths that fit. Only a
 * `thorough` search can prove that there are none. */
Homing homing_find(Links *links, bool thorough, Budget *budget);

#endif
