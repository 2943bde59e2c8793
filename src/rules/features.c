/* Finds the rules that a problem uses, and what follows from them. */
#include "haulplan/rules/features.h"

#include "haulplan/rules/bays.h"
#include "haulplan/rules/carrying.h"

#include "haulplan/rules/chains.h"
#include "haulplan/rules/rates.h"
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
    {"follows", 0},
    {"max_ride_minutes", NEEDS_MINUTES},
    {"places' opening_hours", NEEDS_MINUTES},
    {"hours_rule", NEEDS_MINUTES | LIMITS_WORK},
    {"shifts", NEEDS_MINUTES | LIMITS_WORK},
    {"places' bays", NEEDS_MINUTES},
    {"hours_rule", 0},
    {"cost_table", 0},
    {"hourly_cost", NEEDS_MINUTES | LIMITS_WORK},
    {"due_at", NEEDS_MINUTES},
    {"carrier_cost", 0},
    {"change_cost", 0},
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
           when(spec->hours, FEATURE_HOURS_RULE) | when(spec->shifts.items, FEATURE_SHIFTS) |
           when(spec->table != NONE, FEATURE_COST_TABLES) |
           when(spec->hourly_cost > 0, FEATURE_HOURLY_PAY);
}

Features vehicle_features(const Problem *problem, const VehicleSpec *spec) {
    return spec_features(spec) & ~when(spec->max_loads >= problem->load_count, FEATURE_MAX_LOADS) &
           ~when(problem->objective != OBJECTIVE_COST, FEATURE_HOURLY_PAY);
}

bool vehicle_is_limited(const VehicleSpec *spec) {
    return has_trait(spec_features(spec) & ~(Features)FEATURE_HOURLY_PAY, LIMITS_WORK);
}

static bool has_opening_hours(const Problem *problem, PlaceId place) {
    return problem->sites && problem->sites[place].opening.items;
}

static Features own_features(const Problem *problem, const LoadClass *load) {
    return when(has_opening_hours(problem, load->origin) ||
                    has_opening_hours(problem, load->destination),
                FEATURE_OPENING_HOURS) |
           when(load_needs_bays(problem, load), FEATURE_BAYS) |
           when(load->pickup.until != FOREVER, FEATURE_PICKUP_UNTIL) |
           when(load->pickup.from != -FOREVER, FEATURE_PICKUP_FROM) |
           when(load->delivery.until != FOREVER, FEATURE_DELIVER_UNTIL) |
           when(load->delivery.from != -FOREVER, FEATURE_DELIVER_FROM) |
           when(load->terms.max_ride != FOREVER, FEATURE_RIDE) |
           when(load->terms.due != FOREVER && load->terms.late_rate > 0 &&
                    problem->objective == OBJECTIVE_COST,
                FEATURE_LATE_FEES) |
           when(load->leader != NONE || load->follower != NONE, FEATURE_CHAINS) |
           when(load->terms.change_weight > 0, FEATURE_CHANGE_COST) |
           when(load->outside != UNKNOWN, FEATURE_CARRIERS);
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
    return own_features(problem, &problem->classes[class_id]) |
           when(carried, carrying_features(faults));
}

static bool couples_clocks(const Problem *problem) {
    Seconds longest_ride = 0;
    bool late_fees = false;
    for (ClassId c = 0; problem->timed && c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        late_fees |= (own_features(problem, load) & FEATURE_LATE_FEES) != 0;
        if (load->terms.max_ride != FOREVER && has_opening_hours(problem, load->destination)) {
            longest_ride = max64(longest_ride, load->terms.max_ride);
        }
    }
    bool coupled = false;
    for (TypeId t = 0; t < problem->type_count; t++) {
        const VehicleSpec *spec = &problem->types[t].spec;
        coupled |= vehicle_couples_clocks(
            spec, longest_ride, vehicle_features(problem, spec) & FEATURE_HOURLY_PAY, late_fees);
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
        features |= own_features(problem, &problem->classes[c]) |
                    carrying_features(carriage_faults(&common, &needed));
    }
    return features;
}

bool problem_has_limits(const Problem *problem) { return problem_features(problem) != 0; }

void problem_note_features(Problem *problem) {
    Features features = problem_features(problem);
    problem->needs_walk = features & ~(Features)FEATURES_OF_SEGMENTS;
    problem->needs_bookings = features & FEATURE_BAYS;
    problem->couples_clocks = features & FEATURE_COUPLED_CLOCKS;
    problem->times_have_prices = features & (FEATURE_HOURLY_PAY | FEATURE_LATE_FEES);
    problem->has_late_fees = features & FEATURE_LATE_FEES;
    problem->has_outside_weights = features & FEATURE_CARRIERS;
    problem->has_chains = features & FEATURE_CHAINS;
    problem->has_change_costs = features & FEATURE_CHANGE_COST;
    problem->common_hours = common_hours_rule(problem);
    problem->least_hourly_cost = problem->type_count > 0 ? WEIGHT_MAX : 0;
    for (TypeId t = 0; t < problem->type_count; t++) {
        problem->least_hourly_cost =
            min64(problem->least_hourly_cost, problem->types[t].spec.hourly_cost);
    }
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
    if (problem->table_count > 0) {
        merge_cost_tables(problem);
    }
    group_loads_and_vehicles(problem);
    link_chains(problem);
    rank_classes(problem);
    for (ClassId c = 0; c < problem->class_count; c++) {
        LoadClass *load = &problem->classes[c];
        load->outside =
            problem->objective == OBJECTIVE_COST
                ? add_known(load->terms.carrier_cost, weigh_change(load, CARRIERS_BADGE))
                : UNKNOWN;
        features |=
            own_features(problem, load) | when(load->terms.due != FOREVER, FEATURE_LATE_FEES);
    }
    problem->timed = has_trait(features, NEEDS_MINUTES) || problem->sites;
    problem_note_features(problem);
    for (LoadClass *load = problem->classes; load < problem->classes + problem->class_count;
         load++) {
        load->weight = weigh_haul(problem, load, load->leg);
    }
}
