/* Drops rules from a copy of a problem. */
#include "haulplan/rules/relax.h"

#include "rules/handling.h"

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
    }
    if (!relaxed->sites) {
        return;
    }
    Site *sites =
        arena_zeroed(&relaxed->arena, (size_t)relaxed->network.place_count, sizeof *sites);
    for (PlaceId place = 0; place < relaxed->network.place_count; place++) {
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
        if (dropped & FEATURE_HOURS_RULE) {
            spec->hours = NULL;
        } else if (dropped & FEATURE_COUPLED_CLOCKS && spec->hours) {
            spec->hours = without_elapsed_limits(relaxed, original, t);
        }
    }
    for (VehicleId v = 0; v < relaxed->vehicle_count; v++) {
        relaxed->vehicles[v].spec = relaxed->types[relaxed->vehicles[v].type].spec;
    }
}

Problem relaxed_problem(const Problem *original, Features dropped) {
    assert(!(dropped & FEATURE_SHIFTS));
    Problem relaxed = *original;
    relaxed.arena = (Arena){0};
    relaxed.classes = COPY_ARRAY(original->classes, original->class_count);
    relaxed.types = COPY_ARRAY(original->types, original->type_count);
    relaxed.vehicles = COPY_ARRAY(original->vehicles, original->vehicle_count);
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
