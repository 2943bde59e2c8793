/* Claims batches, hands them to couriers, and keeps their leases alive.
 *
 * There is one way back into the queue: a batch that is `solving` without a live lease is recovered
 * by whichever link sees it first. To let go of a batch, a link only gives its lease back. */
#include "link/holdings.h"

#include "daemon/log.h"
#include "haulplan/base/clock.h"
#include "haulplan/base/text.h"
#include "link/leases.h"
#include "store/schema/schema_sql.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define RENEWALS_PER_LEASE 4.0
#define FIRST_PAUSE_S 1.0
#define LONGEST_PAUSE_S 60.0
#define LONGEST_TURN_S 0.25

static Setback *setback_of(Holdings *holdings, int64_t batch_id) {
    for (int32_t i = 0; i < holdings->setback_count; i++) {
        if (holdings->setbacks[i].batch_id == batch_id) {
            return &holdings->setbacks[i];
        }
    }
    RESERVE(holdings->setbacks, holdings->setback_capacity, holdings->setback_count + 1);
    holdings->setbacks[holdings->setback_count] = (Setback){.batch_id = batch_id};
    return &holdings->setbacks[holdings->setback_count++];
}

/* The pause doubles each time, and is at least as long as the work that was lost. */
static void set_back(Holdings *holdings, const Claim *claim, const char *cause, double lost_s) {
    Setback *setback = setback_of(holdings, claim->batch_id);
    log_event(about_batch(setback->pause_s == 0 ? LOG_WARNING : LOG_DEBUG, "batch_skipped", claim),
              "is skipped for now: %s", cause);
    setback->pause_s = fmin(fmax(2 * setback->pause_s, FIRST_PAUSE_S + lost_s), LONGEST_PAUSE_S);
    setback->until_s = holdings->once ? INFINITY : clock_seconds() + setback->pause_s;
}

/* Lists the batches that are paused, and forgets those that have long been left in peace. */
static const char *paused_batches(Holdings *holdings) {
    Arena *arena = &holdings->server->arena;
    const char *list = "";
    double now_s = clock_seconds();
    int32_t kept = 0;
    for (int32_t i = 0; i < holdings->setback_count; i++) {
        Setback setback = holdings->setbacks[i];
        if (now_s < setback.until_s) {
            list = sql_join(arena, list, ",", arena_format(arena, "%" PRId64, setback.batch_id));
        }
        if (now_s < setback.until_s + LONGEST_PAUSE_S) {
            holdings->setbacks[kept++] = setback;
        }
    }
    holdings->setback_count = kept;
    return list;
}

void holdings_reap(Holdings *holdings) {
    for (Holding *held = holdings->slots; held < holdings->slots + MAX_WORKERS; held++) {
        JobReport report;
        if (!courier_poll(&held->courier, &report)) {
            continue;
        }
        if (report.end == JOB_FINISHED) {
            log_result(&held->claim, report.status, report.text);
        } else if (report.end == JOB_BLOCKED || report.end == JOB_REFUSED) {
            set_back(holdings, &held->claim, report.text, clock_seconds() - held->began_s);
        }
    }
}

static void log_withdrawal(const Claim *claim, ClaimState state) {
    const char *what = "was edited, or its lease ran out";
    if (state != CLAIM_EDITED) {
        what = state == CLAIM_CANCELLED ? "was cancelled" : "was deleted";
    }
    log_event(about_batch(LOG_INFO, "batch_withdrawn", claim), "%s, so this solve is dropped",
              what);
}

static bool review(Holdings *holdings, Holding *held, Error *error) {
    Server *server = holdings->server;
    ClaimState state = leases_state(server, &held->claim);
    bool is_withdrawn = state != CLAIM_HELD && state != CLAIM_FULFILLED;
    if (!server_ok(server, error)) {
        return false;
    }
    if (is_withdrawn) {
        courier_kill(&held->courier);
    }
    if (held->courier.pid) {
        int32_t lease_s = holdings->settings->link_lease_s;
        if (clock_seconds() >= held->renew_at_s) {
            held->renew_at_s = clock_seconds() + lease_s / RENEWALS_PER_LEASE;
            leases_renew(server, &held->claim, lease_s);
        }
        return server_ok(server, error);
    }
    leases_give_back(server, &held->claim);
    if (!server_ok(server, error)) {
        return false;
    }
    if (is_withdrawn) {
        log_withdrawal(&held->claim, state);
    }
    *held = (Holding){0};
    return true;
}

static bool review_all(Holdings *holdings, Error *error) {
    for (Holding *held = holdings->slots; held < holdings->slots + MAX_WORKERS; held++) {
        if (held->claim.batch_id && !review(holdings, held, error)) {
            return false;
        }
    }
    return true;
}

/* After a failed change of a batch's status: true if the fault may be this batch's alone, and it is
 * now paused. The reason goes in its row, if it may. */
static bool pause_if_own_fault(Holdings *holdings, const Claim *claim, const Error *error) {
    Server *server = holdings->server;
    if (!claim->batch_id || !server->connection) {
        return false;
    }
    set_back(holdings, claim, error->text, 0);
    server_reset(server);
    server_run(server,
               "UPDATE haulplan.batches SET error = %s WHERE id = %" PRId64
               " AND status IN ('ready', 'solving') AND error IS NULL",
               server_quote(server, text_safe(&server->arena, error->text)), claim->batch_id);
    server_reset(server);
    return true;
}

/* A paused batch is recovered too, so that another link can take it. */
static bool recover_all(Holdings *holdings, Error *error) {
    Arena arena = {0};
    const char *passed = "";
    bool recovered = true;
    double until_s = clock_seconds() + LONGEST_TURN_S;
    for (bool more = true; more && recovered && clock_seconds() < until_s;) {
        Claim claim = leases_recover(holdings->server, passed);
        more = claim.batch_id != 0;
        if (!server_ok(holdings->server, error)) {
            recovered = pause_if_own_fault(holdings, &claim, error);
            passed =
                sql_join(&arena, passed, ",", arena_format(&arena, "%" PRId64, claim.batch_id));
        } else if (more) {
            log_event(about_batch(LOG_INFO, "batch_recovered", &claim),
                      "was interrupted, and is back in the queue");
        }
    }
    arena_free(&arena);
    return recovered;
}

static void start_courier(Holdings *holdings, const Claim *claim) {
    Holding *held = holdings->slots;
    while (held->claim.batch_id) {
        held++;
    }
    *held = (Holding){.claim = *claim, .began_s = clock_seconds()};
    held->renew_at_s = held->began_s + holdings->settings->link_lease_s / RENEWALS_PER_LEASE;
    Errand errand = {holdings->server->conninfo, holdings->pattern, *holdings->settings, *claim};
    Error error;
    if (!courier_start(&held->courier, errand, &error)) {
        set_back(holdings, claim, error.text, 0);
    }
}

/* Many batches that cannot be claimed must not keep the leases from being renewed. */
static bool claim_due(Holdings *holdings, Error *error) {
    Server *server = holdings->server;
    double until_s = clock_seconds() + LONGEST_TURN_S;
    holdings->due_is_locked = false;
    while (holdings_count(holdings) < holdings->settings->workers &&
           leases_any_due(server, paused_batches(holdings))) {
        if (!leases_check_format(server, error)) {
            return false;
        }
        Claim claim =
            leases_claim(server, paused_batches(holdings), holdings->settings->link_lease_s);
        if (!server_ok(server, error)) {
            if (!pause_if_own_fault(holdings, &claim, error)) {
                return false;
            }
        } else if (claim.batch_id) {
            start_courier(holdings, &claim);
        }
        if (!claim.batch_id || clock_seconds() > until_s) {
            holdings->due_is_locked = true;
            break;
        }
    }
    return server_ok(server, error);
}

bool holdings_advance(Holdings *holdings, Error *error) {
    return review_all(holdings, error) && recover_all(holdings, error) &&
           claim_due(holdings, error);
}

int32_t holdings_count(const Holdings *holdings) {
    int32_t count = 0;
    for (int32_t i = 0; i < MAX_WORKERS; i++) {
        count += holdings->slots[i].claim.batch_id != 0;
    }
    return count;
}

/* If this fails, the leases run out and another link recovers the batches. */
void holdings_drop(Holdings *holdings) {
    holdings_reap(holdings);
    for (int32_t i = 0; i < MAX_WORKERS; i++) {
        courier_kill(&holdings->slots[i].courier);
    }
    Error ignored;
    if (holdings_count(holdings) > 0 && review_all(holdings, &ignored)) {
        recover_all(holdings, &ignored);
    }
    free(holdings->setbacks);
    holdings->setbacks = NULL;
}
