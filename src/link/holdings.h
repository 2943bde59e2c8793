/* The batches that one link has claimed, each from its claim until its lease is given back. */
#ifndef HAULPLAN_LINK_HOLDINGS_H
#define HAULPLAN_LINK_HOLDINGS_H

#include "link/courier.h"
#include "link/server.h"

/* It is free if the claim's batch_id is 0. Without a courier, only its lease is left to give back.
 */
typedef struct Holding {
    Claim claim;
    Courier courier;
    double began_s, renew_at_s; /* on clock_seconds() */
} Holding;

/* A batch that this link could not deal with, and leaves to others for a while. */
typedef struct Setback {
    int64_t batch_id;
    double until_s, pause_s;
} Setback;

/* Start it zeroed, with the first four fields set. End it with holdings_drop(). */
typedef struct Holdings {
    const Settings *settings;
    Server *server;
    const WorkingPattern *pattern;
    bool once; /* a batch that has had a setback is not tried again */
    Holding slots[MAX_WORKERS];
    Setback *setbacks;
    int32_t setback_count, setback_capacity;
    bool due_is_locked; /* a worker is free and a batch is due, but a transaction is busy with it */
} Holdings;

/* Collects the couriers that have ended. Needs no server. */
void holdings_reap(Holdings *holdings);

/* Stops what was withdrawn, renews leases, recovers lapsed claims and starts what is due. */
bool holdings_advance(Holdings *holdings, Error *error);

int32_t holdings_count(const Holdings *holdings);

/* Ends the couriers and, if the server is there, puts their batches back in the queue. */
void holdings_drop(Holdings *holdings);

#endif
