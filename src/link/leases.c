/* The statements by which links share one queue. None of them waits for a lock on a batch. */
#include "link/leases.h"

#include "haulplan/base/text.h"
#include "haulplan/store/heartbeat.h"

#include <inttypes.h>
#include <limits.h>
#include <unistd.h>

#define IS_DUE                                                                                     \
    "status = 'ready' AND (not_before IS NULL OR not_before <= now()) AND id <> ALL ('{%s}')"
#define HAS_LEASE "EXISTS (SELECT FROM haulplan.haulplan_leases l WHERE (l.batch_id, l.claim) = "
#define IS_HELD "id = %" PRId64 " AND claim = %" PRId64 " AND status = 'solving'"
#define IS_OWN_LEASE "batch_id = %" PRId64 " AND claim = %" PRId64
#define CLAIM_COLUMNS "id, claim, attempts, left(reference, 256), extract(epoch FROM started_at)"

int leases_schema_format(Server *server) {
    server_run(server, "SELECT to_regclass('haulplan.haulplan_format') IS NOT NULL");
    if (!server_flag(server, 0, 0)) {
        return 0;
    }
    server_run(server, "SELECT max(version) FROM haulplan.haulplan_format");
    return (int)server_integer(server, 0, 0);
}

bool leases_check_format(Server *server, Error *error) {
    int format = leases_schema_format(server);
    if (!server_ok(server, error)) {
        return false;
    }
    if (format == 0) {
        return FAIL(error, ERROR_SYSTEM,
                    "the PostgreSQL database has no haulplan tables; run 'haulplan link CONNINFO "
                    "--init'");
    }
    return format == DATABASE_FORMAT ||
           FAIL(error, ERROR_SYSTEM,
                "the schema haulplan has format %d, but this program's is %d; %s", format,
                DATABASE_FORMAT,
                format > DATABASE_FORMAT ? "upgrade haulplan"
                                         : "run 'haulplan link CONNINFO --init'");
}

static Claim claim_of_row(const Server *server) {
    Claim claim = {.batch_id = server_integer(server, 0, 0),
                   .token = server_integer(server, 0, 1),
                   .attempt = (int32_t)min64(max64(server_integer(server, 0, 2), 1), INT16_MAX),
                   .at = server_integer(server, 0, 4)};
    text_safe_into(claim.reference, sizeof claim.reference, server_text(server, 0, 3));
    return claim;
}

static const char *host_literal(Server *server) {
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    return server_quote(server, host);
}

/* An ERP's trigger may edit the batch as it is claimed, which puts it back in the queue. One that
 * does so only once does no harm. */
static bool mark_solving(Server *server, int64_t batch_id) {
    enum { MOST_TRIES = 3 };
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        if (server_run(server,
                       "UPDATE haulplan.batches SET status = 'solving', attempts = attempts + 1, "
                       "claim = 1 + floor(random() * 1073741824), finished_at = NULL, "
                       "started_at = date_trunc('second', now()), error = NULL "
                       "WHERE id = %" PRId64 " AND status = 'ready'; SELECT " CLAIM_COLUMNS
                       " FROM haulplan.batches WHERE id = %" PRId64 " AND status = 'solving'",
                       batch_id, batch_id)) {
            return true;
        }
    }
    server_note_ignored(server, "the change of status to 'solving'");
    return false;
}

Claim leases_claim(Server *server, const char *passed, int32_t lease_s) {
    server_run(server,
               "BEGIN; SELECT " CLAIM_COLUMNS " FROM haulplan.batches WHERE " IS_DUE
               " ORDER BY priority DESC, id LIMIT 1 FOR UPDATE SKIP LOCKED",
               passed);
    Claim claim = claim_of_row(server);
    if (claim.batch_id && mark_solving(server, claim.batch_id)) {
        claim = claim_of_row(server);
        server_run(server,
                   "DELETE FROM haulplan.haulplan_leases WHERE batch_id = %" PRId64 "; "
                   "INSERT INTO haulplan.haulplan_leases "
                   "VALUES (%" PRId64 ", %" PRId64 ", %s, %d, now() + interval '%d s')",
                   claim.batch_id, claim.batch_id, claim.token, host_literal(server), getpid(),
                   lease_s);
    }
    server_run(server, "COMMIT");
    return claim;
}

bool leases_any_due(Server *server, const char *passed) {
    return server_run(server, "SELECT FROM haulplan.batches WHERE " IS_DUE " LIMIT 1", passed) > 0;
}

ClaimState leases_state(Server *server, const Claim *claim) {
    if (!server_run(server,
                    "SELECT claim = %" PRId64 ", status = 'solving' AND " HAS_LEASE
                    "(b.id, b.claim)), status IN ('done', 'partial', 'failed', 'stale'), "
                    "status = 'cancelled' FROM haulplan.batches b WHERE id = %" PRId64,
                    claim->token, claim->batch_id)) {
        return CLAIM_DELETED;
    }
    bool same_token = server_flag(server, 0, 0);
    if (same_token && server_flag(server, 0, 1)) {
        return CLAIM_HELD;
    }
    if (same_token && server_flag(server, 0, 2)) {
        return CLAIM_FULFILLED;
    }
    return server_flag(server, 0, 3) ? CLAIM_CANCELLED : CLAIM_EDITED;
}

static bool lock_if_solving(Server *server, const Claim *claim) {
    return server_run(server,
                      "SELECT FROM haulplan.batches WHERE " IS_HELD " FOR UPDATE SKIP LOCKED",
                      claim->batch_id, claim->token) > 0;
}

bool leases_lock(Server *server, const Claim *claim) {
    return lock_if_solving(server, claim) && leases_state(server, claim) == CLAIM_HELD;
}

void leases_renew(Server *server, const Claim *claim, int32_t lease_s) {
    server_run(server,
               "UPDATE haulplan.haulplan_leases SET expires_at = now() + interval '%d s' "
               "WHERE " IS_OWN_LEASE,
               lease_s, claim->batch_id, claim->token);
}

void leases_count_attempt(Server *server, const Claim *claim) {
    server_run(server, "UPDATE haulplan.batches SET attempts = %d WHERE " IS_HELD, claim->attempt,
               claim->batch_id, claim->token);
}

void leases_give_back(Server *server, const Claim *claim) {
    server_run(server, "DELETE FROM haulplan.haulplan_leases WHERE " IS_OWN_LEASE, claim->batch_id,
               claim->token);
}

/* A row that is locked as it is read may be newer than the leases that the same statement sees, and
 * so look abandoned when it has just been claimed. Hence the token is read first, without a lock.
 */
Claim leases_recover(Server *server, const char *passed) {
    server_run(server,
               "BEGIN; WITH lapsed AS MATERIALIZED (SELECT id, claim FROM haulplan.batches b "
               "WHERE status = 'solving' AND id <> ALL ('{%s}') AND NOT " HAS_LEASE
               "(b.id, b.claim) AND expires_at > now())) "
               "SELECT " CLAIM_COLUMNS " FROM haulplan.batches b JOIN lapsed USING (id, claim) "
               "WHERE status = 'solving' LIMIT 1 FOR UPDATE OF b SKIP LOCKED",
               passed);
    Claim claim = claim_of_row(server);
    if (claim.batch_id) {
        /* Going back to `ready` resets the count, but earlier crashes still stand. */
        server_run(server,
                   "UPDATE haulplan.batches SET status = 'ready' WHERE id = %" PRId64 "; "
                   "UPDATE haulplan.batches SET attempts = %d WHERE id = %" PRId64,
                   claim.batch_id, claim.attempt - 1, claim.batch_id);
        leases_give_back(server, &claim);
        if (lock_if_solving(server, &claim)) {
            server_note_ignored(server, "the change of status to 'ready'");
        }
    }
    server_run(server, "COMMIT");
    return claim;
}

void leases_beat(Server *server, bool running, Instant started_at) {
    const char *host = host_literal(server);
    if (!running) {
        server_run(server,
                   "UPDATE haulplan.daemon_heartbeat SET state = 'stopped', beat_at = now() "
                   "WHERE host = %s AND pid = %d",
                   host, getpid());
        return;
    }
    if (server_run(server,
                   "SELECT FROM haulplan.daemon_heartbeat "
                   "WHERE state = 'running' AND beat_at > now() - interval '%d s'",
                   HEARTBEAT_INTERVAL_S)) {
        return;
    }
    /* A link that died just after storing a plan has left its lease behind. */
    server_run(server,
               "INSERT INTO haulplan.daemon_heartbeat (id, state, beat_at, started_at, host, pid, "
               "version) VALUES (1, 'running', now(), to_timestamp(%" PRId64 "), %s, %d, '%s') "
               "ON CONFLICT (id) DO UPDATE SET state = excluded.state, beat_at = excluded.beat_at, "
               "started_at = excluded.started_at, host = excluded.host, pid = excluded.pid, "
               "version = excluded.version; "
               "DELETE FROM haulplan.haulplan_leases WHERE expires_at < now() - interval '1 hour'",
               started_at, host, getpid(), HAULPLAN_VERSION);
}
