/* Refuses a batch that the classic method cannot plan, naming the field in the way. */
#include "solve/classic/classic.h"

#include "haulplan/rules/features.h"
#include "solve/studies.h"

/* Its memory grows with the square of these. */
enum { CLASSIC_MOST_LOADS = 5000, CLASSIC_MOST_VEHICLES = 5000 };

#define ADVICE "; use method 'auto'"

bool classic_accepts(const Problem *problem, Error *error) {
    if (problem->load_count > CLASSIC_MOST_LOADS ||
        problem->vehicle_count > CLASSIC_MOST_VEHICLES) {
        return FAIL(error, ERROR_INPUT,
                    "method 'classic' takes at most %d loads and %d vehicles, and the batch has %d "
                    "and %d" ADVICE,
                    CLASSIC_MOST_LOADS, CLASSIC_MOST_VEHICLES, problem->load_count,
                    problem->vehicle_count);
    }
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        Features features = vehicle_features(problem, &problem->vehicles[v].spec);
        if (features) {
            return FAIL(error, ERROR_INPUT,
                        "vehicle %s: method 'classic' cannot keep its %s" ADVICE,
                        problem->vehicles[v].code, feature_column(features));
        }
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        Features features = class_features(problem, c);
        if (features) {
            Arena arena = {0};
            const Order *order =
                &problem->orders[problem->loads[problem->classes[c].first_load].order];
            error_set(error, ERROR_INPUT, "order %s: method 'classic' cannot keep its %s" ADVICE,
                      order_label(order, &arena), feature_column(features));
            arena_free(&arena);
            return false;
        }
    }
    Features others = problem_features(problem) & ~(Features)FEATURES_BASIC;
    return !others || FAIL(error, ERROR_INPUT, "method 'classic' cannot keep the batch's %s" ADVICE,
                           feature_column(others));
}
