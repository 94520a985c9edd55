#include "coordinator/gateway/charter.h"

#include "proto/network/key.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

Charter charter_open(const Venue *venue)
{
    Charter charter = {.path = venue->journal ? text_format("%s.mission", venue->journal) : NULL};
    bool in_flight = venue->launched != 0 || venue->board.header->epoch != 0;
    if (charter.path && !in_flight)
        unlink(charter.path);
    int file = charter.path ? open(charter.path, O_RDONLY | O_CLOEXEC) : -1;
    if (file >= 0) {
        charter.kept = read(file, &charter.number, sizeof charter.number) == sizeof charter.number;
        close(file);
    }
    if (!charter.kept)
        key_randomize(&charter.number, sizeof charter.number);
    charter.number |= 1U;
    return charter;
}

bool charter_keep(Charter *charter, Error *error)
{
    if (charter->kept || !charter->path)
        return true;
    charter->kept = true;
    int file = open(charter->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, S_IRUSR | S_IWUSR);
    bool written =
        (file >= 0 &&
         write(file, &charter->number, sizeof charter->number) == sizeof charter->number &&
         fsync(file) == 0) ||
        FAIL(error, "cannot write %s: %s", charter->path, strerror(errno));
    if (file >= 0)
        close(file);
    return written;
}

void charter_close(Charter *charter, bool over)
{
    if (charter->path && over)
        unlink(charter->path);
    free(charter->path);
    *charter = (Charter){0};
}
