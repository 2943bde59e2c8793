/* Sums up a batch's inputs in 64 bits. Things are hashed by what they say, and added up, so neither
 * their ids nor their order counts: an ERP may delete its orders and write them again. */
#include "store/replan/replan_reader.h"

#include "haulplan/base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGEST(...)                                                                                \
    digest_words((const int64_t[]){__VA_ARGS__}, ARRAY_LENGTH(((const int64_t[]){__VA_ARGS__})))

typedef struct Digester {
    const Problem *problem;
    int64_t *places; /* the digest of each one's code */
    int32_t place_count;
} Digester;

static int64_t digest_words(const int64_t *words, int32_t count) {
    uint64_t hash = 0;
    for (int32_t i = 0; i < count; i++) {
        hash = (hash ^ (hash >> 29) ^ (uint64_t)words[i]) * 0x9E3779B97F4A7C15U + 1;
    }
    return (int64_t)random_mix(hash);
}

uint64_t digest_text(const char *text) {
    uint64_t hash = text != NULL;
    for (; text && *text; text++) {
        hash = (hash ^ (unsigned char)*text) * 0x100000001B3U;
    }
    return random_mix(hash);
}

static int64_t of_text(const char *text) { return (int64_t)digest_text(text); }

static int64_t of_real(double value) {
    int64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return isnan(value) ? -1 : bits;
}

static int64_t add(int64_t sum, int64_t part) { return (int64_t)((uint64_t)sum + (uint64_t)part); }

static int64_t of_place(const Digester *digester, PlaceId place) {
    return place == NONE ? 0 : digester->places[place];
}

static int64_t of_tags(const Problem *problem, TagSet set) {
    int64_t sum = 0;
    for (int32_t i = 0; i < set.count; i++) {
        sum = add(sum, of_text(problem->tag_names[set.tags[i]]));
    }
    return sum;
}

static int64_t of_periods(Periods periods) {
    int64_t sum = periods.items != NULL;
    for (int32_t i = 0; periods.items && i < periods.count; i++) {
        sum = add(sum, DIGEST(periods.items[i].from, periods.items[i].until));
    }
    return sum;
}

static int64_t of_network(const Digester *digester, const Network *network) {
    const CostRules *rules = &network->rules;
    int64_t sum = DIGEST(of_real(rules->empty_ratio), of_real(rules->loaded_per_km),
                         of_real(rules->empty_per_km), of_real(rules->speed_kmh),
                         of_real(rules->road_factor));
    for (PlaceId from = 0; from < digester->place_count; from++) {
        for (int32_t i = network->first_listed[from]; i < network->first_listed[from + 1]; i++) {
            const Leg *leg = &network->listed_leg[i];
            PlaceId to = network->listed_target[i];
            if (to < digester->place_count) {
                sum = add(sum, DIGEST(digester->places[from], digester->places[to],
                                      leg->loaded_cost, leg->empty_cost, leg->loaded_time,
                                      leg->empty_time, of_real(leg->km)));
            }
        }
    }
    return sum;
}

static int64_t of_places(const Digester *digester) {
    const Problem *problem = digester->problem;
    int64_t sum = of_network(digester, &problem->network);
    for (int32_t t = 0; t < problem->table_count; t++) {
        sum = add(sum, DIGEST(t, of_network(digester, &problem->tables[t])));
    }
    for (PlaceId id = 0; id < digester->place_count; id++) {
        const Place *place = &problem->network.places[id];
        Site site = problem->sites ? problem->sites[id] : (Site){0};
        sum = add(sum, DIGEST(digester->places[id], place->load_time, place->unload_time,
                              of_real(place->latitude), of_real(place->longitude), site.bays,
                              of_periods(site.opening)));
    }
    return sum;
}

static int64_t of_vehicle(const Digester *digester, const Vehicle *vehicle) {
    const VehicleSpec *spec = &vehicle->spec;
    int64_t hours = 0;
    for (int32_t row = 0; spec->hours && row < spec->hours->count; row++) {
        const HoursLimit *limit = &spec->hours->limits[row];
        const HoursUsed *used = &spec->used[row];
        hours =
            DIGEST(hours, limit->kind, limit->pause, limit->driving, limit->work, limit->elapsed,
                   limit->handling_counts, used->driving, used->work, used->elapsed, used->given);
    }
    return DIGEST(of_text(vehicle->code), of_place(digester, spec->start),
                  of_place(digester, spec->end), spec->fixed_cost, spec->shift.from,
                  spec->shift.until, spec->max_duration, spec->max_loads, of_real(spec->capacity),
                  of_tags(digester->problem, spec->equipment), spec->table, spec->hourly_cost,
                  of_periods(spec->shifts), hours);
}

static int64_t of_name(const char *reference, int64_t id) {
    return reference ? of_text(reference) : id;
}

static int64_t of_order(const Digester *digester, int32_t index) {
    const Problem *problem = digester->problem;
    const Order *order = &problem->orders[index];
    const OrderTerms *terms = order->terms;
    int64_t rest = !terms ? 0
                          : DIGEST(terms->max_ride, terms->load_time, terms->unload_time,
                                   terms->carrier_cost, terms->due, terms->late_rate,
                                   terms->follows == NONE
                                       ? 0
                                       : of_text(problem->orders[terms->follows].reference));
    return DIGEST(of_name(order->reference, order->id), of_text(order->cargo),
                  of_place(digester, order->origin), of_place(digester, order->destination),
                  order->pickup.from, order->pickup.until, order->delivery.from,
                  order->delivery.until, order->priority, of_tags(problem, order->equipment),
                  order->pinned, rest,
                  problem->sizings ? of_real(problem->sizings[index].load_size) : 0);
}

static int64_t of_loads(const Digester *digester) {
    const Problem *problem = digester->problem;
    int64_t *orders = NEW_ARRAY(int64_t, problem->order_count);
    for (int32_t o = 0; o < problem->order_count; o++) {
        orders[o] = of_order(digester, o);
    }
    int64_t sum = 0;
    for (int32_t l = 0; l < problem->load_count; l++) {
        sum =
            add(sum, DIGEST(orders[problem->loads[l].order], of_real(problem->loads[l].quantity)));
    }
    for (int32_t i = 0; i < problem->rejected_count; i++) {
        const RejectedLoad *load = &problem->rejected[i];
        sum = add(sum, DIGEST(of_name(load->reference, load->order_id), of_real(load->quantity),
                              of_text(load->detail)));
    }
    free(orders);
    return sum;
}

/* A report's other values count only while it is new. */
static int64_t of_decisions(const DayVehicle *vehicle) {
    int64_t hash = vehicle->out_of_service + 2 * vehicle->has_bad_report;
    for (int32_t i = 0; i < vehicle->lock_count; i++) {
        hash = DIGEST(hash, vehicle->locks[i].order_id, vehicle->locks[i].number);
    }
    return hash == 0 ? 0 : DIGEST(of_text(vehicle->code), hash);
}

uint64_t digest_inputs(const Problem *problem, int32_t place_count, const Replan *replan) {
    Digester digester = {problem, NEW_ARRAY(int64_t, place_count), place_count};
    for (PlaceId place = 0; place < place_count; place++) {
        digester.places[place] = of_text(problem->network.places[place].code);
    }
    int64_t fleet = 0;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        fleet = add(fleet, of_vehicle(&digester, &problem->vehicles[v]));
    }
    for (VehicleId v = 0; replan && v < replan->vehicle_count; v++) {
        fleet = add(fleet, of_decisions(&replan->vehicles[v]));
    }
    int64_t places = of_places(&digester);
    int64_t loads = of_loads(&digester);
    free(digester.places);
    return (uint64_t)DIGEST(problem->objective, problem->method, problem->vehicle_use,
                            problem->max_vehicles, problem->fewest_vehicles,
                            of_text(problem->currency), fleet, places, loads);
}
