/* Drops rules from a copy of a problem. */
#include "haulplan/rules/relax.h"

#include "haulplan/rules/rates.h"
#include "rules/hours.h"
#include "rules/opening.h"

#include <assert.h>
#include <stdlib.h>

static void relax_sites(Problem *relaxed, Features dropped) {
    for (LoadClass *load = relaxed->classes; load < relaxed->classes + relaxed->class_count;
         load++) {
        if (dropped & FEATURE_OPENING_HOURS) {
            load->pickup = site_hull(relaxed, load->origin, load->pickup, load->terms.load_time);
            load->delivery =
                site_hull(relaxed, load->destination, load->delivery, load->terms.unload_time);
        }
        load->terms.max_ride = dropped & FEATURE_RIDE ? FOREVER : load->terms.max_ride;
        load->terms.change_weight = dropped & FEATURE_CHANGE_COST ? 0 : load->terms.change_weight;
    }
    if (!relaxed->sites) {
        return;
    }
    Site *sites =
        arena_zeroed(&relaxed->arena, (size_t)relaxed->network.place_count, sizeof *sites);
    for (PlaceId place = 0; place < relaxed->network.place_count; place++) {
        sites[place] = relaxed->sites[place];
        sites[place].opening =
            dropped & FEATURE_OPENING_HOURS ? (Periods){0} : relaxed->sites[place].opening;
        sites[place].bays = dropped & FEATURE_BAYS ? 0 : relaxed->sites[place].bays;
    }
    relaxed->sites = sites;
}

/* Types that shared a rule still do. */
static const HoursRule *without_elapsed_limits(Problem *relaxed, const Problem *original,
                                               TypeId type) {
    for (TypeId earlier = type - 1; earlier >= 0; earlier--) {
        if (original->types[earlier].spec.hours == original->types[type].spec.hours) {
            return relaxed->types[earlier].spec.hours;
        }
    }
    HoursRule *rule = arena_zeroed(&relaxed->arena, 1, sizeof *rule);
    *rule = *original->types[type].spec.hours;
    for (int32_t row = 0; row < rule->count; row++) {

        rule->limits[row].elapsed = FOREVER;
    }
    return rule;
}

static void relax_vehicles(Problem *relaxed, const Problem *original, Features dropped) {
    for (TypeId t = 0; t < relaxed->type_count; t++) {
        VehicleSpec *spec = &relaxed->types[t].spec;
        spec->table = dropped & FEATURE_COST_TABLES ? NONE : spec->table;
        spec->hourly_cost = dropped & FEATURE_HOURLY_PAY ? 0 : spec->hourly_cost;
        if (dropped & FEATURE_HOURS_RULE) {
            assert(spec->hourly_cost == 0 || relaxed->objective != OBJECTIVE_COST);
            spec->hours = NULL;
        } else if (dropped & FEATURE_COUPLED_CLOCKS && spec->hours) {
            spec->hours = without_elapsed_limits(relaxed, original, t);
            const HoursLimit *rest = unpaid_rest(spec->hours);
            spec->max_duration = rest && original->has_late_fees && spec->hourly_cost > 0
                                     ? FOREVER
                                     : spec->max_duration;
            spec->hourly_cost = rest && rest->handling_counts ? 0 : spec->hourly_cost;
        }
    }
    for (VehicleId v = 0; v < relaxed->vehicle_count; v++) {
        relaxed->vehicles[v].spec = relaxed->types[relaxed->vehicles[v].type].spec;
    }
}

/* What every vehicle would pay for the work itself goes into the legs, and so does the lateness
 * that cannot be avoided. Pay and fees are dropped together, and only with the cost tables. */
static void relax_prices(Problem *relaxed, const Problem *original, Features dropped) {
    relaxed->table_count = dropped & FEATURE_COST_TABLES ? 0 : relaxed->table_count;
    if (!(dropped & (FEATURE_HOURLY_PAY | FEATURE_LATE_FEES))) {
        return;
    }
    assert(relaxed->table_count == 0);
    for (ClassId c = 0; c < relaxed->class_count; c++) {
        LoadClass *load = &relaxed->classes[c];
        load->weight = load->leg.loaded_cost = least_load_weight(original, NULL, load);
        load->terms.late_rate = 0;
    }
    Network *network = &relaxed->network;
    int32_t listed = network->first_listed[network->place_count];
    network->listed_leg = arena_zeroed(&relaxed->arena, (size_t)listed, sizeof(Leg));
    for (int32_t i = 0; i < listed; i++) {
        Leg *leg = &network->listed_leg[i];
        *leg = original->network.listed_leg[i];
        leg->empty_cost = least_empty_weight(original, NULL, *leg);
    }
}

Problem relaxed_problem(const Problem *original, Features dropped) {
    assert(!(dropped & FEATURES_NEVER_DROPPED));
    Problem relaxed = *original;
    relaxed.arena = (Arena){0};
    relaxed.classes = COPY_ARRAY(original->classes, original->class_count);
    relaxed.types = COPY_ARRAY(original->types, original->type_count);
    relaxed.vehicles = COPY_ARRAY(original->vehicles, original->vehicle_count);
    relax_prices(&relaxed, original, dropped);
    relax_sites(&relaxed, dropped);
    relax_vehicles(&relaxed, original, dropped);
    problem_note_features(&relaxed);
    return relaxed;
}

void relaxed_problem_free(Problem *relaxed) {
    free(relaxed->classes);
    free(relaxed->types);
    free(relaxed->vehicles);
    arena_free(&relaxed->arena);
}
