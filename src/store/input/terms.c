/* Reads the rules and prices that few orders have, and joins linked orders into chains. */
#include "store/input/reader.h"

#include "haulplan/base/random.h"
#include "haulplan/model/cutting.h"

#include <stdlib.h>
#include <string.h>

enum { RECENT_TERMS = 1 << 16 };

static bool gives(BatchReader *reader, int column) {
    return gives_operations_column(reader, "orders", column);
}

static OrderTerms *copy_terms(BatchReader *reader, const OrderTerms *terms) {
    OrderTerms *copy = arena_zeroed(&reader->problem->arena, 1, sizeof *copy);
    *copy = terms ? *terms : NO_ORDER_TERMS;
    return copy;
}

/* A million orders may have a carrier's price each, but there are few different prices. */
static const OrderTerms *share_terms(BatchReader *reader, const OrderTerms *terms) {
    if (!reader->recent_terms) {
        reader->recent_terms = arena_zeroed(&reader->scratch, RECENT_TERMS, sizeof(OrderTerms *));
    }
    uint64_t hash = random_mix((uint64_t)terms->carrier_cost * 31 + (uint64_t)terms->due +
                               (uint64_t)terms->load_time * 7 + (uint64_t)terms->max_ride);
    const OrderTerms **slot = &reader->recent_terms[hash % RECENT_TERMS];
    if (!*slot || memcmp(*slot, terms, sizeof *terms) != 0) {
        *slot = copy_terms(reader, terms);
    }
    return *slot;
}

static void read_minutes(BatchReader *reader, int column, Seconds *term) {
    if (gives(reader, column)) {
        *term = row_duration(&reader->row, column, &DURATION_MINUTES, *term);
    }
}

const OrderTerms *read_terms(BatchReader *reader) {
    Row *row = &reader->row;
    OrderTerms terms = NO_ORDER_TERMS;
    read_minutes(reader, ORDERS_MAX_RIDE_MINUTES, &terms.max_ride);
    read_minutes(reader, ORDERS_LOAD_MINUTES, &terms.load_time);
    read_minutes(reader, ORDERS_UNLOAD_MINUTES, &terms.unload_time);
    if (gives(reader, ORDERS_CARRIER_COST)) {
        terms.carrier_cost = row_money(row, ORDERS_CARRIER_COST, UNKNOWN);
    }
    Money late_rate = read_operations_rate(reader, "orders", ORDERS_LATE_COST_PER_HOUR);
    if (gives(reader, ORDERS_DUE_AT)) {
        TimeZone *zone = reader_zone_at(reader, column_cell(row->statement, ORDERS_DESTINATION));
        terms.due = row_instant(row, ORDERS_DUE_AT, zone, TIMESTAMP_FROM, FOREVER);
        terms.late_rate = late_rate;
    }
    return memcmp(&terms, &NO_ORDER_TERMS, sizeof terms) == 0 ? NULL : share_terms(reader, &terms);
}

void read_link(BatchReader *reader, int32_t order) {
    const char *leader =
        gives(reader, ORDERS_FOLLOWS) ? row_text(&reader->row, ORDERS_FOLLOWS).bytes : NULL;
    if (leader) {
        RESERVE(reader->links, reader->link_capacity, reader->link_count + 1);
        reader->links[reader->link_count++] =
            (OrderLink){order, arena_text(&reader->scratch, leader)};
    }
}

/* An order's place in its chain. Each is an index into the orders, or NONE. */
typedef struct ChainLink {
    int32_t leader, follower;
    int32_t parent;  /* towards the one order that stands for the whole chain */
    int32_t culprit; /* at that one: an order of the chain that is left out */
    int32_t final_index;
} ChainLink;

static int32_t chain_of(ChainLink *chains, int32_t order) {
    while (chains[order].parent != order) {
        order = chains[order].parent = chains[chains[order].parent].parent;
    }
    return order;
}

static int compare_references(const void *left, const void *right) {
    return strcmp(((const OrderLink *)left)->leader, ((const OrderLink *)right)->leader);
}

static void reject_link(BatchReader *reader, const OrderLink *link, const char *complaint) {
    reader->row.fault_count = 0;
    row_fault(&reader->row, "follows is '%s', %s", quote_text(link->leader).text, complaint);
    reject_order(reader, link->order, REASON_INVALID_ORDER);
}

static bool is_single_load(const BatchReader *reader, int32_t order) {
    return cut_quantity(reader->drafts[order].quantity, reader->drafts[order].load_size).count == 1;
}

static void join(BatchReader *reader, ChainLink *chains, const OrderLink *link, int32_t leader) {
    if (chain_of(chains, leader) == chain_of(chains, link->order)) {
        reject_link(reader, link, "which leads back to this order");
    } else if (chains[leader].follower != NONE) {
        reject_link(reader, link, "which another order follows already");
    } else if (!is_single_load(reader, leader) || !is_single_load(reader, link->order)) {
        reject_link(reader, link, "but both orders must be single loads");
    }
    chains[leader].follower = link->order;
    chains[link->order].leader = leader;
    chains[chain_of(chains, link->order)].parent = chain_of(chains, leader);
}

static void join_all(BatchReader *reader, ChainLink *chains) {
    const Problem *problem = reader->problem;
    OrderLink *named = NEW_ARRAY(OrderLink, problem->order_count);
    size_t count = 0;
    for (int32_t o = 0; o < problem->order_count; o++) {
        chains[o] = (ChainLink){NONE, NONE, o, NONE, NONE};
        if (problem->orders[o].reference) {
            named[count++] = (OrderLink){o, problem->orders[o].reference};
        }
    }
    qsort(named, count, sizeof *named, compare_references);
    for (const OrderLink *link = reader->links; link < reader->links + reader->link_count; link++) {
        const OrderLink *leader = bsearch(link, named, count, sizeof *named, compare_references);
        if (leader) {
            join(reader, chains, link, leader->order);
        } else {
            reject_link(reader, link, "which is the reference of no order in the batch");
        }
    }
    free(named);
}

static void reject_broken_chains(BatchReader *reader, ChainLink *chains) {
    const Problem *problem = reader->problem;
    for (int32_t o = problem->order_count - 1; o >= 0; o--) {
        if (reader->drafts[o].fault != NONE) {
            chains[chain_of(chains, o)].culprit = o;
        }
    }
    for (int32_t o = 0, kept = 0; o < problem->order_count; o++) {
        int32_t culprit = chains[chain_of(chains, o)].culprit;
        if (culprit == NONE) {
            chains[o].final_index = kept++;
        } else if (reader->drafts[o].fault == NONE) {
            reader->row.fault_count = 0;
            row_fault(&reader->row, "chain includes order %s, which is left out",
                      order_key(&problem->orders[culprit]).text);
            reject_order(reader, o, REASON_CHAIN_BROKEN);
        }
    }
}

void settle_chains(BatchReader *reader) {
    Problem *problem = reader->problem;
    if (reader->link_count == 0) {
        return;
    }
    ChainLink *chains = NEW_ARRAY(ChainLink, problem->order_count);
    join_all(reader, chains);
    reject_broken_chains(reader, chains);
    for (int32_t o = 0; o < problem->order_count; o++) {
        const ChainLink *own = &chains[o];
        if (own->final_index != NONE && (own->leader != NONE || own->follower != NONE)) {
            OrderTerms *terms = copy_terms(reader, problem->orders[o].terms);
            terms->follows = own->leader == NONE ? NONE : chains[own->leader].final_index;
            terms->followed_by = own->follower == NONE ? NONE : chains[own->follower].final_index;
            problem->orders[o].terms = terms;
        }
    }
    free(chains);
}
