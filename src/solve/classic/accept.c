/* Refuses a batch that the classic method cannot plan, naming the field in the way. */
#include "solve/classic/classic.h"

#include "solve/studies.h"

/* Its memory grows with the square of these. */
enum { CLASSIC_MOST_LOADS = 5000, CLASSIC_MOST_VEHICLES = 5000 };

#define ADVICE "; use method 'auto'"

static const char *vehicle_limit(const Problem *problem, const VehicleSpec *spec) {
    if (spec->shift.until != FOREVER) {
        return "available_until";
    }
    if (spec->max_duration != FOREVER) {
        return "max_minutes";
    }
    return spec->max_loads < problem->load_count ? "max_loads" : NULL;
}

/* A load that no vehicle may carry is simply left out. */
static const char *carrying_limit(const Problem *problem, ClassId c) {
    const LoadClass *load = &problem->classes[c];
    const char *field = NULL;
    bool carried = false;
    for (TypeId t = 0; t < problem->type_count; t++) {
        if (problem_may_carry(problem, t, c)) {
            carried = true;
        } else if (load->pinned != NONE) {
            field = "vehicle, which pins it";
        } else {
            field = load->capacity > problem->types[t].spec.capacity
                        ? "quantity, which is above some vehicles' capacity"
                        : "equipment, which some vehicles lack";
        }
    }
    return carried ? field : NULL;
}

static const char *load_limit(const Problem *problem, ClassId c) {
    const LoadClass *load = &problem->classes[c];
    if (!window_is_open(load->pickup)) {
        return load->pickup.until != FOREVER ? "pickup_until" : "pickup_from";
    }
    if (!window_is_open(load->delivery)) {
        return load->delivery.until != FOREVER ? "deliver_until" : "deliver_from";
    }
    return carrying_limit(problem, c);
}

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
        const char *field = vehicle_limit(problem, &problem->vehicles[v].spec);
        if (field) {
            return FAIL(error, ERROR_INPUT,
                        "vehicle %s: method 'classic' cannot keep its %s" ADVICE,
                        problem->vehicles[v].code, field);
        }
    }
    for (ClassId c = 0; c < problem->class_count; c++) {
        const char *field = load_limit(problem, c);
        if (field) {
            Arena arena = {0};
            const Order *order =
                &problem->orders[problem->loads[problem->classes[c].first_load].order];
            error_set(error, ERROR_INPUT, "order %s: method 'classic' cannot keep its %s" ADVICE,
                      order_label(order, &arena), field);
            arena_free(&arena);
            return false;
        }
    }
    return true;
}
