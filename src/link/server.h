/* A connection to PostgreSQL.
 *
 * Failures are sticky, as in store/database.h: after the first, every statement does nothing and
 * gives no rows, until server_reset(). A failure is ERROR_INPUT if a constraint, a type or an ERP's
 * trigger refused the data, ERROR_BUSY if another transaction was in the way, and else
 * ERROR_SYSTEM.
 */
#ifndef HAULPLAN_LINK_SERVER_H
#define HAULPLAN_LINK_SERVER_H

#include "haulplan/base/memory.h"
#include "link/libpq.h"

/* Start it zeroed, with the first three fields set. */
typedef struct Server {
    const char *conninfo; /* which conninfo_check() has passed */
    const char *name;     /* in pg_stat_activity */
    double patience_s;    /* for each answer; 0 is no limit */

    PGconn *connection; /* NULL before connecting, and after it is lost */
    PGresult *rows;     /* of the last statement */
    Error failure;
    Arena arena; /* for statements' text; it lasts until server_reset() */
} Server;

/* Does nothing if it is connected. */
bool server_connect(Server *server, Error *error);
void server_close(Server *server);

/* Runs any number of statements, and returns the number of rows that the last one gave. */
int32_t server_run(Server *server, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* These last until the next statement. NULL, or a row that is not there, gives "" and 0. */
const char *server_text(const Server *server, int32_t row, int32_t column);
int64_t server_integer(const Server *server, int32_t row, int32_t column);
bool server_flag(const Server *server, int32_t row, int32_t column);

/* Text as an SQL literal; NULL gives NULL. */
const char *server_quote(Server *server, const char *text);

/* After a COPY ... TO STDOUT: the next line, which the caller frees with pq.freemem(), or NULL. */
char *server_receive_line(Server *server);
/* After a COPY ... FROM STDIN. */
void server_send(Server *server, const char *bytes, int32_t length);
/* Returns the number of rows that the server stored. */
int64_t server_end_sending(Server *server);

/* Records a refusal that the server did not report, as when a trigger returns NULL. `what` is the
 * write, as in "a row of plans". */
void server_note_ignored(Server *server, const char *what);

/* Whether a notification has come since the last call. It does not wait. */
bool server_was_notified(Server *server);
/* -1 if it is not connected. */
int server_descriptor(const Server *server);

bool server_ok(const Server *server, Error *error);
/* Rolls back an open transaction, and forgets any failure. */
void server_reset(Server *server);

#endif
