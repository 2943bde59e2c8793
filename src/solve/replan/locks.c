/* Finds the loads with which each vehicle must go on: the rest of a chain that it has begun, and
 * then those that the dispatcher has locked. */
#include "solve/replan/replanner.h"

#include <math.h>
#include <stdlib.h>

bool refuse_lock(Replanner *planner, VehicleId vehicle, const char *what, const char *why,
                 Error *error) {
    const char *code = planner->replan->vehicles[vehicle].code;
    error_set(error, ERROR_INPUT,
              "The lock of %s on %s cannot be kept: %s. Change or delete it in "
              "locked_loads.",
              what, code, why);
    messages_add(&planner->outcome->messages, SEVERITY_ERROR, "lock_breaks_limit", "locked_loads",
                 code, "%s", error->text);
    return false;
}

/* The open load of the order that follows this one, or NONE. */
static int32_t follower_of(const Replanner *planner, int32_t order) {
    const OrderTerms *terms = order == NONE ? NULL : planner->whole->orders[order].terms;
    if (!terms || terms->followed_by == NONE) {
        return NONE;
    }
    const int32_t *first = &planner->first_load[terms->followed_by];
    return first[0] < first[1] && planner->loads[first[0]].bound_to == NONE ? first[0] : NONE;
}

static void bind_followers(Replanner *planner, VehicleId v, int32_t order) {
    for (int32_t next = follower_of(planner, order); next != NONE;
         next = follower_of(planner, planner->loads[next].order)) {
        planner->loads[next].bound_to = v;
        itinerary_add(&planner->vehicles[v].locks, next);
    }
}

/* One for each lock of all the vehicles, in their order: it has a partner if it has lapsed. */
static PairableList find_lapsed_locks(const Replanner *planner) {
    const DayVehicle *vehicles = planner->replan->vehicles;
    int32_t lock_count = 0;
    int32_t kept_count = 0;
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        lock_count += vehicles[v].lock_count;
        kept_count += planner->vehicles[v].past.load_count;
    }
    PairableList locks = {NEW_ARRAY(Pairable, lock_count), 0};
    PairableList kept = {NEW_ARRAY(Pairable, kept_count), 0};
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        for (int32_t i = 0; i < vehicles[v].lock_count; i++) {
            const LockedLoad *lock = &vehicles[v].locks[i];
            locks.items[locks.count++] =
                (Pairable){lock->order_id, NAN, lock->number > 0 ? NONE : v, lock->number, NONE};
        }
        for (int32_t i = 0; i < planner->vehicles[v].past.load_count; i++) {
            const DayLoad *load = &planner->vehicles[v].past.loads[i];
            kept.items[kept.count++] = (Pairable){load->order_id, NAN, v, load->number, NONE};
        }
    }
    pair_up(locks, kept, SAME_TURN);
    pair_up(locks, kept, SAME_VEHICLE);
    for (int32_t i = 0; i < locks.count; i++) {
        int32_t order = find_order(planner->whole, locks.items[i].group);
        if (order != NONE && planner->first_load[order] == planner->first_load[order + 1]) {
            locks.items[i].partner = 0; /* all its loads are kept, whoever took them */
        }
    }
    free(kept.items);
    return locks;
}

/* The load of that number; or without one, the load that the vehicle had, else a new one. */
static int32_t choose_load(const Replanner *planner, VehicleId v, int32_t order, int64_t number) {
    int32_t chosen = NONE;
    int best = 0;
    for (int32_t l = planner->first_load[order]; l < planner->first_load[order + 1]; l++) {
        const OpenLoad *load = &planner->loads[l];
        int merit = number > 0                   ? load->number == number
                    : load->is_locked            ? 0
                    : !load->stored              ? 2
                    : load->stored->vehicle == v ? 3
                                                 : 1;
        if (merit > best) {
            best = merit;
            chosen = l;
        }
    }
    return chosen;
}

static const char *obstacle_to_lock(const Replanner *planner, VehicleId v, const OpenLoad *load) {
    const Order *order = &planner->whole->orders[load->order];
    const Resumption *own = &planner->vehicles[v];
    if (own->concession != CONCEDE_NOTHING) {
        return planner->replan->vehicles[v].out_of_service ? "the vehicle is out_of_service"
               : is_in_fleet(planner, v)                   ? "the vehicle's report has a bad value"
                                                           : "no available vehicle has that code";
    }
    if (load->is_locked) {
        return "another row locks the same load";
    }
    if (order->pinned != NONE && order->pinned != v) {
        return "the order is pinned to another vehicle";
    }
    int64_t leader = order->terms ? order->terms->follows : NONE;
    bool may_lead =
        leader == NONE || planner->first_load[leader] == planner->first_load[leader + 1];
    return (load->bound_to == NONE ? may_lead : load->bound_to == v)
               ? NULL
               : "it must come directly after the order that it follows (follows)";
}

static bool place_lock(Replanner *planner, VehicleId v, const LockedLoad *lock, Error *error) {
    int32_t order = find_order(planner->whole, lock->order_id);
    const char *what =
        load_label(planner, order == NONE ? NULL : planner->whole->orders[order].reference,
                   lock->order_id, lock->number);
    int32_t chosen = order == NONE ? NONE : choose_load(planner, v, order, lock->number);
    const char *code = planner->replan->vehicles[v].code;
    if (chosen == NONE) {
        messages_add(
            &planner->outcome->messages, SEVERITY_WARNING, "lock_without_load", "locked_loads",
            code, "The lock of %s on %s is passed over: the batch has no such load left to plan.",
            what, code);
        return true;
    }
    OpenLoad *load = &planner->loads[chosen];
    const char *why = obstacle_to_lock(planner, v, load);
    if (why) {
        return refuse_lock(planner, v, what, why, error);
    }
    load->is_locked = true;
    if (load->bound_to == NONE) {
        load->bound_to = v;
        itinerary_add(&planner->vehicles[v].locks, chosen);
        bind_followers(planner, v, order);
    }
    /* An equal load of the order might have stayed where this one has to move. */
    planner->doubtful_moves += planner->first_load[order + 1] - planner->first_load[order] > 1 &&
                                       (!load->stored || load->stored->vehicle != v)
                                   ? 2
                                   : 0;
    return true;
}

static void add_openers(Replanner *planner) {
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        Resumption *own = &planner->vehicles[v];
        if (own->standing != STANDING_FRESH || own->locks.count > 0) {
            own->opener = planner->load_count + planner->opener_count++;
            RESERVE(planner->loads, planner->load_capacity, own->opener + 1);
            planner->loads[own->opener] = (OpenLoad){NONE, 0, NAN, NULL, v, false};
        }
    }
}

bool place_locks(Replanner *planner, Error *error) {
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        Resumption *own = &planner->vehicles[v];
        if (own->standing == STANDING_UNDER_WAY) {
            bind_followers(planner, v, own->past.loads[own->past.load_count - 1].order);
            own->chained = own->locks.count;
        }
        if (own->concession != CONCEDE_NOTHING) {
            release_chain(planner, v);
        }
    }
    PairableList lapsed = find_lapsed_locks(planner);
    bool placed = true;
    for (VehicleId v = 0, at = 0; v < planner->vehicle_count; v++) {
        const DayVehicle *vehicle = &planner->replan->vehicles[v];
        for (int32_t i = 0; placed && i < vehicle->lock_count; i++) {
            placed = lapsed.items[at++].partner != NONE ||
                     place_lock(planner, v, &vehicle->locks[i], error);
        }
    }
    free(lapsed.items);
    add_openers(planner);
    return placed;
}

bool release_chain(Replanner *planner, VehicleId vehicle) {
    Resumption *own = &planner->vehicles[vehicle];
    bool releases = own->chained > 0 && own->chained == own->locks.count;
    for (int32_t i = 0; releases && i < own->chained; i++) {
        releases = !planner->loads[own->locks.loads[i]].is_locked;
    }
    if (!releases) {
        return false;
    }
    const Order *order = &planner->whole->orders[planner->loads[own->locks.loads[0]].order];
    const char *code = planner->replan->vehicles[vehicle].code;
    messages_add(&planner->outcome->messages, SEVERITY_WARNING, "chain_parted", "vehicles", code,
                 "%s cannot go on to %s, which follows its last kept load. That load is planned on "
                 "its own.",
                 code, load_label(planner, order->reference, order->id, 1));
    for (; own->chained > 0; own->chained--) {
        planner->loads[own->locks.loads[--own->locks.count]].bound_to = NONE;
    }
    return true;
}
