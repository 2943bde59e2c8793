/* A batch as the thesis states it (T. D. Barros, UTFPR, 2014): origins, destinations, two matrices
 * of costs, and orders and vehicles that name places by number, from 0. */
#ifndef HAULPLAN_MODEL_CLASSIC_CASE_H
#define HAULPLAN_MODEL_CLASSIC_CASE_H

#include <stdint.h>

/* The most origins times destinations. */
enum { CLASSIC_LANES_MAX = 4000000 };

typedef struct ClassicOrder {
    int32_t origin, destination;
} ClassicOrder;

typedef struct ClassicCase {
    int32_t origin_count, destination_count;
    double *loaded_costs; /* a row for each origin */
    double *empty_costs;  /* a row for each destination */
    ClassicOrder *orders;
    int32_t order_count;
    int32_t *positions; /* by vehicle: the destination where it stands */
    int32_t vehicle_count;
} ClassicCase;

typedef struct ClassicRecipe {
    int32_t origins, destinations, orders, vehicles;
    int32_t max_cost;   /* loaded costs are whole numbers from 1 to this */
    double empty_ratio; /* the way back costs this much of the loaded leg, to a whole number */
    uint64_t seed;
} ClassicRecipe;

/* The same recipe gives the same case on every machine. */
ClassicCase classic_case_generate(const ClassicRecipe *recipe);

void classic_case_free(ClassicCase *data);

#endif
