/* Reads one batch from the input tables and checks every value. */
#ifndef HAULPLAN_STORE_BATCH_INPUT_H
#define HAULPLAN_STORE_BATCH_INPUT_H

#include "haulplan/model/day_plan.h"
#include "haulplan/model/input_limits.h"
#include "haulplan/model/messages.h"
#include "haulplan/model/outcome.h"
#include "haulplan/store/database.h"

typedef struct ReadOptions {
    InputLimits limits;
    const char *default_zone; /* for a batch without time_zone; NULL is UTC */
    Instant claimed_at;       /* for a batch without plan_start */
    Seconds deadline_margin;
} ReadOptions;

typedef struct PlaceNote {
    const char *name, *opening_hours, *time_zone; /* from `locations`, or NULL */
    int32_t bays;                                 /* 0: no limit */
    bool known; /* `locations` or `costs` names it; only rejected rows name the others */
    bool has_rejected_load; /* at either end */
    bool is_anywhere;       /* the vehicles' location '*': each starts at its first pickup */
} PlaceNote;

/* What a vehicle's row names. Either may be NULL. */
typedef struct VehicleNote {
    const char *shifts, *cost_table;
} VehicleNote;

/* A row of `order_fields`. */
typedef struct OrderField {
    int64_t order_id;
    const char *name, *value;
    int64_t position; /* NO_POSITION if it has none */
} OrderField;

#define NO_POSITION INT64_MIN

/* A zeroed BatchInput is empty. Its text lives in problem.arena. */
typedef struct BatchInput {
    Problem problem;   /* finished, and its totals fit */
    Messages messages; /* one for each fault in the input */
    Money price_cap;   /* as in price_cap.h; 0 if every price is as it was given */

    double time_limit_s; /* 0 if the batch gives none */
    int64_t work_limit;  /* 0 if the batch gives none */
    uint64_t seed;       /* 0 if the batch gives none */

    Instant replan_at;  /* or -FOREVER */
    double change_cost; /* as given */
    Replan *replan; /* NULL unless the batch has a stored plan to go on from, reports or locks */
    DayPlan day;    /* for solve_again() to fill */

    /* What the result tables copy. */
    const char *digest; /* of all that bears on the plan */
    const char *zone_name;
    PlaceNote *place_notes;     /* for each place of the network */
    VehicleNote *vehicle_notes; /* for each vehicle */
    OrderField *fields;         /* by order_id, then name */
    int32_t field_count;
} BatchInput;

/* Reads from one snapshot: the caller's transaction if one is open, else its own.
 *
 * ERROR_INPUT means that the batch as a whole is refused, and ERROR_NOT_FOUND that it is gone;
 * input->messages is then all that may be used. Free the input either way. */
bool batch_input_read(Database *database, int64_t batch_id, const ReadOptions *options,
                      BatchInput *input, Error *error);

/* Call this between solving and storing. It refuses the batch, with a message in `input`, if the
 * plan needs a price that had to be capped. */
bool batch_input_accept(BatchInput *input, Outcome *outcome, Error *error);

void batch_input_free(BatchInput *input);

#endif
