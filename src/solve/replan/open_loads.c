/* Matches the stored loads to the present orders, and finds the loads that are still to be planned.
 */
#include "solve/replan/replanner.h"

#include "haulplan/model/cutting.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Less than this share of an order is an error of rounding, and no load. */
#define NEGLIGIBLE_SHARE 1e-9

const char *load_label(Replanner *planner, const char *reference, int64_t order_id,
                       int64_t number) {
    Arena *arena = &planner->scratch;
    const char *order = reference ? reference : arena_format(arena, "#%" PRId64, order_id);
    return number > 0 ? arena_format(arena, "load %" PRId64 " of order %s", number, order)
                      : arena_format(arena, "a load of order %s", order);
}

typedef struct NamedOrder {
    const char *reference;
    int64_t id;
} NamedOrder;

static int compare_references(const void *left, const void *right) {
    return strcmp(((const NamedOrder *)left)->reference, ((const NamedOrder *)right)->reference);
}

static void match_loads(const Problem *whole, const NamedOrder *named, size_t named_count,
                        DayLoad *loads, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        DayLoad *load = &loads[i];
        const NamedOrder *found = load->reference
                                      ? bsearch(&(NamedOrder){load->reference, 0}, named,
                                                named_count, sizeof *named, compare_references)
                                      : NULL;
        load->order_id = found ? found->id : load->order_id;
        load->order = find_order(whole, load->order_id);
    }
}

void match_orders(Replanner *planner) {
    const Problem *whole = planner->whole;
    Replan *replan = planner->replan;
    NamedOrder *named = NEW_ARRAY(NamedOrder, whole->order_count + whole->rejected_count);
    size_t count = 0;
    for (int32_t i = 0; i < whole->order_count + whole->rejected_count; i++) {
        int32_t r = i - whole->order_count;
        named[count] =
            r < 0 ? (NamedOrder){whole->orders[i].reference, whole->orders[i].id}
                  : (NamedOrder){whole->rejected[r].reference, whole->rejected[r].order_id};
        count += named[count].reference != NULL;
    }
    qsort(named, count, sizeof *named, compare_references);
    for (VehicleId v = 0; v < replan->vehicle_count; v++) {
        DayRoute *route = &replan->vehicles[v].stored;
        match_loads(whole, named, count, route->loads, route->load_count);
    }
    match_loads(whole, named, count, replan->unrouted, replan->unrouted_count);
    free(named);
}

/* One order's loads, as it is cut now and as the stored plan has them. */
typedef struct OrderTally {
    double quantity, full_load; /* NAN if it has none */
    double stored, kept;        /* quantities */
    int32_t kept_loads, released_loads;
    bool cut_anew; /* its present cut lacks a load that is kept */
    bool warned;
} OrderTally;

static void tally_stored(Replanner *planner, OrderTally *tallies, DayLoad *load, bool kept) {
    if (!kept && load->vehicle != NONE) {
        planner->released[planner->released_count++] = load;
    }
    if (load->order != NONE) {
        OrderTally *tally = &tallies[load->order];
        tally->stored += load->quantity;
        tally->kept += !kept ? 0 : isnan(load->quantity) ? tally->full_load : load->quantity;
        tally->kept_loads += kept;
        tally->released_loads += !kept && load->vehicle != NONE;
    }
}

static OrderTally *tally_orders(Replanner *planner, PairableList *kept) {
    const Problem *whole = planner->whole;
    Replan *replan = planner->replan;
    OrderTally *tallies = NEW_ARRAY(OrderTally, whole->order_count);
    for (const Load *load = whole->loads; load < whole->loads + whole->load_count; load++) {
        tallies[load->order].quantity += load->quantity;
        tallies[load->order].full_load = fmax(tallies[load->order].full_load, load->quantity);
    }
    size_t stored = (size_t)replan->unrouted_count;
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        stored += (size_t)replan->vehicles[v].stored.load_count;
    }
    planner->released = arena_zeroed(&planner->scratch, stored, sizeof(DayLoad *));
    *kept = (PairableList){NEW_ARRAY(Pairable, stored), 0};
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        DayRoute *route = &replan->vehicles[v].stored;
        for (int32_t i = 0; i < route->load_count; i++) {
            DayLoad *load = &route->loads[i];
            bool is_kept = i < planner->vehicles[v].past.load_count;
            tally_stored(planner, tallies, load, is_kept);
            if (is_kept && load->order != NONE) {
                kept->items[kept->count++] =
                    (Pairable){load->order, load->quantity, v, load->number, NONE};
            }
        }
    }
    for (int32_t i = 0; i < replan->unrouted_count; i++) {
        tally_stored(planner, tallies, &replan->unrouted[i], false);
    }
    return tallies;
}

static bool differ(double a, double b) {
    return isnan(a) != isnan(b) || fabs(a - b) > NEGLIGIBLE_SHARE * fabs(a);
}

static bool order_has_changed(const Order *order, const OrderTally *tally, const DayLoad *load) {
    const Order *then = load->as_ordered ? load->as_ordered : order;
    return order->origin != load->origin || order->destination != load->destination ||
           differ(tally->quantity, tally->stored) ||
           strcmp(order->cargo ? order->cargo : "", load->cargo ? load->cargo : "") != 0 ||
           memcmp(&order->pickup, &then->pickup, sizeof(Window)) != 0 ||
           memcmp(&order->delivery, &then->delivery, sizeof(Window)) != 0 ||
           order->priority != then->priority ||
           (order->pinned != NONE && order->pinned != load->vehicle);
}

static void warn_of_changed_orders(Replanner *planner, OrderTally *tallies) {
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        const DayRoute *past = &planner->vehicles[v].past;
        for (int32_t i = 0; i < past->load_count; i++) {
            const DayLoad *load = &past->loads[i];
            OrderTally *tally = load->order == NONE ? NULL : &tallies[load->order];
            if (tally && (tally->warned ||
                          !order_has_changed(&planner->whole->orders[load->order], tally, load))) {
                continue;
            }
            messages_add(&planner->outcome->messages, SEVERITY_WARNING,
                         tally ? "kept_order_changed" : "kept_order_gone", "orders",
                         load->reference
                             ? load->reference
                             : arena_format(&planner->scratch, "#%" PRId64, load->order_id),
                         "%s has already left with %s, so it is kept as it was planned, although "
                         "the order %s.",
                         planner->replan->vehicles[v].code,
                         load_label(planner, load->reference, load->order_id, load->number),
                         tally ? "has changed" : "is gone or can no longer be planned");
            if (tally) {
                tally->warned = true;
            }
        }
    }
}

static void add_open_load(Replanner *planner, int32_t order, int32_t number, double quantity) {
    RESERVE(planner->loads, planner->load_capacity, planner->load_count + 1);
    planner->loads[planner->load_count++] = (OpenLoad){order, number, quantity, NULL, NONE, false};
}

/* Where each vehicle takes as much as it can, the stored loads keep their sizes. */
static void cut_what_is_left(Replanner *planner, OrderTally *tallies) {
    for (int32_t i = 0; planner->whole->sizings && i < planner->released_count; i++) {
        const DayLoad *load = planner->released[i];
        if (load->order == NONE) {
            continue;
        }
        OrderTally *tally = &tallies[load->order];
        if (tally->cut_anew &&
            tally->kept + load->quantity <= tally->quantity * (1 + NEGLIGIBLE_SHARE) &&
            !(load->quantity > planner->whole->sizings[load->order].load_size)) {
            tally->kept += load->quantity;
            add_open_load(planner, load->order, load->number, load->quantity);
        }
    }
    for (int32_t o = 0; o < planner->whole->order_count; o++) {
        double left = tallies[o].quantity - tallies[o].kept;
        if (tallies[o].cut_anew && left > NEGLIGIBLE_SHARE * tallies[o].quantity) {
            Cut cut = cut_quantity(left, tallies[o].full_load);
            for (int32_t i = 1; i <= cut.count; i++) {
                add_open_load(planner, o, 0, i < cut.count ? cut.full : cut.last);
            }
        }
    }
}

static int compare_open_loads(const void *left, const void *right) {
    const OpenLoad *a = left;
    const OpenLoad *b = right;
    int order = compare64(a->order, b->order);
    order = order != 0 ? order : compare64(a->number, b->number);
    return order != 0 ? order : compare_doubles(&b->quantity, &a->quantity);
}

static void take_out_kept_loads(Replanner *planner, OrderTally *tallies, PairableList kept) {
    const Problem *whole = planner->whole;
    PairableList cut = {NEW_ARRAY(Pairable, whole->load_count), whole->load_count};
    for (int32_t l = 0; l < whole->load_count; l++) {
        const Load *load = &whole->loads[l];
        cut.items[l] = (Pairable){load->order, load->quantity, NONE, load->number, NONE};
        tallies[load->order].cut_anew |= whole->sizings && !isnan(load->quantity);
    }
    pair_up(kept, cut, SAME_QUANTITY | SAME_TURN);
    pair_up(kept, cut, SAME_QUANTITY);
    for (int32_t k = 0; k < kept.count; k++) {
        tallies[kept.items[k].group].cut_anew |= kept.items[k].partner == NONE;
    }
    RESERVE(planner->loads, planner->load_capacity, 1);
    for (int32_t l = 0; l < whole->load_count; l++) {
        const Load *load = &whole->loads[l];
        if (cut.items[l].partner == NONE && !tallies[load->order].cut_anew) {
            add_open_load(planner, load->order, load->number, load->quantity);
        }
    }
    free(cut.items);
    cut_what_is_left(planner, tallies);
    qsort(planner->loads, (size_t)planner->load_count, sizeof(OpenLoad), compare_open_loads);
    planner->first_load =
        arena_zeroed(&planner->scratch, (size_t)whole->order_count + 1, sizeof(int32_t));
    for (int32_t o = 0, l = 0; o <= whole->order_count; o++) {
        while (l < planner->load_count && planner->loads[l].order < o) {
            l++;
        }
        planner->first_load[o] = l;
    }
}

/* Where an order has lost some of several loads, or their sizes have changed, other pairs could
 * make for fewer moves. */
static void pair_with_stored_loads(Replanner *planner, const OrderTally *tallies) {
    PairableList open = {NEW_ARRAY(Pairable, planner->load_count), planner->load_count};
    PairableList stored = {NEW_ARRAY(Pairable, planner->released_count), planner->released_count};
    for (int32_t l = 0; l < open.count; l++) {
        const OpenLoad *load = &planner->loads[l];
        open.items[l] = (Pairable){load->order, load->quantity, NONE, load->number, NONE};
    }
    for (int32_t i = 0; i < stored.count; i++) {
        const DayLoad *load = planner->released[i];
        stored.items[i] = (Pairable){load->order, load->quantity, NONE, load->number, NONE};
    }
    pair_up(open, stored, SAME_QUANTITY | SAME_TURN);
    pair_up(open, stored, SAME_QUANTITY);
    bool *doubtful = NEW_ARRAY(bool, planner->whole->order_count);
    for (int32_t i = 0; i < stored.count; i++) {
        int32_t o = planner->released[i]->order;
        if (stored.items[i].partner == NONE && o != NONE && !doubtful[o]) {
            int32_t loads = planner->first_load[o + 1] - planner->first_load[o];
            doubtful[o] = true;
            planner->doubtful_moves += max32(loads, tallies[o].released_loads) > 1
                                           ? min32(loads, tallies[o].released_loads)
                                           : 0;
        }
    }
    pair_up(open, stored, 0);
    for (int32_t i = 0; i < stored.count; i++) {
        const DayLoad *load = planner->released[i];
        int32_t partner = stored.items[i].partner;
        if (partner != NONE) {
            planner->loads[partner].stored = load;
            planner->loads[partner].number = load->number;
        }
        if (partner != NONE && load->vehicle != WITH_CARRIER) {
            itinerary_add(&planner->vehicles[load->vehicle].stored, partner);
        }
    }
    free(doubtful);
    free(open.items);
    free(stored.items);
}

void list_open_loads(Replanner *planner) {
    PairableList kept;
    OrderTally *tallies = tally_orders(planner, &kept);
    warn_of_changed_orders(planner, tallies);
    take_out_kept_loads(planner, tallies, kept);
    pair_with_stored_loads(planner, tallies);
    free(kept.items);
    free(tallies);
}
