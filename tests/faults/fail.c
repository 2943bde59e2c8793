/* Fails one allocation or one write. For the release build only, since it replaces malloc.
 *
 * A fault is named KIND-N, where N counts the calls of its kind from 1:
 *   allocation  the call gives NULL
 *   write       a write, truncation or sync fails as on a full disk
 *   kill        the process is killed just before that write
 * A worker takes the name from its batch's reference, and the daemon from $FAULT. Each fault
 * strikes once, and leaves a file of its name in $FAULT_FOLDER. */
#include "worker_job.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);

static const char *fault;
static atomic_long allocations_left, writes_left;

__attribute__((constructor)) static void choose_fault(void) {
    const char *reference = worker_batch_reference();
    fault = reference ? reference : getenv("FAULT");
    const char *dash = fault ? strchr(fault, '-') : NULL;
    if (dash) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        atomic_store(starts_with(fault, "allocation") ? &allocations_left : &writes_left,
                     strtol(dash + 1, NULL, 10));
    }
}

static bool strikes(atomic_long *left, int cause) {
    if (atomic_fetch_sub(left, 1) != 1) {
        return false;
    }
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("FAULT_FOLDER"), fault);
    if (mknod(path, S_IFREG | S_IRUSR, 0) != 0) {
        return false;
    }
    if (starts_with(fault, "kill")) {
        raise(SIGKILL);
    }
    errno = cause;
    return true;
}

void *malloc(size_t size) {
    return strikes(&allocations_left, ENOMEM) ? NULL : __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size) {
    return strikes(&allocations_left, ENOMEM) ? NULL : __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size) {
    return strikes(&allocations_left, ENOMEM) ? NULL : __libc_realloc(ptr, size);
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset) {
    return strikes(&writes_left, ENOSPC) ? -1 : syscall(SYS_pwrite64, fd, buf, n, offset);
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset) {
    return pwrite64(fd, buf, n, offset);
}

int ftruncate64(int fd, off64_t length) {
    return strikes(&writes_left, ENOSPC) ? -1 : (int)syscall(SYS_ftruncate, fd, length);
}

int ftruncate(int fd, off_t length) { return ftruncate64(fd, length); }

/* A sync that succeeds does nothing: no test cuts the power, and thousands of runs go faster. */
int fsync(int fd) {
    (void)fd;
    return strikes(&writes_left, ENOSPC) ? -1 : 0;
}

int fdatasync(int fildes) { return fsync(fildes); }
