/* Keeps the password in a connection string out of messages. */
#ifndef HAULPLAN_LINK_CONNINFO_H
#define HAULPLAN_LINK_CONNINFO_H

#include "haulplan/base/error.h"

/* Loads libpq, and refuses a string whose faults libpq would report by quoting from it. */
bool conninfo_check(const char *conninfo, Error *error);

/* Blanks out of `text` the string's passwords, and `used`, which may be NULL. */
void conninfo_hide_passwords(const char *conninfo, const char *used, char *text);

#endif
