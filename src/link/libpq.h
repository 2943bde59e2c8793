/* libpq, loaded on demand. With its TLS, Kerberos and LDAP libraries it would slow the start of
 * every command and every worker, and people who use only SQLite would have to install it. */
#ifndef HAULPLAN_LINK_LIBPQ_H
#define HAULPLAN_LINK_LIBPQ_H

#include "haulplan/base/error.h"

#include <libpq-fe.h>

#define LIBPQ_FUNCTIONS(X)                                                                         \
    X(clear)                                                                                       \
    X(cmdTuples)                                                                                   \
    X(connectdbParams)                                                                             \
    X(conninfoFree)                                                                                \
    X(conninfoParse)                                                                               \
    X(consumeInput)                                                                                \
    X(errorMessage)                                                                                \
    X(escapeLiteral)                                                                               \
    X(finish)                                                                                      \
    X(freemem)                                                                                     \
    X(getCopyData)                                                                                 \
    X(getResult)                                                                                   \
    X(getvalue)                                                                                    \
    X(isBusy)                                                                                      \
    X(notifies)                                                                                    \
    X(ntuples)                                                                                     \
    X(parameterStatus)                                                                             \
    X(pass)                                                                                        \
    X(putCopyData)                                                                                 \
    X(putCopyEnd)                                                                                  \
    X(resultErrorField)                                                                            \
    X(resultStatus)                                                                                \
    X(sendQuery) X(serverVersion) X(setNoticeProcessor) X(socket) X(status) X(transactionStatus)

#define LIBPQ_MEMBER(name) __typeof__ (&PQ##name)(name);

/* pq.clear is PQclear, and so on. */
typedef struct Libpq {
    LIBPQ_FUNCTIONS(LIBPQ_MEMBER)
} Libpq;

extern Libpq pq;

/* Fills `pq`. Safe to repeat. */
bool libpq_load(Error *error);

#endif
