/* Preloaded into haulplan: kills it just before SQLite's write number KILL_AT_WRITE, from 1. */
#include <signal.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

ssize_t pwrite64(int descriptor, const void *bytes, size_t count, off64_t offset) { // NOLINT
    static long writes;
    const char *fatal = getenv("KILL_AT_WRITE");
    if (fatal && ++writes == strtol(fatal, NULL, 10)) {
        raise(SIGKILL);
    }
    return syscall(SYS_pwrite64, descriptor, bytes, count, offset);
}
