/* Reads the lines of a table of places: plain, packed with gzip, or in a zip archive. */
#ifndef HAULPLAN_FORMATS_PLACES_DATA_FILE_H
#define HAULPLAN_FORMATS_PLACES_DATA_FILE_H

#include "haulplan/base/error.h"
#include "haulplan/base/memory.h"

/* The file of that name under the first of XDG_DATA_DIRS that has it, or NULL. */
const char *data_file_find(const char *name, Arena *arena);

/* Gets a line without its end, and may change it. */
typedef void LineVisitor(void *context, char *line);

/* A line of more than 64 KiB is passed over. */
bool data_file_read(const char *path, LineVisitor *visit, void *context, Error *error);

/* Cuts the line at its tabs, and returns the number of cells, at most `most`. */
int32_t data_line_split(char *line, char **cells, int32_t most);

#endif
