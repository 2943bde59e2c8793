/* Finds each value of a leg by the order of precedence: its own row, zero within one place, the
 * reverse row, the empty ratio, then rates applied to the distance. A closed leg has none. */
#include "haulplan/model/network.h"

#include "haulplan/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_ROAD_FACTOR 1.3

/* A table gets a direct index when that has at most this many cells for each listed leg. */
enum { DENSE_CELLS_PER_LEG = 8, DENSE_CELLS_ALWAYS = 1 << 16 };

CostRules cost_rules_none(void) {
    return (CostRules){false, NAN, NAN, NAN, NAN, DEFAULT_ROAD_FACTOR};
}

Leg leg_unknown(void) { return (Leg){UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, NAN}; }

static int64_t known_or(int64_t value, int64_t fallback) {
    return value == UNKNOWN ? fallback : value;
}

static Leg fill_gaps(Leg leg, Leg fallback) {
    return (Leg){known_or(leg.loaded_cost, fallback.loaded_cost),
                 known_or(leg.empty_cost, fallback.empty_cost),
                 known_or(leg.loaded_time, fallback.loaded_time),
                 known_or(leg.empty_time, fallback.empty_time),
                 isnan(leg.km) ? fallback.km : leg.km};
}

static double road_km(const Network *network, PlaceId from, PlaceId to) {
    const Place *a = &network->places[from];
    const Place *b = &network->places[to];
    if (!a->has_position || !b->has_position) {
        return NAN;
    }
    double squared_chord = 0;
    for (int axis = 0; axis < 3; axis++) {
        double step = a->direction[axis] - b->direction[axis];
        squared_chord += step * step;
    }
    double half_chord = sqrt(squared_chord) / 2;
    return 2 * EARTH_RADIUS_KM * asin(half_chord < 1 ? half_chord : 1) * network->rules.road_factor;
}

static Money money_if_given(double amount) {
    return isnan(amount) ? UNKNOWN : money_from_amount(amount);
}

static Leg apply_rates(const CostRules *rules, Leg leg) {
    if (leg.loaded_cost == UNKNOWN) {
        leg.loaded_cost = money_if_given(rules->loaded_per_km * leg.km);
    }
    if (leg.empty_cost == UNKNOWN) {
        leg.empty_cost = money_if_given(rules->empty_ratio * money_to_amount(leg.loaded_cost));
    }
    if (leg.empty_cost == UNKNOWN) {
        leg.empty_cost = money_if_given(rules->empty_per_km * leg.km);
    }
    double minutes = leg.km / rules->speed_kmh * 60;
    if (!isnan(minutes)) {
        Seconds time = seconds_from_minutes(minutes);
        leg.loaded_time = known_or(leg.loaded_time, time);
        leg.empty_time = known_or(leg.empty_time, time);
    }
    return leg;
}

Leg network_leg_of_length(const Network *network, double km) {
    Leg leg = leg_unknown();
    leg.km = km;
    return apply_rates(&network->rules, leg);
}

/* `given` has what the rows say; within one place the reverse row is the row itself. */
static Leg complete_leg(const Network *network, PlaceId from, PlaceId to, Leg given) {
    if (from == to) {
        return fill_gaps(given, (Leg){0});
    }
    if (isnan(given.km)) {
        given.km = road_km(network, from, to);
    }
    return apply_rates(&network->rules, given);
}

static int32_t find_listed(const Network *network, PlaceId from, PlaceId to) {
    if (network->listed_at) {
        return network->listed_at[(int64_t)from * network->place_count + to];
    }
    int32_t low = network->first_listed[from];
    int32_t end = network->first_listed[from + 1];
    for (int32_t high = end; low < high;) {
        int32_t middle = low + (high - low) / 2;
        if (network->listed_target[middle] < to) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < end && network->listed_target[low] == to ? low : NONE;
}

Leg network_leg(const Network *network, PlaceId from, PlaceId to) {
    int32_t listed = find_listed(network, from, to);
    return listed == NONE ? complete_leg(network, from, to, leg_unknown())
                          : network->listed_leg[listed];
}

/* A mention is a row read forwards (below row_count) or backwards (row_count added). */
typedef struct Mentions {
    const CostRow *rows;
    int32_t row_count, count;
} Mentions;

static const CostRow *mention_row(const Mentions *mentions, int32_t mention) {
    return &mentions->rows[mention < mentions->row_count ? mention : mention - mentions->row_count];
}

static PlaceId mention_place(const Mentions *mentions, int32_t mention, bool source) {
    const CostRow *row = mention_row(mentions, mention);
    return source == (mention < mentions->row_count) ? row->from : row->to;
}

/* A stable counting sort. It frees `order`; NULL stands for 0, 1, 2... */
static int32_t *sort_mentions(const Mentions *mentions, int32_t place_count, int32_t *order,
                              bool by_source) {
    int32_t *next = NEW_ARRAY(int32_t, place_count + 1);
    int32_t *sorted = NEW_ARRAY(int32_t, mentions->count);
    for (int32_t mention = 0; mention < mentions->count; mention++) {
        next[mention_place(mentions, mention, by_source) + 1]++;
    }
    for (PlaceId place = 0; place < place_count; place++) {
        next[place + 1] += next[place];
    }
    for (int32_t i = 0; i < mentions->count; i++) {
        int32_t mention = order ? order[i] : i;
        sorted[next[mention_place(mentions, mention, by_source)]++] = mention;
    }
    free(next);
    free(order);
    return sorted;
}

static void list_legs(Network *network, const Mentions *mentions) {
    int32_t *order = sort_mentions(mentions, network->place_count, NULL, false);
    order = sort_mentions(mentions, network->place_count, order, true);
    network->first_listed = NEW_ARRAY(int32_t, network->place_count + 1);
    network->listed_target = NEW_ARRAY(PlaceId, mentions->count);
    network->listed_leg = NEW_ARRAY(Leg, mentions->count);
    for (int32_t i = 0, listed = 0; i < mentions->count; i++, listed++) {
        PlaceId from = mention_place(mentions, order[i], true);
        PlaceId to = mention_place(mentions, order[i], false);
        Leg given = mention_row(mentions, order[i])->leg;
        bool closed =
            order[i] < mentions->row_count && mentions->rows[order[i]].closed && from != to;
        if (i + 1 < mentions->count && mention_place(mentions, order[i + 1], true) == from &&
            mention_place(mentions, order[i + 1], false) == to) {
            given = fill_gaps(given, mention_row(mentions, order[++i])->leg);
        }
        network->listed_target[listed] = to;
        network->listed_leg[listed] =
            closed ? leg_unknown() : complete_leg(network, from, to, given);
        network->first_listed[from + 1]++;
    }
    for (PlaceId place = 0; place < network->place_count; place++) {
        network->first_listed[place + 1] += network->first_listed[place];
    }
    free(order);
}

static void index_if_dense(Network *network) {
    int64_t places = network->place_count;
    int64_t cells = places * places;
    if (cells > DENSE_CELLS_ALWAYS + (int64_t)DENSE_CELLS_PER_LEG * network->first_listed[places]) {
        return;
    }
    network->listed_at = memory_resize(NULL, (size_t)cells, sizeof(int32_t));
    memset(network->listed_at, NONE, (size_t)cells * sizeof(int32_t));
    for (PlaceId from = 0; from < places; from++) {
        for (int32_t i = network->first_listed[from]; i < network->first_listed[from + 1]; i++) {
            network->listed_at[from * places + network->listed_target[i]] = i;
        }
    }
}

void network_finish(Network *network, const CostRow *rows, int32_t row_count) {
    for (PlaceId id = 0; id < network->place_count; id++) {
        Place *place = &network->places[id];
        double latitude = place->latitude * (M_PI / 180);
        double longitude = place->longitude * (M_PI / 180);
        place->direction[0] = cos(latitude) * cos(longitude);
        place->direction[1] = cos(latitude) * sin(longitude);
        place->direction[2] = sin(latitude);
    }
    list_legs(network,
              &(Mentions){rows, row_count, row_count * (network->rules.symmetric ? 2 : 1)});
    index_if_dense(network);
}

void network_free(Network *network) {
    free(network->places);
    free(network->first_listed);
    free(network->listed_target);
    free(network->listed_leg);
    free(network->listed_at);
    *network = (Network){0};
}
