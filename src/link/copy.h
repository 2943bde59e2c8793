/* Streams a described table's rows between the two databases. A failure stays on the side that had
 * it. */
#ifndef HAULPLAN_LINK_COPY_H
#define HAULPLAN_LINK_COPY_H

#include "haulplan/store/database.h"
#include "haulplan/store/schema.h"
#include "link/server.h"

/* `choice` is what follows the table's name in the query, such as a WHERE clause. */
void copy_from_server(Server *server, const SchemaTable *table, const char *choice,
                      Database *database);

/* Sends all the rows. */
void copy_to_server(Database *database, const SchemaTable *table, Server *server);

/* A value as a literal for the server. */
const char *copy_literal(Server *server, Cell cell);

#endif
