/* PostgreSQL's statements for the tables that store/schema.h describes. All text lives in the
 * arena. */
#ifndef HAULPLAN_LINK_DEFINITIONS_H
#define HAULPLAN_LINK_DEFINITIONS_H

#include "haulplan/store/schema.h"

/* As in `"priority" bigint NOT NULL DEFAULT 0`. */
const char *definition_of_column(const SchemaColumn *column, Arena *arena);
/* Creates the table and its indexes. */
const char *definition_of_table(const SchemaTable *table, Arena *arena);

/* Creates the triggers that follow from the description. They call sql/postgresql/rules.sql. */
const char *definition_of_triggers(Arena *arena);

/* What each of the three roles may do with the tables. */
typedef enum LinkRole { ROLE_ERP, ROLE_REPORT, ROLE_LINK, ROLE_COUNT } LinkRole;
extern const char *const role_names[ROLE_COUNT];
const char *definition_of_grants(LinkRole role, Arena *arena);

#endif
