/* The daemon's lock, and the records that it and its workers post beside the database. */
#include "haulplan/daemon/board.h"

#include "haulplan/base/random.h"
#include "haulplan/store/database_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Byte 0 is locked by the daemon, and byte N by another process that plans batch N. */
enum { DAEMON_BYTE = 0 };

/* A reader may catch a record half written, or find another version's, so each has a checksum. */
typedef struct TroubleRecord {
    uint64_t checksum;
    Error trouble;
} TroubleRecord;

typedef struct ProgressRecord {
    uint64_t checksum;
    Progress progress;
} ProgressRecord;

typedef struct BoardLayout {
    TroubleRecord trouble;
    ProgressRecord slots[BOARD_SLOTS];
} BoardLayout;

typedef struct BoardPath {
    char text[PATH_MAX + sizeof "-daemon"];
} BoardPath;

/* Other users may write to the folder, so follow no link and wait for no pipe. */
#define OPEN_FLAGS (O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK)

static BoardPath board_path(const char *database) {
    char real[PATH_MAX];
    BoardPath path;
    snprintf(path.text, sizeof path.text, "%s-daemon", realpath(database, real) ? real : database);
    return path;
}

static Board open_path(const char *path, int flags) {
    int descriptor = open(path, flags | OPEN_FLAGS, S_IRUSR | S_IWUSR);
    struct stat file;
    if (descriptor >= 0 &&
        (fstat(descriptor, &file) != 0 || !S_ISREG(file.st_mode) || file.st_nlink > 1)) {
        close(descriptor);
        descriptor = -1;
        errno = EMLINK;
    }
    return (Board){descriptor >= 0, descriptor};
}

Board board_open(const char *database, BoardAccess access) {
    return open_path(board_path(database).text, access == BOARD_WRITE ? O_RDWR : O_RDONLY);
}

void board_close(Board *board) {
    if (board->open) {
        close(board->descriptor);
    }
    *board = (Board){0};
}

static struct flock byte_lock(int64_t byte) {
    return (struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
}

static bool lock_byte(const Board *board, int64_t byte) {
    struct flock lock = byte_lock(byte);
    return board->open && fcntl(board->descriptor, F_SETLK, &lock) == 0;
}

static bool byte_is_locked(const Board *board, int64_t byte, pid_t *owner) {
    struct flock lock = byte_lock(byte);
    bool locked =
        board->open && fcntl(board->descriptor, F_GETLK, &lock) == 0 && lock.l_type == F_WRLCK;
    *owner = locked ? lock.l_pid : 0;
    return locked;
}

bool board_has_daemon(const Board *board, pid_t *pid) {
    return byte_is_locked(board, DAEMON_BYTE, pid);
}

void board_hold_batch(const Board *board, int64_t batch_id) { lock_byte(board, batch_id); }

bool board_batch_is_held(const Board *board, int64_t batch_id) {
    pid_t owner = 0;
    return batch_id > DAEMON_BYTE && byte_is_locked(board, batch_id, &owner);
}

static bool is_file_at(const Board *board, const char *path) {
    struct stat file;
    return board->open && fstat(board->descriptor, &file) == 0 &&
           file_id_equal((FileId){file.st_dev, file.st_ino}, file_id(path));
}

/* Whoever may use the database may use the board. This works only for its owner and for root, and a
 * hardened service may not call fchown() at all. */
static void copy_permissions(const Board *board, const char *database) {
    struct stat model;
    struct stat own;
    if (stat(database, &model) != 0 || fstat(board->descriptor, &own) != 0) {
        return;
    }
    uid_t owner = geteuid() == 0 ? model.st_uid : (uid_t)-1;
    bool same_group =
        fchown(board->descriptor, owner, model.st_gid) == 0 || own.st_gid == model.st_gid;
    mode_t group = same_group                ? model.st_mode & (S_IRGRP | S_IWGRP)
                   : model.st_mode & S_IROTH ? S_IRGRP
                                             : 0;
    fchmod(board->descriptor, S_IRUSR | S_IWUSR | group | (model.st_mode & S_IROTH));
}

static bool explain_refusal(const char *database, const char *path, int cause, Error *error) {
    Board board = board_open(database, BOARD_READ);
    pid_t pid = 0;
    bool taken = board_has_daemon(&board, &pid);
    board_close(&board);
    if (taken && pid > 0) {
        return FAIL(error, ERROR_BUSY, "another daemon, process %d, is already at work on %s",
                    (int)pid, database);
    }
    if (taken) {
        return FAIL(error, ERROR_BUSY,
                    "another daemon, in another container, is already at work on %s", database);
    }
    return FAIL(error, ERROR_SYSTEM, "cannot lock the file %s: %s", path,
                cause == ENOSPC ? "the disk is full" : strerror(cause));
}

bool board_take(Board *board, const char *database, Error *error) {
    BoardPath path = board_path(database);
    if (is_file_at(board, path.text)) {
        return true;
    }
    board_close(board);
    *board = open_path(path.text, O_RDWR | O_CREAT);
    if (!lock_byte(board, DAEMON_BYTE)) {
        int cause = errno;
        board_close(board);
        return explain_refusal(database, path.text, cause, error);
    }
    copy_permissions(board, database);
    /* Reserves the room to say that the disk is full. */
    posix_fallocate(board->descriptor, 0, sizeof(BoardLayout));
    board_post_trouble(board, &(Error){0});
    return true;
}

static uint64_t checksum_of(const void *data, size_t size) {
    uint64_t sum = size;
    for (const uint8_t *byte = data; byte < (const uint8_t *)data + size; byte++) {
        sum = random_mix(sum + *byte);
    }
    return sum;
}

/* Nothing depends on these records, so a failure to write one is not worth reporting. */
static bool write_record(const Board *board, const void *record, size_t size, size_t offset) {
    return board->open && pwrite(board->descriptor, record, size, (off_t)offset) == (ssize_t)size;
}

/* What cannot be read is zero. */
static void read_layout(const Board *board, BoardLayout *layout) {
    ssize_t length = board->open ? pread(board->descriptor, layout, sizeof *layout, 0) : 0;
    size_t valid = length > 0 ? (size_t)length : 0;
    memset((char *)layout + valid, 0, sizeof *layout - valid);
}

void board_post_trouble(const Board *board, const Error *trouble) {
    TroubleRecord record;
    memset(&record, 0, sizeof record);
    if (trouble->kind != ERROR_NONE) {
        error_set(&record.trouble, trouble->kind, "%s", trouble->text);
    }
    record.checksum = checksum_of(&record.trouble, sizeof record.trouble);
    write_record(board, &record, sizeof record, offsetof(BoardLayout, trouble));
}

Error board_trouble(const Board *board) {
    BoardLayout layout;
    read_layout(board, &layout);
    Error *trouble = &layout.trouble.trouble;
    if (layout.trouble.checksum != checksum_of(trouble, sizeof *trouble)) {
        return (Error){0};
    }
    trouble->text[sizeof trouble->text - 1] = '\0';
    return *trouble;
}

void board_post_progress(const Board *board, int32_t slot, const Progress *progress) {
    if (slot != NO_SLOT) {
        ProgressRecord record = {.progress = *progress};
        record.checksum = checksum_of(&record.progress, sizeof record.progress);
        write_record(board, &record, sizeof record,
                     offsetof(BoardLayout, slots) + (size_t)slot * sizeof record);
    }
}

bool board_find_progress(const Board *board, int64_t batch_id, int64_t token, Progress *progress) {
    BoardLayout layout;
    read_layout(board, &layout);
    for (int32_t slot = 0; slot < BOARD_SLOTS; slot++) {
        const Progress *posted = &layout.slots[slot].progress;
        if (posted->batch_id == batch_id && posted->token == token &&
            layout.slots[slot].checksum == checksum_of(posted, sizeof *posted)) {
            *progress = *posted;
            progress->phase[sizeof progress->phase - 1] = '\0';
            return true;
        }
    }
    return false;
}
