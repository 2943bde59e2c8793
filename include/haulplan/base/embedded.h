/* Source files that the build copies into the program: migrations and the report's parts. */
#ifndef HAULPLAN_BASE_EMBEDDED_H
#define HAULPLAN_BASE_EMBEDDED_H

typedef struct EmbeddedFile {
    const char *path; /* from the project's root, as in "sql/migrations/0001_schema.sql" */
    const char *text;
} EmbeddedFile;

/* Sorted by path, and ended by an entry whose path is NULL. */
extern const EmbeddedFile embedded_files[];

#endif
