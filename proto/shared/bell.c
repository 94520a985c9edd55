#include "proto/shared/bell.h"

#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

void bell_ring(Bell *bell)
{
    atomic_fetch_add(&bell->rings, 1);
    syscall(SYS_futex, &bell->rings, FUTEX_WAKE, INT_MAX, NULL, NULL, 0);
}

bool bell_wait(Bell *bell, uint32_t *heard, int milliseconds)
{
    struct timespec span = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    const struct timespec *timeout = milliseconds == WAIT_FOR_EVER ? NULL : &span;
    while (atomic_load(&bell->rings) == *heard)
        if (syscall(SYS_futex, &bell->rings, FUTEX_WAIT, *heard, timeout, NULL, 0) != 0 &&
            errno == ETIMEDOUT)
            return false;
    ++*heard;
    return true;
}
