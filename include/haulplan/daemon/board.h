/* The file DATABASE-daemon: what the daemon tells other processes without writing to the database.
 *
 * A lock on it marks the one daemon, and ends with that process. Its contents are the daemon's
 * present trouble and each solve's progress. Closing any descriptor of a file drops all of a
 * process's locks on it, so a process opens it only once at a time. */
#ifndef HAULPLAN_DAEMON_BOARD_H
#define HAULPLAN_DAEMON_BOARD_H

#include "haulplan/base/error.h"
#include "haulplan/daemon/progress.h"

#include <sys/types.h>

enum { BOARD_SLOTS = 128, NO_SLOT = -1 };

/* One that is not open shows nothing, and what is posted to it is dropped. A zeroed one is so. */
typedef struct Board {
    bool open;
    int descriptor;
} Board;

typedef enum BoardAccess { BOARD_READ, BOARD_WRITE } BoardAccess;

/* If it is not open, errno says why. */
Board board_open(const char *database, BoardAccess access);
void board_close(Board *board);

/* Makes this process the database's daemon, unless it still is. ERROR_BUSY if another is. */
bool board_take(Board *board, const char *database, Error *error);

/* Whether another process is the daemon. `pid` is 0 if it is in another container. */
bool board_has_daemon(const Board *board, pid_t *pid);

/* A process other than the daemon that plans a batch says so, until it closes the board. */
void board_hold_batch(const Board *board, int64_t batch_id);
bool board_batch_is_held(const Board *board, int64_t batch_id);

/* An error of kind ERROR_NONE clears the trouble. */
void board_post_trouble(const Board *board, const Error *trouble);
Error board_trouble(const Board *board);

void board_post_progress(const Board *board, int32_t slot, const Progress *progress);
bool board_find_progress(const Board *board, int64_t batch_id, int64_t token, Progress *progress);

#endif
