#include "residence.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DESCRIPTORS 64 // among which the board is sought
#define PAGE 4096      // bytes: more than any of the files read here
#define MEGABYTE 1e6   // bytes
#define KIB 1024       // bytes: the unit of /proc
#define BLOCK 512      // bytes: the unit of stat

/// Reads a file whose path it takes over, with spaces for NULs. It is empty if the process is gone.
static void read_text(char *path, char text[PAGE])
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t length = file < 0 ? 0 : read(file, text, PAGE - 1);
    for (ssize_t i = 0; i < length; i++)
        if (text[i] == '\0')
            text[i] = ' ';
    text[length < 0 ? 0 : length] = '\0';
    if (file >= 0)
        close(file);
    free(path);
}

bool residence_find_board(pid_t parent, Board *board)
{
    for (int i = 0; i < DESCRIPTORS && !board->header; i++) {
        char *path = text_format("/proc/%d/fd/%d", parent, i), target[PATH_MAX] = {0};
        bool named = readlink(path, target, sizeof target - 1) > 0 && strstr(target, "memfd:skein");
        int descriptor = named ? open(path, O_RDWR | O_CLOEXEC) : -1;
        if (descriptor >= 0 && !board_attach(descriptor, board, NULL))
            close(descriptor);
        free(path);
    }
    return board->header != NULL;
}

static double megabytes(const char *rollup, const char *label)
{
    const char *line = strstr(rollup, label);
    return line ? strtod(line + strlen(label), NULL) * KIB / MEGABYTE : 0;
}

/// Counts a process in, and returns its resident set.
static double add_process(Residence *residence, long process)
{
    char rollup[PAGE];
    read_text(text_format("/proc/%ld/smaps_rollup", process), rollup);
    residence->proportional += megabytes(rollup, "\nPss:");
    return megabytes(rollup, "\nRss:");
}

Residence residence_measure(pid_t parent, Board board)
{
    struct stat status = {0};
    fstat(board.descriptor, &status);
    Residence residence = {.board = (double)status.st_blocks * BLOCK / MEGABYTE};
    if (board.header->aboard)
        residence.host = add_process(&residence, parent);

    char children[PAGE], command[PAGE], *rest = children;
    read_text(text_format("/proc/%d/task/%d/children", parent, parent), children);
    for (long child; (child = strtol(rest, &rest, 10)) > 0;) {
        read_text(text_format("/proc/%ld/cmdline", child), command);
        if (!board.header->aboard && !strstr(command, " --index=0 "))
            continue;
        if (strstr(command, "/skein-agent --memory"))
            residence.agent = add_process(&residence, child);
        else if (strstr(command, "/skein-perception --memory"))
            residence.perception = add_process(&residence, child);
    }
    return residence;
}
