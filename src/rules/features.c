/* Finds the rules that a problem uses, and what follows from them. */
#include "haulplan/rules/features.h"

#include "haulplan/rules/bays.h"
#include "haulplan/rules/carrying.h"

#include "model/grouping.h"
#include "rules/hours.h"

enum {
    NEEDS_MINUTES = 1 << 0, /* with it, a leg without minutes cannot be driven */
    LIMITS_WORK = 1 << 1,   /* it keeps one vehicle from taking every load */
};

/* In the order of the features' bits. */
static const struct {
    const char *column;
    int traits;
} feature_table[] = {
    {"available_until", NEEDS_MINUTES | LIMITS_WORK},
    {"max_minutes", NEEDS_MINUTES | LIMITS_WORK},
    {"max_loads", LIMITS_WORK},
    {"pickup_until", NEEDS_MINUTES},
    {"pickup_from", NEEDS_MINUTES},
    {"deliver_until", NEEDS_MINUTES},
    {"deliver_from", NEEDS_MINUTES},
    {"vehicle, which pins it", 0},
    {"quantity, which is above some vehicles' capacity", 0},
    {"equipment, which some vehicles lack", 0},
    {"max_ride_minutes", NEEDS_MINUTES},
    {"places' opening_hours", NEEDS_MINUTES},
    {"hours_rule", NEEDS_MINUTES | LIMITS_WORK},
    {"shifts", NEEDS_MINUTES | LIMITS_WORK},
    {"places' bays", NEEDS_MINUTES},
    {"hours_rule", 0},
};

const char *feature_column(Features features) {
    return feature_table[__builtin_ctz(features)].column;
}

static bool has_trait(Features features, int trait) {
    for (; features; features &= features - 1) {
        if (feature_table[__builtin_ctz(features)].traits & trait) {
            return true;
        }
    }
    return false;
}

static Features when(bool condition, Features feature) { return condition ? feature : 0; }

static Features spec_features(const VehicleSpec *spec) {
    return when(spec->shift.until != FOREVER, FEATURE_AVAILABLE_UNTIL) |
           when(spec->max_duration != FOREVER, FEATURE_MAX_MINUTES) |
           when(spec->max_loads != NO_LIMIT, FEATURE_MAX_LOADS) |
           when(spec->hours, FEATURE_HOURS_RULE) | when(spec->shifts.items, FEATURE_SHIFTS);
}

Features vehicle_features(const Problem *problem, const VehicleSpec *spec) {
    return spec_features(spec) & ~when(spec->max_loads >= problem->load_count, FEATURE_MAX_LOADS);
}

bool vehicle_is_limited(const VehicleSpec *spec) {
    return has_trait(spec_features(spec), LIMITS_WORK);
}

static bool has_opening_hours(const Problem *problem, PlaceId place) {
    return problem->sites && problem->sites[place].opening.items;
}

static Features time_features(const Problem *problem, const LoadClass *load) {
    return when(has_opening_hours(problem, load->origin) ||
                    has_opening_hours(problem, load->destination),
                FEATURE_OPENING_HOURS) |
           when(load_needs_bays(problem, load), FEATURE_BAYS) |
           when(load->pickup.until != FOREVER, FEATURE_PICKUP_UNTIL) |
           when(load->pickup.from != -FOREVER, FEATURE_PICKUP_FROM) |
           when(load->delivery.until != FOREVER, FEATURE_DELIVER_UNTIL) |
           when(load->delivery.from != -FOREVER, FEATURE_DELIVER_FROM) |
           when(load->terms.max_ride != FOREVER, FEATURE_RIDE);
}

static Features carrying_features(Faults faults) {
    return when(faults & FAULT_PINNED, FEATURE_PIN) |
           when(faults & FAULT_CAPACITY, FEATURE_CAPACITY) |
           when(faults & FAULT_EQUIPMENT, FEATURE_EQUIPMENT);
}

/* A load that no vehicle may carry is simply left out, so it makes no vehicle special. */
Features class_features(const Problem *problem, ClassId class_id) {
    Faults faults = 0;
    bool carried = false;
    for (TypeId t = 0; t < problem->type_count; t++) {
        Faults own = carrying_faults(problem, t, class_id);
        faults |= own;
        carried |= !own;
    }
    return time_features(problem, &problem->classes[class_id]) |
           when(carried, carrying_features(faults));
}

static bool couples_clocks(const Problem *problem) {
    Seconds longest_ride = 0;
    for (ClassId c = 0; problem->sites && c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        if (load->terms.max_ride != FOREVER && has_opening_hours(problem, load->destination)) {
            longest_ride = max64(longest_ride, load->terms.max_ride);
        }
    }
    bool coupled = false;
    for (TypeId t = 0; t < problem->type_count; t++) {
        coupled |= vehicle_couples_clocks(&problem->types[t].spec, longest_ride);
    }
    return coupled;
}

Features problem_features(const Problem *problem) {
    Features features = when(couples_clocks(problem), FEATURE_COUPLED_CLOCKS);
    for (TypeId t = 0; t < problem->type_count; t++) {
        features |= vehicle_features(problem, &problem->types[t].spec);
    }
    Carriage common = carriage_of_whole_fleet(problem);
    for (ClassId c = 0; c < problem->class_count; c++) {
        Carriage needed = carriage_needed(&problem->classes[c]);
        features |= time_features(problem, &problem->classes[c]) |
                    carrying_features(carriage_faults(&common, &needed));
    }
    return features;
}

bool problem_has_limits(const Problem *problem) { return problem_features(problem) != 0; }

static Weight weigh_load(const Problem *problem, const LoadClass *load) {

    if (problem->objective == OBJECTIVE_TIME) {
        return add_known(load->leg.loaded_time, load->terms.load_time + load->terms.unload_time);
    }
    return problem->timed && load->leg.loaded_time == UNKNOWN ? UNKNOWN : load->leg.loaded_cost;
}

void problem_note_features(Problem *problem) {
    Features features = problem_features(problem);
    problem->needs_walk = features & ~(Features)FEATURES_OF_SEGMENTS;
    problem->needs_bookings = features & FEATURE_BAYS;
    problem->couples_clocks = features & FEATURE_COUPLED_CLOCKS;
    problem->common_hours = common_hours_rule(problem);
}

void problem_finish(Problem *problem) {
    Features features = 0;
    bool fixed_costs = false;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        VehicleSpec *spec = &problem->vehicles[v].spec;
        spec->shift.from = max64(spec->shift.from, problem->plan_start);
        features |= spec_features(spec);
        fixed_costs |= spec->fixed_cost > 0;
    }
    if (problem->method == METHOD_CLASSIC) {
        problem->vehicle_use = VEHICLE_USE_ALL;
    } else if (problem->vehicle_use == VEHICLE_USE_AUTO) {
        bool restrained =
            fixed_costs || problem->fewest_vehicles || has_trait(features, LIMITS_WORK);
        problem->vehicle_use = restrained ? VEHICLE_USE_AS_NEEDED : VEHICLE_USE_ALL;
        problem->all_by_default = !restrained;
    }
    problem->max_vehicles = min32(problem->max_vehicles, problem->vehicle_count);
    group_loads_and_vehicles(problem);
    for (ClassId c = 0; c < problem->class_count; c++) {
        features |= time_features(problem, &problem->classes[c]);
    }
    problem->timed = has_trait(features, NEEDS_MINUTES) || problem->sites;
    problem_note_features(problem);
    for (LoadClass *load = problem->classes; load < problem->classes + problem->class_count;
         load++) {
        load->weight = weigh_load(problem, load);
    }
}
