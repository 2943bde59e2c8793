/* Writes `unassigned`, in the order of its key so that SQLite only appends. */
#include "store/output/positions.h"
#include "store/output/writer.h"

#include <stdlib.h>

/* What stands at one position among the batch's loads. Both are NULL for a rejected load. */
typedef struct LoadSlot {
    const Load *load;
    const LeftOut *left_out; /* NULL if the load is served */
} LoadSlot;

static LoadSlot *fill_slots(const Problem *problem, const Outcome *outcome) {
    LoadSlot *slots = NEW_ARRAY(LoadSlot, problem->load_count + problem->rejected_count);
    int32_t *first = first_load_positions(problem);
    for (int32_t l = 0; l < problem->load_count; l++) {
        slots[load_position(first, &problem->loads[l])].load = &problem->loads[l];
    }
    for (int32_t i = 0; i < outcome->left_out_count; i++) {
        const LeftOut *left_out = &outcome->left_out[i];
        const LoadClass *load_class = &problem->classes[left_out->class_id];
        int32_t end = load_class->first_load + load_class->count;
        for (int32_t l = end - left_out->count; l < end; l++) {
            slots[load_position(first, &problem->loads[l])].left_out = left_out;
        }
    }
    free(first);
    return slots;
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

void write_unassigned(const Writer *writer) {
    const Problem *problem = writer->problem;
    if (writer_unassigned_count(writer) == 0) {
        return;
    }
    Inserter inserter = writer_insert(
        writer, "unassigned",
        "order_id, load_no, order_reference, quantity, origin, destination, reason, detail",
        writer_unassigned_count(writer));
    LoadSlot *slots = fill_slots(problem, writer->outcome);
    const RejectedLoad *rejected = problem->rejected;
    for (int32_t i = 0; i < problem->load_count + problem->rejected_count; i++) {
        if (!slots[i].load) {
            write_load(&inserter, *rejected++);
        } else if (slots[i].left_out) {
            write_load(&inserter, describe(problem, slots[i]));
        }
    }
    inserter_close(&inserter);
    free(slots);
}
