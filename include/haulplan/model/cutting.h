/* How an order's quantity becomes loads. */
#ifndef HAULPLAN_MODEL_CUTTING_H
#define HAULPLAN_MODEL_CUTTING_H

#include "haulplan/model/problem.h"

/* A remainder below this share of the quantity is the noise of binary fractions. */
#define QUANTITY_NOISE 1e-13

/* Keeps the decimal places that `quantity` can have, so that 0.7 less 0.6 is 0.1. */
double round_like(double value, double quantity);

typedef struct Cut {
    double count; /* whole and at least 1; absurd input may put it beyond any integer type */
    double full;  /* the quantity of each load but the last */
    double last;
} Cut;

/* Both are positive, and are taken for the decimals that they were written as. Either may be NAN,
 * which gives one load. */
Cut cut_quantity(double quantity, double load_size);

/* The capacities of a fleet, with vehicles that are alike counted together. */
typedef struct Capacities {
    struct CapacityGroup *groups;
    int32_t count;
} Capacities;

Capacities capacities_of(const Vehicle *vehicles, int32_t vehicle_count);
void capacities_free(Capacities *capacities);

typedef struct FullLoad {
    double size; /* the most common capacity, the larger on a tie; NAN if none is given */
    bool mixed;  /* some vehicle has another capacity, or none */
} FullLoad;

/* Looks only at the vehicles that have the equipment. */
FullLoad capacities_full_load(const Capacities *capacities, TagSet equipment);

#endif
