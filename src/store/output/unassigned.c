/* Writes `unassigned` and `carrier_loads`, order by order so that SQLite mostly appends. */
#include "store/output/writer.h"

#include <stdlib.h>

/* A load that is on no route. */
typedef struct LoadSlot {
    const Load *load;
    const LoadClass *load_class;
    const LeftOut *left_out; /* NULL if a carrier takes it */
} LoadSlot;

/* Those of a class are its last. */
static int32_t add_last_loads(LoadSlot *slots, const Problem *problem, ClassId class_id,
                              int32_t count, const LeftOut *left_out) {
    const LoadClass *load_class = &problem->classes[class_id];
    const Load *first = &problem->loads[load_class->first_load + load_class->count - count];
    for (int32_t i = 0; i < count; i++) {
        slots[i] = (LoadSlot){first + i, load_class, left_out};
    }
    return count;
}

/* A counting sort, which frees `slots`. */
static LoadSlot *sort_by_order(LoadSlot *slots, int32_t count, int32_t order_count) {
    int32_t *next = NEW_ARRAY(int32_t, order_count + 1);
    LoadSlot *sorted = NEW_ARRAY(LoadSlot, count);
    for (int32_t i = 0; i < count; i++) {
        next[slots[i].load->order + 1]++;
    }
    for (int32_t o = 0; o < order_count; o++) {
        next[o + 1] += next[o];
    }
    for (int32_t i = 0; i < count; i++) {
        sorted[next[slots[i].load->order]++] = slots[i];
    }
    free(next);
    free(slots);
    return sorted;
}

static LoadSlot *list_loads(const Problem *problem, const Outcome *outcome, int32_t *count) {
    LoadSlot *slots = NEW_ARRAY(LoadSlot, problem->load_count - outcome->plan.stop_count);
    for (int32_t i = 0; i < outcome->left_out_count; i++) {
        const LeftOut *left_out = &outcome->left_out[i];
        *count +=
            add_last_loads(slots + *count, problem, left_out->class_id, left_out->count, left_out);
    }
    int32_t *served = plan_count_served(problem, &outcome->plan);
    for (ClassId c = 0; c < problem->class_count; c++) {
        if (class_has_carrier(&problem->classes[c])) {
            *count += add_last_loads(slots + *count, problem, c,
                                     problem->classes[c].count - served[c], NULL);
        }
    }
    free(served);
    return sort_by_order(slots, *count, problem->order_count);
}

static RejectedLoad describe(const Problem *problem, LoadSlot slot) {
    const Order *order = &problem->orders[slot.load->order];
    return (RejectedLoad){.order_id = order->id,
                          .reference = order->reference,
                          .origin = problem->network.places[order->origin].code,
                          .destination = problem->network.places[order->destination].code,
                          .number = slot.load->number,
                          .quantity = slot.load->quantity,
                          .reason = slot.left_out->reason,
                          .detail = slot.left_out->detail};
}

static void write_load(Inserter *inserter, RejectedLoad load) {
    Statement *row = inserter_row(inserter);
    bind_integer(row, load.order_id);
    bind_integer(row, load.number);
    bind_text(row, load.reference);
    bind_real(row, load.quantity);
    bind_text(row, load.origin);
    bind_text(row, load.destination);
    bind_text(row, reason_code(load.reason));
    bind_text(row, load.detail);
}

static void write_carrier_load(Inserter *inserter, const Problem *problem, LoadSlot slot) {
    const Order *order = &problem->orders[slot.load->order];
    Statement *row = inserter_row(inserter);
    bind_integer(row, order->id);
    bind_integer(row, slot.load->number);
    bind_text(row, order->reference);
    bind_real(row, slot.load->quantity);
    bind_text(row, problem->network.places[order->origin].code);
    bind_text(row, problem->network.places[order->destination].code);
    bind_money(row, slot.load_class->terms.carrier_cost);
    bind_text(row, order->cargo);
}

void write_loads_on_no_route(const Writer *writer) {
    const Problem *problem = writer->problem;
    int32_t carrier_loads = writer->outcome->result.carrier_loads;
    if (writer_unassigned_count(writer) + carrier_loads == 0) {
        return;
    }
    Inserter inserter = writer_insert(
        writer, "unassigned",
        "order_id, load_no, order_reference, quantity, origin, destination, reason, detail",
        writer_unassigned_count(writer));
    if (writer->day) {
        for (int32_t i = 0; i < writer->day->left_out_count; i++) {
            write_load(&inserter, writer->day->left_out[i]);
        }
        inserter_close(&inserter);
        return;
    }
    Inserter carriers = writer_insert(
        writer, "carrier_loads",
        "order_id, load_no, order_reference, quantity, origin, destination, cost, cargo",
        carrier_loads);
    for (int32_t i = 0; i < problem->rejected_count; i++) {
        write_load(&inserter, problem->rejected[i]);
    }
    int32_t count = 0;
    LoadSlot *slots = list_loads(problem, writer->outcome, &count);
    for (int32_t i = 0; i < count; i++) {
        if (slots[i].left_out) {
            write_load(&inserter, describe(problem, slots[i]));
        } else {
            write_carrier_load(&carriers, problem, slots[i]);
        }
    }
    inserter_close(&inserter);
    inserter_close(&carriers);
    free(slots);
}
