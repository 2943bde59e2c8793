/* Checks the orders against the places and the fleet, and cuts them into loads. */
#include "store/input/reader.h"

#include "haulplan/model/cutting.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* The full load of the orders that ask for one list of equipment. */
typedef struct Sizing {
    FullLoad full;
    int32_t order_count; /* that have used it */
    int32_t first_order;
} Sizing;

typedef struct Cutter {
    BatchReader *reader;
    Capacities capacities;
    Sizing *sizings;       /* by tag list plus one; the first is for no equipment */
    OrderSizing *by_order; /* NULL unless load_sizing is by_vehicle */
} Cutter;

static void require_usable_site(BatchReader *reader, const char *column, PlaceId place) {
    if (place != NONE && reader->sites[place].unusable) {
        row_fault(&reader->row,
                  "%s '%s' has a row in locations that cannot be used, so its opening hours, time "
                  "zone or bays are unknown",
                  column, quote_text(reader->problem->network.places[place].code).text);
    }
}

static void check_places(BatchReader *reader, int32_t index) {
    const Order *order = &reader->problem->orders[index];
    reader->row.fault_count = 0;
    require_usable_site(reader, "origin", order->origin);
    require_usable_site(reader, "destination", order->destination);
    if (reader->row.fault_count > 0) {
        reject_order(reader, index, REASON_INVALID_ORDER);
        return;
    }
    require_known_place(reader, "origin", order->origin);
    require_known_place(reader, "destination", order->destination);
    if (reader->row.fault_count > 0) {
        reject_order(reader, index, REASON_UNKNOWN_PLACE);
    }
}

static void settle_pin(BatchReader *reader, int32_t index) {
    Order *order = &reader->problem->orders[index];
    const FleetEntry *entry = &reader->fleet[order->pinned];
    order->pinned = entry->id;
    if (entry->id == NONE) {
        reader->row.fault_count = 0;
        row_fault(&reader->row, "vehicle '%s' is %s", quote_text(entry->vehicle.code).text,
                  entry->state == VEHICLE_UNAVAILABLE ? "not available"
                                                      : "not used, for a fault in its row");
        reject_order(reader, index, REASON_PINNED_VEHICLE_UNAVAILABLE)->has_vehicle = false;
    }
}

/* For an order without load_size. NAN leaves it whole. */
static double size_by_fleet(Cutter *cutter, int32_t index) {
    const BatchReader *reader = cutter->reader;
    const Order *order = &reader->problem->orders[index];
    const OrderDraft *draft = &reader->drafts[index];
    if (draft->fault != NONE && !reader->faults[draft->fault].has_vehicle) {
        return NAN;
    }
    if (order->pinned != NONE) {
        const VehicleSpec *spec = &reader->problem->vehicles[order->pinned].spec;
        return tag_set_covers(spec->equipment, order->equipment) ? spec->capacity : NAN;
    }
    Sizing *sizing = &cutter->sizings[draft->tag_list + 1];
    if (sizing->order_count++ == 0) {
        sizing->full = capacities_full_load(&cutter->capacities, order->equipment);
        sizing->first_order = index;
    }
    return sizing->full.size;
}

/* Settles draft->load_size, and returns the number of loads. */
static int32_t size_order(Cutter *cutter, int32_t index) {
    BatchReader *reader = cutter->reader;
    OrderDraft *draft = &reader->drafts[index];
    if (draft->fault != NONE && !reader->faults[draft->fault].can_be_cut) {
        draft->load_size = NAN;
    } else if (!isnan(draft->quantity) && isnan(draft->load_size)) {
        draft->load_size = size_by_fleet(cutter, index);
    }
    double count = cut_quantity(draft->quantity, draft->load_size).count;
    if (count <= reader->limits.max_loads) {
        return (int32_t)count;
    }
    reader->row.fault_count = 0;
    row_fault(&reader->row,
              "quantity of %.15g in loads of %.15g makes more than %d loads, which is the limit "
              "(the setting max_loads)",
              draft->quantity, draft->load_size, reader->limits.max_loads);
    reject_order(reader, index, REASON_INVALID_ORDER);
    draft->load_size = NAN;
    return 1;
}

/* Whether full loads of one size leave a tenth or more of the fleet's capacity unused. A vehicle
 * that is too small for them uses none of its own. */
static bool wastes_capacity(const Problem *problem, TagSet equipment, double size) {
    double all = 0;
    double used = 0;
    for (VehicleId v = 0; v < problem->vehicle_count; v++) {
        const VehicleSpec *spec = &problem->vehicles[v].spec;
        if (isfinite(spec->capacity) && tag_set_covers(spec->equipment, equipment)) {
            all += spec->capacity;
            used += spec->capacity >= size ? size : 0;
        }
    }
    return used <= 0.9 * all;
}

static void warn_of_mixed_capacities(const Cutter *cutter) {
    BatchReader *reader = cutter->reader;
    for (int32_t s = 0; s <= reader->tag_list_texts.count; s++) {
        const Sizing *sizing = &cutter->sizings[s];
        if (sizing->full.mixed && !reader->sizes_by_vehicle) {
            TagSet equipment = reader_tags(reader, s - 1);
            Quote key = order_key(&reader->problem->orders[sizing->first_order]);
            const char *others =
                sizing->order_count == 1
                    ? ""
                    : arena_format(&reader->scratch, " and %d more", sizing->order_count - 1);
            messages_add(
                reader->messages, SEVERITY_WARNING, "mixed_capacities", "orders", key.text,
                "The vehicles that may carry order %s%s differ in capacity. A full load "
                "is taken as %.15g, the most common one; set load_size to choose another.%s",
                key.text, others, sizing->full.size,
                wastes_capacity(reader->problem, equipment, sizing->full.size)
                    ? " That leaves much capacity unused: load_sizing = 'by_vehicle' lets each "
                      "vehicle take what it can."
                    : "");
        }
    }
}

static const char *rejected_end(BatchReader *reader, PlaceId place, const char *quoted) {
    if (place == NONE) {
        return quoted;
    }
    reader->input->place_notes[place].has_rejected_load = true;
    return reader->problem->network.places[place].code;
}

static void add_rejected_loads(BatchReader *reader, const Order *order, const OrderFault *fault,
                               Cut cut) {
    Problem *problem = reader->problem;
    RejectedLoad load = {.order_id = order->id,
                         .reference = order->reference,
                         .origin = rejected_end(reader, order->origin, fault->origin),
                         .destination =
                             rejected_end(reader, order->destination, fault->destination),
                         .reason = fault->reason,
                         .detail = fault->detail};
    for (load.number = 1; load.number <= cut.count; load.number++) {
        load.quantity = load.number < cut.count ? cut.full : cut.last;
        problem->rejected[problem->rejected_count++] = load;
    }
}

/* Also closes the gaps that rejected orders leave. */
static void make_loads(BatchReader *reader, OrderSizing *sizings) {
    Problem *problem = reader->problem;
    int32_t kept = 0;
    for (int32_t o = 0; o < problem->order_count; o++) {
        const OrderDraft *draft = &reader->drafts[o];
        Cut cut = cut_quantity(draft->quantity, draft->load_size);
        if (draft->fault != NONE) {
            add_rejected_loads(reader, &problem->orders[o], &reader->faults[draft->fault], cut);
            continue;
        }
        for (int32_t number = 1; number <= cut.count; number++) {
            problem->loads[problem->load_count++] =
                (Load){kept, number, number < cut.count ? cut.full : cut.last};
        }
        if (sizings) {
            sizings[kept] = (OrderSizing){sizings[o].load_size, draft->load_size};
        }
        problem->orders[kept++] = problem->orders[o];
    }
    problem->order_count = kept;
    problem->sizings = sizings;
}

/* Loads are counted before any is made, so that too many cost no memory. */
bool cut_orders(BatchReader *reader, Error *error) {
    Problem *problem = reader->problem;
    Cutter cutter = {reader, capacities_of(problem->vehicles, problem->vehicle_count),
                     NEW_ARRAY(Sizing, reader->tag_list_texts.count + 1), NULL};
    if (reader->sizes_by_vehicle) {
        cutter.by_order =
            arena_zeroed(&problem->arena, (size_t)problem->order_count, sizeof(OrderSizing));
    }
    int64_t loads = 0;
    int64_t rejected = 0;
    for (int32_t o = 0; o < problem->order_count; o++) {
        check_places(reader, o);
        if (problem->orders[o].pinned != NONE) {
            settle_pin(reader, o);
        }
        if (cutter.by_order) {
            cutter.by_order[o].load_size = reader->drafts[o].load_size;
        }
        loads += size_order(&cutter, o);
    }
    settle_chains(reader);
    for (int32_t o = 0; reader->fault_count > 0 && o < problem->order_count; o++) {
        const OrderDraft *draft = &reader->drafts[o];
        rejected += draft->fault == NONE
                        ? 0
                        : (int64_t)cut_quantity(draft->quantity, draft->load_size).count;
    }
    warn_of_mixed_capacities(&cutter);
    capacities_free(&cutter.capacities);
    free(cutter.sizings);
    if (loads > reader->limits.max_loads) {
        return reader_refuse(reader, error, "too_many_loads",
                             "The batch has %" PRId64
                             " loads, but the limit is %d (the setting max_loads).",
                             loads, reader->limits.max_loads);
    }
    problem->loads = NEW_ARRAY(Load, loads - rejected);
    problem->rejected = NEW_ARRAY(RejectedLoad, rejected);
    make_loads(reader, cutter.by_order);
    return true;
}
