/* Accounts for every load of the new plan, and finds how it differs from the stored one. */
#include "solve/replan/replanner.h"

#include <stdlib.h>
#include <string.h>

/* Every load of the new plan that is served, the kept ones first. */
typedef struct Ledger {
    DayLoad **loads;
    int32_t kept, count;
} Ledger;

/* Reasons are sought with each vehicle at its real place, where a dispatcher would look for it. */
static Outcome explain(Replanner *planner) {
    Problem view = planner->plain.problem;
    view.vehicles = COPY_ARRAY(view.vehicles, view.vehicle_count);
    view.types = COPY_ARRAY(view.types, view.type_count);
    for (VehicleId v = 0; v < view.vehicle_count; v++) {
        const Resumption *own = &planner->vehicles[v];
        VehicleSpec *spec = &view.vehicles[v].spec;
        if (own->opener != NONE) {
            spec->start = own->place;
            spec->shift.from = max64(spec->shift.from, own->ready);
            spec->max_loads -= spec->resumes && !spec->shifts.items;
            spec->loads_used += spec->resumes && spec->shifts.items;
            view.types[view.vehicles[v].type].spec = *spec;
        }
    }
    Outcome explained = {0};
    plan_of_itineraries(planner, &planner->plain, &explained.plan);
    explain_left_out(&view, planner->cut_short, &explained);
    free(view.vehicles);
    free(view.types);
    return explained;
}

static int compare_class_to_left_out(const void *class_id, const void *left_out) {
    return compare64(*(const ClassId *)class_id, ((const LeftOut *)left_out)->class_id);
}

static RejectedLoad describe_left_out(Replanner *planner, int32_t index, const Outcome *explained) {
    const LeftOut *why =
        bsearch(&planner->plain.class_of[index], explained->left_out,
                (size_t)explained->left_out_count, sizeof *why, compare_class_to_left_out);
    const Order *order = &planner->whole->orders[planner->loads[index].order];
    const Place *places = planner->whole->network.places;
    Arena *arena = &planner->outcome->arena;
    bool vehicle_is_out =
        order->pinned != NONE && planner->replan->vehicles[order->pinned].out_of_service;
    return (RejectedLoad){order->id,
                          order->reference,
                          places[order->origin].code,
                          places[order->destination].code,
                          planner->loads[index].number,
                          planner->loads[index].quantity,
                          vehicle_is_out ? REASON_PINNED_VEHICLE_UNAVAILABLE : why->reason,
                          vehicle_is_out
                              ? arena_format(arena, "It is pinned to %s, which is out of service.",
                                             planner->replan->vehicles[order->pinned].code)
                              : arena_text(arena, why->detail)};
}

static void list_unrouted(Replanner *planner) {
    DayPlan *day = planner->day;
    Outcome explained = explain(planner);
    bool *routed = NEW_ARRAY(bool, planner->load_count + planner->opener_count);
    size_t left = (size_t)(planner->load_count + planner->opener_count - explained.plan.stop_count);
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        for (int32_t i = 0; i < planner->vehicles[v].planned.count; i++) {
            routed[planner->vehicles[v].planned.loads[i]] = true;
        }
    }
    day->sold = arena_zeroed(&planner->outcome->arena, left, sizeof(DayLoad));
    day->left_out =
        arena_zeroed(&planner->outcome->arena, left + (size_t)planner->whole->rejected_count,
                     sizeof(RejectedLoad));
    for (int32_t l = 0; l < planner->load_count; l++) {
        if (!routed[l] &&
            class_has_carrier(&planner->plain.problem.classes[planner->plain.class_of[l]])) {
            day->sold[day->sold_count++] = describe_open_load(planner, l, WITH_CARRIER);
        } else if (!routed[l]) {
            day->left_out[day->left_out_count++] = describe_left_out(planner, l, &explained);
        }
    }
    for (int32_t i = 0; i < explained.messages.count; i++) {
        const Message *message = &explained.messages.items[i];
        messages_add(&planner->outcome->messages, message->severity, message->code,
                     message->source_table, message->source_key, "%s", message->text);
    }
    free(routed);
    outcome_free(&explained);
}

static Ledger list_served(Replanner *planner) {
    DayPlan *day = planner->day;
    for (VehicleId v = 0; v < planner->vehicle_count; v++) {
        day->loads += day->routes[v].load_count;
        day->vehicles_used += day->routes[v].load_count > 0;
    }
    Ledger ledger = {.loads = NEW_ARRAY(DayLoad *, day->loads + day->sold_count)};
    for (int open = 0; open < 2; open++) {
        ledger.kept = ledger.count;
        for (VehicleId v = 0; v < planner->vehicle_count; v++) {
            int32_t kept = planner->vehicles[v].past.load_count;
            for (int32_t i = open ? kept : 0; i < (open ? day->routes[v].load_count : kept); i++) {
                ledger.loads[ledger.count++] = &day->routes[v].loads[i];
            }
        }
    }
    for (int32_t i = 0; i < day->sold_count; i++) {
        ledger.loads[ledger.count++] = &day->sold[i];
    }
    return ledger;
}

static PairableList pairables_of(DayLoad *const *loads, int32_t count) {
    PairableList list = {NEW_ARRAY(Pairable, count), count};
    for (int32_t i = 0; i < count; i++) {
        list.items[i] = pairable_load(loads[i]);
    }
    return list;
}

/* An order that is rejected now may have loads that are driven. */
static void list_rejected(Replanner *planner, const Ledger *ledger) {
    const Problem *whole = planner->whole;
    PairableList kept = pairables_of(ledger->loads, ledger->kept);
    PairableList rejected = {NEW_ARRAY(Pairable, whole->rejected_count), whole->rejected_count};
    for (int32_t i = 0; i < rejected.count; i++) {
        const RejectedLoad *load = &whole->rejected[i];
        rejected.items[i] = (Pairable){load->order_id, load->quantity, NONE, load->number, NONE};
    }
    pair_up(kept, rejected, SAME_QUANTITY);
    for (int32_t i = 0; i < rejected.count; i++) {
        if (rejected.items[i].partner == NONE) {
            planner->day->left_out[planner->day->left_out_count++] = whole->rejected[i];
        }
    }
    free(kept.items);
    free(rejected.items);
}

static void note_change(DayPlan *day, const DayLoad *before, DayLoad *after) {
    PlanChange change = {!before                             ? CHANGE_ADDED
                         : !after                            ? CHANGE_REMOVED
                         : before->vehicle != after->vehicle ? CHANGE_MOVED
                                                             : CHANGE_RETIMED,
                         before, after};
    if (change.kind != CHANGE_RETIMED || pairable_load(before).turn != pairable_load(after).turn) {
        day->changes[day->change_count++] = change;
    }
    day->moved_loads += change.kind == CHANGE_MOVED;
    if (after && after->mark == MARK_NONE) {
        after->number = before ? before->number : after->number;
        after->mark = !before ? MARK_NEW : change.kind == CHANGE_MOVED ? MARK_MOVED : MARK_NONE;
    }
}

static void compare_with_stored(Replanner *planner, const Ledger *ledger) {
    static const int rounds[] = {SAME_QUANTITY | SAME_VEHICLE | SAME_TURN,
                                 SAME_QUANTITY | SAME_VEHICLE, SAME_QUANTITY, SAME_VEHICLE, 0};
    DayLoad **loads = ledger->loads + ledger->kept;
    PairableList before = pairables_of(planner->released, planner->released_count);
    PairableList after = pairables_of(loads, ledger->count - ledger->kept);
    for (int32_t i = 0; i < ARRAY_LENGTH(rounds); i++) {
        pair_up(before, after, rounds[i]);
    }
    DayPlan *day = planner->day;
    day->changes = arena_zeroed(&planner->outcome->arena,
                                (size_t)before.count + (size_t)after.count, sizeof(PlanChange));
    for (int32_t i = 0; i < after.count; i++) {
        int32_t partner = after.items[i].partner;
        note_change(day, partner == NONE ? NULL : planner->released[partner], loads[i]);
    }
    for (int32_t i = 0; i < before.count; i++) {
        if (before.items[i].partner == NONE) {
            note_change(day, planner->released[i], NULL);
        }
    }
    free(before.items);
    free(after.items);
}

/* A load's wish for a number in its order. */
typedef struct NumberClaim {
    int64_t order_id;
    LoadMark mark;
    int32_t position;
    int32_t *number;
} NumberClaim;

static int seniority(LoadMark mark) {
    return mark == MARK_DONE ? 0 : mark == MARK_LOCKED ? 1 : mark == MARK_NEW ? 3 : 2;
}

static int compare_claims(const void *left, const void *right) {
    const NumberClaim *a = left;
    const NumberClaim *b = right;
    int order = compare64(a->order_id, b->order_id);
    order = order != 0 ? order : compare64(seniority(a->mark), seniority(b->mark));
    return order != 0 ? order : compare64(a->position, b->position);
}

/* An order's loads are numbered from 1 without gaps, as far as the kept ones allow. */
static void number_one_order(const NumberClaim *claims, int32_t count) {
    bool *given = NEW_ARRAY(bool, count + 1);
    for (int32_t i = 0; i < count; i++) {
        int32_t *number = claims[i].number;
        if (*number >= 1 && *number <= count && !given[*number]) {
            given[*number] = true;
        } else if (claims[i].mark != MARK_DONE &&
                   (claims[i].mark != MARK_LOCKED || *number <= count)) {
            *number = 0;
        }
    }
    for (int32_t i = 0, next = 1; i < count; i++) {
        while (*claims[i].number == 0 && given[next]) {
            next++;
        }
        *claims[i].number = *claims[i].number == 0 ? next++ : *claims[i].number;
    }
    free(given);
}

static void number_loads(DayPlan *day, const Ledger *ledger) {
    int32_t count = ledger->count + day->left_out_count;
    NumberClaim *claims = NEW_ARRAY(NumberClaim, count);
    for (int32_t i = 0; i < ledger->count; i++) {
        DayLoad *load = ledger->loads[i];
        claims[i] = (NumberClaim){load->order_id, load->mark, i, &load->number};
    }
    for (int32_t i = ledger->count; i < count; i++) {
        RejectedLoad *load = &day->left_out[i - ledger->count];
        claims[i] = (NumberClaim){load->order_id, MARK_NEW, i, &load->number};
    }
    qsort(claims, (size_t)count, sizeof *claims, compare_claims);
    for (int32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && claims[end].order_id == claims[first].order_id) {
            end++;
        }
        number_one_order(claims + first, end - first);
    }
    free(claims);
}

void finish_day_plan(Replanner *planner) {
    list_unrouted(planner);
    Ledger ledger = list_served(planner);
    list_rejected(planner, &ledger);
    if (planner->replan->has_stored_plan) {
        compare_with_stored(planner, &ledger);
    }
    number_loads(planner->day, &ledger);
    free(ledger.loads);
}
