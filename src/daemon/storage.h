/* The daemon's hold on its database, which may go missing, turn read-only or be replaced. */
#ifndef HAULPLAN_DAEMON_STORAGE_H
#define HAULPLAN_DAEMON_STORAGE_H

#include "haulplan/daemon/board.h"
#include "haulplan/daemon/settings.h"
#include "haulplan/store/database_file.h"

typedef struct Storage {
    Database *database; /* or NULL */
    Board board;
    int alarm;           /* readable when the file may have lost its name; -1 if unavailable */
    FileId file, log;    /* of the open database */
    bool has_rival;      /* another daemon has the board */
    bool has_connected;  /* at any time; some notices are given only the first time */
    bool warned_of_mode; /* that this file's journal mode could not be changed */
} Storage;

/* One that is not yet connected. */
Storage storage_begin(void);
void storage_silence_alarm(const Storage *storage);

/* Whether the path no longer leads to the open database. */
bool storage_is_lost(const Storage *storage, const Settings *settings);
/* For a lost database, once no worker has it open. */
void storage_abandon(Storage *storage, const Settings *settings);

/* Connects if need be, and is true if this is the one daemon and may write. */
bool storage_check(Storage *storage, const Settings *settings, Error *error);

/* After a failure, drops a connection that a fresh one might do better than. */
void storage_reset(Storage *storage, const Settings *settings);
void storage_close(Storage *storage);

#endif
