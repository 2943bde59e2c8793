/* One import, of any number of files, from reading them to a single commit. */
#ifndef HAULPLAN_CLI_IMPORTING_H
#define HAULPLAN_CLI_IMPORTING_H

#include "cli/import_options.h"
#include "haulplan/formats/locator.h"
#include "haulplan/model/classic_case.h"

/* Beside its files, an import may make its own locations, distances, fleet and baseline. */
enum { IMPORT_FILES_MAX = 16, IMPORT_PARTS_MAX = IMPORT_FILES_MAX + 4, PREVIEW_RECORDS = 5 };

/* The records of one kind from one file. */
typedef struct ImportPart {
    RecordKind kind;
    const char *path; /* as it was given; NULL if they come from no spreadsheet */
    const char *file; /* the path without any #SHEET */
    TableOptions options;
    FieldSet fields;
    Staging *staging;
    TableRemarks remarks;
    const char *preview[PREVIEW_RECORDS]; /* the first records, in words */
    int32_t preview_count;
    ImportCounts counts;
} ImportPart;

/* Start it zeroed. */
typedef struct Importing {
    Database *database;
    ImportTarget target;
    ImportPart parts[IMPORT_PARTS_MAX];
    int32_t part_count;
    const char *ruled_table; /* the cost table whose rules were set, or NULL */
    Staging *stagings[IMPORT_PARTS_MAX];

    const char *day;         /* of times that have none, or NULL */
    const char *start_clock; /* --plan-start, as in "T10:00:00", if it gave no day */
    LocatorOptions locator;
    bool uses_own_distances; /* the orders' distances become the loaded legs' */
    SiteList sites;
    Remarks places;      /* what each name was taken to be */
    Remarks assumptions; /* what stands in for files and options that were not given */
    Arena arena;
} Importing;

/* Takes in the options that are not about one file. False after a usage error. */
bool importing_parse_options(Importing *importing, const Invocation *call);

/* False after a usage error. */
bool importing_add_file(Importing *importing, const Invocation *call, RecordKind kind,
                        const char *path);

/* Reads every file, without the write lock. This and the commit print what goes wrong. */
ExitStatus importing_read(Importing *importing);
/* A step of that: finds the places that the stagings name, and stages what it learns. */
bool importing_find_places(Importing *importing, const StagingSet *set, Error *error);

/* For records that come from no file. */
ImportPart *importing_new_part(Importing *importing, RecordKind kind);
void importing_begin_part(Importing *importing, ImportPart *part, FieldSet fields);
StagingSource importing_source(Importing *importing, ImportPart *part);
/* Of the parts so far. */
StagingSet importing_stagings(Importing *importing);

/* Stages the case in place of files. */
void importing_add_classic(Importing *importing, const ClassicCase *data);
/* Writes all or nothing. */
ExitStatus importing_commit(Importing *importing);

/* False, after a usage error, if the options ask for what the thesis's data cannot give. */
bool classic_options_check(const Invocation *call);

/* How each file was read, on stderr. */
void importing_print_notes(const Importing *importing);
/* What was written, or would be, on stdout. */
void importing_print_counts(const Importing *importing);
/* All that was understood, on stdout. */
void importing_print_details(const Importing *importing);
/* Prints the faults on stderr, and is true if there are any. */
bool importing_print_faults(const Importing *importing);

/* Every field of every kind, on stdout. */
void import_print_fields(void);

/* As in "standard input" for "-". */
const char *input_name(const char *path);

/* Also closes the database. */
void importing_free(Importing *importing);

#endif
