/* The links' side of `batches`: what is due, and who may store its plan.
 *
 * A claim is held while its batch is `solving` and both the batch and its lease carry its token.
 * All times are the server's, so the links' clocks need not agree. Failures are sticky, as in
 * server.h. */
#ifndef HAULPLAN_LINK_LEASES_H
#define HAULPLAN_LINK_LEASES_H

#include "haulplan/store/queue.h"
#include "link/server.h"

/* 0 if the schema has not been made. */
int leases_schema_format(Server *server);
bool leases_check_format(Server *server, Error *error);

/* Claims the due batch of the highest priority that no other transaction is busy with. `passed`
 * lists ids to leave alone, as in "3,8". The claim's batch_id is 0 if there is none. After a
 * failure it names the batch that could not be claimed, if it came to that. */
Claim leases_claim(Server *server, const char *passed, int32_t lease_s);
bool leases_any_due(Server *server, const char *passed);

ClaimState leases_state(Server *server, const Claim *claim);
/* Locks the batch's row to the end of the transaction, if the claim is held. It never waits. */
bool leases_lock(Server *server, const Claim *claim);
void leases_renew(Server *server, const Claim *claim, int32_t lease_s);
void leases_count_attempt(Server *server, const Claim *claim);
/* If the batch is still `solving`, leases_recover() will find it. */
void leases_give_back(Server *server, const Claim *claim);

/* Puts back in the queue one batch that is `solving` without a live lease, and names it as
 * leases_claim() does. The attempt that was under way does not count. */
Claim leases_recover(Server *server, const char *passed);

/* Writes `daemon_heartbeat` if it is due or, when stopping, if the last beat was this link's. */
void leases_beat(Server *server, bool running, Instant started_at);

#endif
