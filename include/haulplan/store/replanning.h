/* A client's side of planning again. Failures are sticky, as in database.h. */
#ifndef HAULPLAN_STORE_REPLANNING_H
#define HAULPLAN_STORE_REPLANNING_H

#include "haulplan/base/memory.h"
#include "haulplan/store/database.h"

typedef struct ReplanRequest {
    int64_t batch_id;
    const char *at;     /* a timestamp */
    double change_cost; /* NAN leaves the batch's as it is */
} ReplanRequest;

/* Sets the batch's options, but not its status. */
void replanning_request(Database *database, const ReplanRequest *request);

/* A row of `plan_changes`, as one vehicle sees it: a move is told to both. Text may be NULL. */
typedef struct ChangeNotice {
    const char *vehicle, *change;
    const char *order; /* its reference, or "#" and its id */
    int64_t load_no;   /* 0 if the order has no other load */
    const char *origin, *destination;
    const char *old_vehicle, *new_vehicle, *old_load_at, *new_load_at;
    const char *left_out; /* why, if the load is still wanted */
} ChangeNotice;

typedef struct ChangeList {
    bool is_replan;        /* the plan replaced an earlier one */
    ChangeNotice *notices; /* by vehicle, then by time */
    int32_t count;
    const char *replan_at, *currency;
    int64_t done_loads, moved_loads;
    double previous_cost, cost; /* or NAN */
} ChangeList;

ChangeList replanning_changes(Database *database, int64_t batch_id, Arena *arena);

#endif
