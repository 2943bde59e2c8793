/* A batch's results as the result tables hold them: what the store reads and the formats write.
 *
 * Members are named after their columns. Costs are amounts of the currency, and NULL is NAN or a
 * null pointer. Lists that may be long are streamed. */
#ifndef HAULPLAN_MODEL_STORED_PLAN_H
#define HAULPLAN_MODEL_STORED_PLAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct StoredBatch {
    int64_t id;
    const char *reference, *status, *error;
} StoredBatch;

typedef struct StoredBreakdown {
    double loaded_cost, positioning_cost, empty_cost, return_cost, vehicle_cost, total_cost;
    double loaded_minutes, empty_minutes, handling_minutes, waiting_minutes;
    double loaded_km, empty_km;
    double time_cost, late_cost;
    double carrier_cost; /* 0 in a route's */
} StoredBreakdown;

typedef struct StoredSummary {
    const char *method, *objective, *vehicle_use, *currency, *time_zone, *quality, *planned_at;
    double objective_value, lower_bound, gap, solve_ms;
    int64_t loads, carrier_loads, unassigned_loads, vehicles_used, vehicles_available;
    double vehicles_bound, loads_bound, changeable_gap;
    const char *plan_start, *replan_at; /* the second is NULL in a first plan */
    double moved_loads, change_cost, previous_cost;
    StoredBreakdown sums;
} StoredSummary;

typedef struct StoredBaseline {
    int64_t loads, carrier_loads, vehicles_used;
    double objective_value;
    bool keeps_limits, comparable;
    StoredBreakdown sums;
} StoredBaseline;

typedef struct StoredStages {
    double assignment_cost, assignment_cycles;
    const char *heuristic;
    double heuristic_cost, cycles_cost;
    bool cycles_proven;
    double method1_positioning, method1_empty, method2_positioning, method2_empty;
} StoredStages;

/* A plan from format 1 has only the vehicles at work, and of them only the first two members. */
typedef struct StoredVehicle {
    const char *vehicle, *start_location, *end_location, *equipment;
    const char *available_from, *available_until, *shifts, *hours_rule, *cost_table;
    double capacity, hourly_cost;
} StoredVehicle;

typedef struct StoredRoute {
    const char *vehicle, *start_location, *end_location, *start_at, *end_at;
    int64_t loads;
    StoredBreakdown sums;
    double return_minutes, return_km;
} StoredRoute;

typedef struct StoredLoad {
    const char *vehicle, *order_reference, *cargo, *empty_from, *origin, *destination;
    int64_t seq, order_id, load_no;
    double quantity, empty_cost, loaded_cost, empty_minutes, loaded_minutes, empty_km, loaded_km;
    const char *depart_at, *load_at, *unload_at, *finish_at;
    double shift_no, slack_minutes, late_cost, late_minutes;
    const char *mark; /* what planning again made of it */
} StoredLoad;

typedef struct StoredStep {
    const char *vehicle, *kind, *start_at, *end_at;
    int64_t step_no;
    double seq; /* NAN on the way home */
} StoredStep;

typedef struct StoredShift {
    const char *vehicle, *start_at, *end_at, *end_location;
    int64_t shift_no, loads, last_seq;
    double return_cost, return_minutes, return_km;
    double resumed;
} StoredShift;

/* What an order asked for. One that asked for nothing has no row. */
typedef struct StoredOrder {
    int64_t order_id, priority;
    const char *pickup_from, *pickup_until, *deliver_from, *deliver_until;
    const char *equipment, *pinned_vehicle, *due_at, *follows;
    double max_ride_minutes, load_minutes, unload_minutes, late_cost_per_hour;
} StoredOrder;

/* A load's loading or unloading, as the site sees it. */
typedef struct StoredVisit {
    const char *site, *activity, *start_at, *end_at, *time_zone;
    const char *vehicle, *order_reference, *cargo, *other_site;
    int64_t seq, order_id, load_no;
    double quantity;
} StoredVisit;

/* One load that is left out or, under ROWS_LEFT_OUT and ROWS_REASONS, a group of them. */
typedef struct StoredUnassigned {
    int64_t order_id, load_no, loads;
    const char *order_reference, *origin, *destination, *reason, *detail;
    double quantity;
} StoredUnassigned;

/* One load that a carrier takes or, under ROWS_CARRIER_ORDERS, all those of an order. */
typedef struct StoredCarrierLoad {
    int64_t order_id, load_no, loads;
    const char *order_reference, *origin, *destination, *cargo;
    double quantity, cost;
} StoredCarrierLoad;

/* A difference from the plan before. */
typedef struct StoredChange {
    int64_t order_id, load_no;
    const char *order_reference, *change, *old_vehicle, *new_vehicle, *old_load_at, *new_load_at;
} StoredChange;

#define IGNORED_COLUMNS_CODE "columns_ignored"

typedef struct StoredMessage {
    const char *severity, *code, *source_table, *source_key, *message;
} StoredMessage;

typedef struct StoredFleetOption {
    int64_t vehicles, unassigned_loads;
    double objective_value, total_cost;
    const char *quality;
} StoredFleetOption;

typedef struct StoredClassicStop {
    int64_t variant, vehicle_no, load_position;
} StoredClassicStop;

typedef struct StoredPlace {
    const char *code, *name;
    double latitude, longitude, load_minutes, unload_minutes;
    const char *opening_hours, *time_zone;
    double bays;
    int64_t loads_out, loads_in; /* these four under ROWS_SITES alone */
    double quantity_out, quantity_in;
} StoredPlace;

/* A time for which a place is open. */
typedef struct StoredPeriod {
    const char *code, *opens_at, *closes_at;
} StoredPeriod;

typedef struct StoredLane {
    const char *origin, *destination;
    int64_t trips;
    double cost, minutes, km;
} StoredLane;

typedef enum RowKind {
    ROWS_BATCH,
    ROWS_SUMMARY,
    ROWS_BASELINE,
    ROWS_STAGES,
    ROWS_VEHICLES,       /* idle ones too, in the fleet's order */
    ROWS_ROUTES,         /* in the same order */
    ROWS_LOADS,          /* route by route */
    ROWS_STEPS,          /* likewise */
    ROWS_SHIFTS,         /* likewise */
    ROWS_ORDERS,         /* by id */
    ROWS_VISITS,         /* by site, then by time */
    ROWS_CARRIER_LOADS,  /* by order */
    ROWS_CARRIER_ORDERS, /* the same, with an order's loads together */
    ROWS_UNASSIGNED,     /* by order */
    ROWS_LEFT_OUT,       /* the same, with an order's loads together where their reason is one */
    ROWS_REASONS,        /* the commonest first */
    ROWS_CHANGES,        /* those of time alone last */
    ROWS_MESSAGES,       /* errors first */
    ROWS_FLEET_OPTIONS,  /* by size */
    ROWS_CLASSIC_STOPS,  /* by variant, then route by route */
    ROWS_PLACES,
    ROWS_SITES,        /* the places with what they send and receive */
    ROWS_PERIODS,      /* by place */
    ROWS_LOADED_LANES, /* the busiest first; none unless a place has coordinates */
    ROWS_EMPTY_LANES,  /* the dearest first */
    ROW_KIND_COUNT,
} RowKind;

typedef union StoredRow {
    StoredBatch batch;
    StoredSummary summary;
    StoredBaseline baseline;
    StoredStages stages;
    StoredVehicle vehicle;
    StoredRoute route;
    StoredLoad load;
    StoredStep step;
    StoredShift shift;
    StoredOrder order;
    StoredVisit visit;
    StoredCarrierLoad carrier;
    StoredUnassigned unassigned;
    StoredChange change;
    StoredMessage message;
    StoredFleetOption fleet_option;
    StoredClassicStop classic_stop;
    StoredPlace place;
    StoredPeriod period;
    StoredLane lane;
} StoredRow;

/* The members' types: const char *, the same for a timestamp, int64_t, double and bool. */
typedef enum FieldType { FIELD_TEXT, FIELD_STAMP, FIELD_INTEGER, FIELD_REAL, FIELD_FLAG } FieldType;

typedef struct Field {
    const char *name;
    FieldType type;
    size_t offset;
} Field;

/* clang-format off */
#define FIELD_TYPE(member)                                                                         \
    _Generic((member), const char *: FIELD_TEXT, int64_t: FIELD_INTEGER, double: FIELD_REAL,       \
             bool: FIELD_FLAG)
#define FIELD(Row, name) {#name, FIELD_TYPE(((Row *)0)->name), offsetof(Row, name)}
/* clang-format on */

static inline const void *field_member(const Field *field, const void *row) {
    return (const char *)row + field->offset;
}

/* The text of a FIELD_TEXT or a FIELD_STAMP. */
static inline const char *field_text(const Field *field, const void *row) {
    return *(const char *const *)field_member(field, row);
}

/* Of a FIELD_INTEGER or a FIELD_REAL. */
static inline double field_number(const Field *field, const void *row) {
    const void *member = field_member(field, row);
    return field->type == FIELD_REAL ? *(const double *)member : (double)*(const int64_t *)member;
}

/* The members that a kind of row fills, in the order of the exports. Ends with {0}. */
const Field *stored_fields(RowKind kind);

/* Whether its rows are loads, which an export follows with their order's own columns. */
bool stored_names_order(RowKind kind);
int64_t stored_order_id(RowKind kind, const StoredRow *row);

typedef struct StoredPlan StoredPlan;

struct StoredPlan {
    const StoredBatch *batch;
    const StoredSummary *summary;   /* NULL if the batch has no plan */
    const StoredBaseline *baseline; /* or NULL */
    const StoredStages *stages;     /* or NULL */
    const StoredRoute *routes;
    int32_t route_count;
    const char *const *own_names; /* of the orders' own columns, such as a customer or a note */
    int32_t own_count;
    const char *ignored_columns; /* a sentence on the columns that an import left out, or NULL */

    /* Lists of different kinds may be read at the same time. A row lasts until the next call for
     * its kind; NULL follows the last. */
    const StoredRow *(*first)(const StoredPlan *plan, RowKind kind);
    const StoredRow *(*next)(const StoredPlan *plan, RowKind kind);
    /* Each answer lasts until the next call. An order without a row gives one that is blank. */
    const StoredOrder *(*order)(const StoredPlan *plan, int64_t order_id);
    /* Text or NULL for each of own_names. */
    const char *const *(*own_values)(const StoredPlan *plan, int64_t order_id);
    void *reader;
};

#define FOR_EACH_ROW(row, plan, kind)                                                              \
    for (const StoredRow *(row) = (plan)->first(plan, kind); (row);                                \
         (row) = (plan)->next(plan, kind))

#endif
