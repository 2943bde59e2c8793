/* Cutting quantities, against whole-number arithmetic. */
#include "haulplan/base/random.h"
#include "haulplan/model/cutting.h"
#include "unit.h"

#include <math.h>

TEST(decimals_are_cut_exactly_as_their_digits_would_be) {
    Random random = {3};
    for (int i = 0; i < 100000; i++) {
        double unit = pow(10, random_below(&random, 7));
        int64_t size = 1 + random_below(&random, i % 2 ? 50 : 500000);
        int64_t count = 1 + random_below(&random, i % 3 ? 10 : 1000000);
        int64_t last = i % 5 ? 1 + random_below(&random, (int32_t)size) : size;
        double quantity = (double)((count - 1) * size + last) / unit;
        Cut cut = cut_quantity(quantity, (double)size / unit);
        unit_context("%.15g by %.15g", quantity, (double)size / unit);
        if (!CHECK(cut.count == (double)count) || !CHECK(cut.last == (double)last / unit)) {
            break;
        }
    }
}

TEST(a_sum_that_a_client_made_in_binary_leaves_no_crumb) {
    CHECK(cut_quantity(0.1 + 0.2, 0.1).count == 3);
    CHECK(cut_quantity(nextafter(25, 26), 25).last == 25);
    CHECK(cut_quantity(1e300, 1e-300).count > INT32_MAX);
}

static FullLoad full_load_of(const double *capacities, int32_t count) {
    Vehicle vehicles[5];
    for (int32_t v = 0; v < count; v++) {
        vehicles[v].spec = vehicle_spec_at(0);
        vehicles[v].spec.capacity = capacities[v];
    }
    Capacities fleet = capacities_of(vehicles, count);
    FullLoad full = capacities_full_load(&fleet, (TagSet){0});
    capacities_free(&fleet);
    return full;
}

TEST(a_full_load_is_the_most_common_capacity_that_is_given) {
    CHECK(full_load_of((double[]){30, 10, 20, 10}, 4).size == 10);
    CHECK(full_load_of((double[]){20, 10, 20, 10, 3}, 5).size == 20);
    CHECK(full_load_of((double[]){INFINITY, 25, INFINITY}, 3).size == 25);
    CHECK(full_load_of((double[]){INFINITY, 25}, 2).mixed);
    CHECK(!full_load_of((double[]){25, 25}, 2).mixed);
    CHECK(isnan(full_load_of((double[]){INFINITY, INFINITY}, 2).size));
}
