/* What the steps of reading a batch share.
 *
 * Vehicles and orders come first, since they say which places matter. Only those places are then
 * looked up in `locations` and `costs`. Every table is read in the order of its key, so nothing
 * depends on the order in which its rows were inserted. */
#ifndef HAULPLAN_STORE_INPUT_READER_H
#define HAULPLAN_STORE_INPUT_READER_H

#include "haulplan/model/code.h"
#include "haulplan/store/batch_input.h"
#include "haulplan/store/input_columns.h"
#include "store/input/calendars.h"
#include "store/input/row.h"

typedef enum VehicleState { VEHICLE_USABLE, VEHICLE_UNAVAILABLE, VEHICLE_SET_ASIDE } VehicleState;

/* All the rows of the fleet that have one code. */
typedef struct FleetEntry {
    Vehicle vehicle;
    VehicleState state;
    bool faulty;            /* its first row is */
    VehicleId id;           /* in the problem; NONE unless it is usable */
    int32_t shifts;         /* in BatchReader.calendars, or NONE */
    int32_t hours_rule;     /* in BatchReader.rule_names, or NONE */
    const char *cost_table; /* its own, or NULL */
} FleetEntry;

/* What an order needs until it is cut. */
typedef struct OrderDraft {
    double quantity, load_size; /* or NAN */
    int32_t tag_list;           /* its equipment, in BatchReader.tag_lists; or NONE */
    int32_t fault;              /* in BatchReader.faults, or NONE */
} OrderDraft;

/* Why an order is left out. */
typedef struct OrderFault {
    Reason reason;
    const char *detail;
    bool can_be_cut;
    bool has_vehicle;                 /* false if it is pinned to a vehicle that cannot be used */
    const char *origin, *destination; /* quoted, for an end that is no place at all */
} OrderFault;

/* An order that gives `follows`. */
typedef struct OrderLink {
    int32_t order;
    const char *leader; /* a reference */
} OrderLink;

/* What a place's row says of the times at which it can be served. */
typedef struct SiteDraft {
    int32_t opening;      /* in BatchReader.calendars, or NONE */
    const TimeZone *zone; /* NULL: the batch's */
    bool unusable;        /* its row is set aside, and with it a limit that no plan may ignore */
} SiteDraft;

typedef struct BatchReader {
    Database *database;
    int64_t batch_id;
    InputLimits limits;
    BatchInput *input;
    Problem *problem;
    Messages *messages;
    Arena scratch;
    Row row;
    const char *label; /* names the batch in messages */
    const char *fleet_name, *cost_table;
    bool sizes_by_vehicle;
    bool uses_locations;      /* a row of `locations` names one of its places */
    bool starts_when_claimed; /* the batch has no plan_start */

    CodeSet places; /* numbered as in the network */
    int32_t place_capacity, note_capacity;

    Calendars calendars;
    SiteDraft *sites;     /* by place, from read_locations() on */
    CodeSet zoned_places; /* every code in `locations` that has a time_zone, once a window asks */
    const char **zone_names;       /* numbered as zoned_places; NULL until then */
    CodeSet rule_names;            /* that the fleet's vehicles give */
    const char *operations_column; /* the first one met that `classic` cannot take, or NULL */

    CodeSet tags;
    CodeSet tag_list_texts; /* numbered as tag_lists */
    TagSet *tag_lists;
    int32_t tag_list_capacity;

    CodeSet vehicle_codes; /* numbered as `fleet` */
    FleetEntry *fleet;
    int32_t fleet_size, fleet_capacity;

    OrderDraft *drafts; /* beside problem->orders, where `pinned` is an index into `fleet` */
    const OrderTerms **recent_terms; /* a cache, by their hash, so that equal ones are shared */
    OrderLink *links;
    int32_t link_count, link_capacity;
    OrderFault *faults;
    int32_t fault_count, fault_capacity;
} BatchReader;

/* The steps, in order. One that returns false has refused the batch. */
bool read_options(BatchReader *reader, const ReadOptions *options, Error *error);
bool read_vehicles(BatchReader *reader, Error *error);
void read_hours_rules(BatchReader *reader);
bool read_orders(BatchReader *reader, Error *error);
void read_locations(BatchReader *reader);
bool read_cost_tables(BatchReader *reader, Error *error);
void settle_vehicles(BatchReader *reader);
void read_baseline(BatchReader *reader);
void read_order_fields(BatchReader *reader);
void read_ignored_columns(BatchReader *reader);
bool cut_orders(BatchReader *reader, Error *error);
bool lay_out_periods(BatchReader *reader, Error *error);

/* Parts of read_orders(), for the row in hand. An order without terms, as most are, gives NULL. */
const OrderTerms *read_terms(BatchReader *reader);
void read_link(BatchReader *reader, int32_t order);
/* Part of cut_orders(), once each order's own faults and size are known. It rejects bad chains
 * whole, and links the others by the indexes that the orders will have without the rejected ones.
 */
void settle_chains(BatchReader *reader);

#define DEFAULT_NAME "default"

/* Gives reader->row a new query. */
Row *reader_query(BatchReader *reader, const char *sql);
/* The same, for a table's columns at their positions in input_columns.h. `rest` follows its name.
 */
Row *reader_select(BatchReader *reader, const char *table, const char *rest);

/* The names under which `table` keeps the rows of a fleet or cost table, in order and ended by
 * NULL. A row whose name is blank belongs to the default one. */
const char *const *reader_scope_names(BatchReader *reader, const char *table, const char *name);

/* Adds the message, fills the error with it, and is false. */
bool reader_refuse(BatchReader *reader, Error *error, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The place that a code names, added if it is new. NONE for a CELL_NULL. */
PlaceId reader_place(BatchReader *reader, Cell code);
/* NONE unless the value is the code of a place that has been added. */
PlaceId reader_find_place(BatchReader *reader, Cell code);
bool reader_check_place_count(BatchReader *reader, Error *error);

/* The index in reader->tag_lists of a comma-separated list. NONE for a CELL_NULL. */
int32_t reader_tag_list(BatchReader *reader, Cell list);

static inline TagSet reader_tags(const BatchReader *reader, int32_t tag_list) {
    return tag_list == NONE ? (TagSet){0} : reader->tag_lists[tag_list];
}

/* The zone of the times at a place: its own, or the batch's. */
TimeZone *reader_zone_at(BatchReader *reader, Cell code);

/* Notes that the row gives a column beyond those of the classic method, if it does. */
bool gives_operations_column(BatchReader *reader, const char *table, int column);

/* The same for a sum of money, where 0 is as good as none. */
Money read_operations_rate(BatchReader *reader, const char *table, int column);

/* Says that two spellings of one key disagree in `column`, which may be BAD_VALUE. */
#define BAD_VALUE "a value that only one of them has wrong"
void reader_report_conflict(BatchReader *reader, const char *table, const char *first,
                            const char *second, const char *column);

/* Reports the faults in reader->row for an order, and marks it as left out. It keeps the first
 * reason that it is given. */
OrderFault *reject_order(BatchReader *reader, int32_t order, Reason reason);

/* Reports the faults in reader->row for a vehicle, under `code`. */
void set_vehicle_aside(BatchReader *reader, FleetEntry *entry, const char *code);

/* Its reference, else its id. */
Quote order_key(const Order *order);

/* Notes a fault in reader->row if neither `locations` nor `costs` names the place. */
void require_known_place(BatchReader *reader, const char *column, PlaceId place);

#endif
