/* Pairs the loads of two lists, the most alike first. */
#ifndef HAULPLAN_SOLVE_REPLAN_PAIRING_H
#define HAULPLAN_SOLVE_REPLAN_PAIRING_H

#include "haulplan/model/day_plan.h"

typedef struct Pairable {
    int64_t group; /* only loads of one group pair up */
    double quantity;
    VehicleId vehicle;
    int64_t turn;    /* the order in which equals pair up, such as their times */
    int32_t partner; /* in the other list; NONE at first */
} Pairable;

/* What a pair must also share. */
enum { SAME_QUANTITY = 1, SAME_VEHICLE = 2, SAME_TURN = 4 };

typedef struct PairableList {
    Pairable *items;
    int32_t count;
} PairableList;

/* Pairs as many as it can of those that have no partner yet, and returns how many pairs it made. */
int32_t pair_up(PairableList left, PairableList right, int sameness);

/* By its order, and by its time if it has one. */
Pairable pairable_load(const DayLoad *load);

#endif
