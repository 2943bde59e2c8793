/* Talks to PostgreSQL, and puts its errors in one line each. */
#include "link/server.h"

#include "haulplan/base/clock.h"
#include "link/conninfo.h"

#include <ctype.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#define CONNECT_TIMEOUT_S "10"

enum { OLDEST_SERVER = 140000 };

/* A database's or a role's own defaults must not change what the link reads and writes. The
 * timeouts free the locks of a link that has frozen, or whose host has gone. */
static const char SESSION_SETTINGS[] =
    "SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET jit = off; SET standard_conforming_strings = "
    "on; "
    "SET default_transaction_isolation = 'read committed'; SET idle_session_timeout = 0; "
    "SET idle_in_transaction_session_timeout = '20s'; SET tcp_keepalives_idle = 10; "
    "SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3; SET tcp_user_timeout = '25s'";

static bool has_failed(const Server *server) { return server->failure.kind != ERROR_NONE; }

static void join_lines(char *text) {
    char *end = text;
    for (const char *from = text; *from; from++) {
        if (!isspace((unsigned char)*from)) {
            *end++ = *from;
        } else if (from[1] && !isspace((unsigned char)from[1])) {
            *end++ = ' ';
        }
    }
    *end = '\0';
}

static void fail(Server *server, ErrorKind kind, const char *what, const char *cause) {
    if (has_failed(server)) {
        return;
    }
    char *text = arena_text(&server->arena, cause);
    conninfo_hide_passwords(server->conninfo, pq.pass(server->connection), text);
    join_lines(text);
    error_set(&server->failure, kind, "%s: %s", what, text);
}

static void disconnect(Server *server) {
    if (server->connection) {
        pq.finish(server->connection);
        server->connection = NULL;
    }
}

static void lose(Server *server, const char *cause) {
    fail(server, ERROR_SYSTEM, "lost the connection to PostgreSQL",
         cause ? cause : pq.errorMessage(server->connection));
    server->failure.kind = ERROR_SYSTEM;
    disconnect(server);
}

/* The first two characters of an SQLSTATE are its class. One that PostgreSQL does not use for its
 * own troubles comes from a rule about the data. */
static ErrorKind kind_of_state(const char *state) {
    if (strncmp(state, "40", 2) == 0 || strcmp(state, "55P03") == 0) {
        return ERROR_BUSY;
    }
    const char class[] = {state[0], state[1], '\0'};
    return strstr("08 0A 25 28 3D 3F 42 53 55 57 58 72 F0 XX", class) ? ERROR_SYSTEM : ERROR_INPUT;
}

static void note_error(Server *server, const PGresult *result) {
    const char *state = pq.resultErrorField(result, PG_DIAG_SQLSTATE);
    const char *message = pq.resultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (!state || !message) {
        lose(server, NULL);
        return;
    }
    ErrorKind kind = kind_of_state(state);
    fail(server, kind, kind == ERROR_INPUT ? "the database refused a row" : "PostgreSQL says",
         message);
}

static bool await_answer(Server *server) {
    double deadline_s = clock_seconds() + server->patience_s;
    while (server->patience_s > 0 && server->connection && pq.isBusy(server->connection)) {
        struct pollfd source = {.fd = pq.socket(server->connection), .events = POLLIN};
        if (poll(&source, 1, (int)ceil(fmax(deadline_s - clock_seconds(), 0) * 1000)) == 0) {
            lose(server, "the server does not answer");
        } else if (!pq.consumeInput(server->connection)) {
            lose(server, NULL);
        }
    }
    return server->connection != NULL;
}

/* Reads answers up to the last, or to the start of a COPY. */
static void collect(Server *server) {
    for (PGresult *result = NULL;
         await_answer(server) && (result = pq.getResult(server->connection));) {
        pq.clear(server->rows);
        server->rows = result;
        ExecStatusType status = pq.resultStatus(result);
        if (status == PGRES_COPY_IN || status == PGRES_COPY_OUT) {
            break;
        }
        if (status == PGRES_FATAL_ERROR) {
            note_error(server, result);
        }
    }
    if (server->connection && pq.status(server->connection) != CONNECTION_OK) {
        lose(server, NULL);
    }
}

int32_t server_run(Server *server, const char *format, ...) {
    if (!server->connection) {
        fail(server, ERROR_SYSTEM, "lost the connection to PostgreSQL", "it is closed");
    }
    if (has_failed(server)) {
        return 0;
    }
    va_list arguments;
    va_start(arguments, format);
    const char *sql = arena_vformat(&server->arena, format, arguments);
    va_end(arguments);
    if (pq.sendQuery(server->connection, sql)) {
        collect(server);
    } else {
        lose(server, NULL);
    }
    return has_failed(server) ? 0 : pq.ntuples(server->rows);
}

const char *server_text(const Server *server, int32_t row, int32_t column) {
    bool present = !has_failed(server) && row < pq.ntuples(server->rows);
    return present ? pq.getvalue(server->rows, row, column) : "";
}

int64_t server_integer(const Server *server, int32_t row, int32_t column) {
    return strtoll(server_text(server, row, column), NULL, 10);
}

bool server_flag(const Server *server, int32_t row, int32_t column) {
    return *server_text(server, row, column) == 't';
}

const char *server_quote(Server *server, const char *text) {
    if (!text || !server->connection) {
        return "NULL";
    }
    char *quoted = pq.escapeLiteral(server->connection, text, strlen(text));
    if (!quoted) {
        fail(server, ERROR_INPUT, "the database refused a row",
             pq.errorMessage(server->connection));
        return "NULL";
    }
    const char *copy = arena_text(&server->arena, quoted);
    pq.freemem(quoted);
    return copy;
}

char *server_receive_line(Server *server) {
    char *line = NULL;
    if (!has_failed(server) && pq.getCopyData(server->connection, &line, false) < 0) {
        collect(server);
    }
    return line;
}

void server_send(Server *server, const char *bytes, int32_t length) {
    if (!has_failed(server) && pq.putCopyData(server->connection, bytes, length) < 0) {
        lose(server, NULL);
    }
}

int64_t server_end_sending(Server *server) {
    if (has_failed(server)) {
        return 0;
    }
    if (pq.putCopyEnd(server->connection, NULL) < 0) {
        lose(server, NULL);
    } else {
        collect(server);
    }
    return has_failed(server) ? 0 : strtoll(pq.cmdTuples(server->rows), NULL, 10);
}

void server_note_ignored(Server *server, const char *what) {
    if (!has_failed(server)) {
        error_set(&server->failure, ERROR_INPUT, "a trigger in the database ignored or undid %s",
                  what);
    }
}

bool server_was_notified(Server *server) {
    if (server->connection && !pq.consumeInput(server->connection)) {
        lose(server, NULL);
    }
    bool notified = false;
    for (PGnotify *note = NULL; server->connection && (note = pq.notifies(server->connection));) {
        pq.freemem(note);
        notified = true;
    }
    return notified;
}

int server_descriptor(const Server *server) {
    return server->connection ? pq.socket(server->connection) : -1;
}

static void ignore_notice(void *context, const char *message) {
    (void)context;
    (void)message;
}

static void open_connection(Server *server) {
    /* As a variable, this gives way to the service file too. */
    setenv("PGCONNECT_TIMEOUT", CONNECT_TIMEOUT_S, false);
    /* The connection string overrides what stands before it. */
    const char *const keywords[] = {"keepalives_idle",
                                    "keepalives_interval",
                                    "keepalives_count",
                                    "dbname",
                                    "application_name",
                                    "client_encoding",
                                    NULL};
    const char *const values[] = {"10", "5", "3", server->conninfo, server->name, "UTF8", NULL};
    server->connection = pq.connectdbParams(keywords, values, true);
    if (!server->connection) {
        memory_exhausted();
    }
    if (pq.status(server->connection) != CONNECTION_OK) {
        fail(server, ERROR_SYSTEM, "cannot connect to PostgreSQL",
             pq.errorMessage(server->connection));
    } else if (pq.serverVersion(server->connection) < OLDEST_SERVER) {
        fail(server, ERROR_SYSTEM, "the server is too old",
             "haulplan needs PostgreSQL 14 or later");
    }
}

bool server_connect(Server *server, Error *error) {
    if (server->connection) {
        return true;
    }
    server_reset(server);
    open_connection(server);
    if (!has_failed(server)) {
        pq.setNoticeProcessor(server->connection, ignore_notice, NULL);
        /* Such a database may hold any bytes. The planner then names the rows that are not UTF-8.
         */
        const char *encoding = pq.parameterStatus(server->connection, "server_encoding");
        bool unchecked = encoding && strcmp(encoding, "SQL_ASCII") == 0;
        server_run(server, "%s%s", SESSION_SETTINGS,
                   unchecked ? "; SET client_encoding = 'SQL_ASCII'" : "");
    }
    if (has_failed(server)) {
        disconnect(server);
    }
    return server_ok(server, error);
}

bool server_ok(const Server *server, Error *error) {
    if (has_failed(server)) {
        *error = server->failure;
    }
    return !has_failed(server);
}

void server_reset(Server *server) {
    server->failure.kind = ERROR_NONE;
    if (server->connection && pq.transactionStatus(server->connection) != PQTRANS_IDLE) {
        server_run(server, "ROLLBACK");
    }
    if (has_failed(server)) {
        disconnect(server);
        server->failure.kind = ERROR_NONE;
    }
    arena_free(&server->arena);
}

void server_close(Server *server) {
    disconnect(server);
    if (server->rows) {
        pq.clear(server->rows);
        server->rows = NULL;
    }
    arena_free(&server->arena);
}
