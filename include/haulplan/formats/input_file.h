/* Files to import, opened so that they can be read more than once. */
#ifndef HAULPLAN_FORMATS_INPUT_FILE_H
#define HAULPLAN_FORMATS_INPUT_FILE_H

#include "haulplan/base/error.h"

/* A descriptor for pread(), or -1. The path "-" is standard input; that, and any other pipe, is
 * first copied to a scratch file. */
int input_file_open(const char *path, Error *error);

/* TMPDIR, or else /tmp. */
const char *scratch_folder(void);

/* An empty file that has no name, or -1. */
int scratch_file_open(Error *error);

#endif
