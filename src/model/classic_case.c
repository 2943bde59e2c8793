/* Seeded random cases in the thesis's form. */
#include "haulplan/model/classic_case.h"

#include "haulplan/base/memory.h"
#include "haulplan/base/random.h"
#include "haulplan/model/units.h"

#include <stdlib.h>

/* Integers only, so that no machine's floating point can change a figure. */
static void draw_costs(ClassicCase *data, const ClassicRecipe *recipe, Random *random) {
    int64_t ratio = money_from_amount(recipe->empty_ratio);
    data->loaded_costs = NEW_ARRAY(double, recipe->origins * recipe->destinations);
    data->empty_costs = NEW_ARRAY(double, recipe->origins * recipe->destinations);
    for (int32_t origin = 0; origin < recipe->origins; origin++) {
        for (int32_t destination = 0; destination < recipe->destinations; destination++) {
            int64_t loaded = 1 + random_below(random, recipe->max_cost);
            int64_t empty = (loaded * ratio + MONEY_SCALE / 2) / MONEY_SCALE;
            data->loaded_costs[origin * recipe->destinations + destination] = (double)loaded;
            data->empty_costs[destination * recipe->origins + origin] = (double)empty;
        }
    }
}

ClassicCase classic_case_generate(const ClassicRecipe *recipe) {
    ClassicCase data = {.origin_count = recipe->origins,
                        .destination_count = recipe->destinations,
                        .orders = NEW_ARRAY(ClassicOrder, recipe->orders),
                        .order_count = recipe->orders,
                        .positions = NEW_ARRAY(int32_t, recipe->vehicles),
                        .vehicle_count = recipe->vehicles};
    /* Vehicles come last, so that a study of fleet sizes keeps its costs and orders. */
    Random random = {recipe->seed};
    draw_costs(&data, recipe, &random);
    for (int32_t i = 0; i < recipe->orders; i++) {
        data.orders[i].origin = random_below(&random, recipe->origins);
        data.orders[i].destination = random_below(&random, recipe->destinations);
    }
    for (int32_t i = 0; i < recipe->vehicles; i++) {
        data.positions[i] = random_below(&random, recipe->destinations);
    }
    return data;
}

void classic_case_free(ClassicCase *data) {
    free(data->loaded_costs);
    free(data->empty_costs);
    free(data->orders);
    free(data->positions);
    *data = (ClassicCase){0};
}
