#include "proto/shared/board.h"

#include "core/fleet/telemetry.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

// Every bulletin of pre-flight must fit: this is room for 2,500 reservations of 100 kB.
#define BULLETIN_CAPACITY ((uint64_t)256 << 20)
// Two ticks of one vehicle's frames or sightings must fit: this is room for 50 full frames in each.
#define CAMERA_CAPACITY ((uint64_t)2 << 20)

#define LANE_CAPACITY ((uint64_t)64 << 20)

_Static_assert(sizeof(Telemetry) <= SLOT_SIZE && sizeof(Command) <= SLOT_SIZE,
               "slots are too small");

// The memory holds the header, the bulletins, each vehicle's frames, and each vehicle's sightings.
static uint64_t bulletins_offset(Census census)
{
    uint64_t size = sizeof(BoardHeader) + (uint64_t)census.vehicles * sizeof(Berth);
    return (size + RING_CHUNK - 1) / RING_CHUNK * RING_CHUNK;
}

static uint64_t camera_offset(Census census, int ring)
{
    return bulletins_offset(census) + BULLETIN_CAPACITY + (uint64_t)ring * CAMERA_CAPACITY;
}

// After those come the two rings of the operators, and each vehicle's lanes.
static uint64_t lane_offset(Census census, int ring)
{
    return camera_offset(census, 2 * census.vehicles) + (uint64_t)ring * LANE_CAPACITY;
}

static uint64_t total_size(Census census)
{
    return lane_offset(census, 2 + LANE_COUNT * census.vehicles);
}

static bool map(int descriptor, uint64_t size, Board *board, Error *error)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    if (memory == MAP_FAILED)
        return FAIL(error, "cannot map the shared memory: %s", strerror(errno));

    // Dumping core would fill in every page.
    madvise(memory, size, MADV_DONTDUMP);
    *board = (Board){memory, descriptor};
    return true;
}

static bool grow(int descriptor, uint64_t size, Error *error)
{
    // Going past this limit would raise a signal.
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < size)
        return FAIL(error,
                    "the shared memory needs a file size limit (ulimit -f) of %d MiB or more",
                    (int)(size >> 20) + 1);
    if (ftruncate(descriptor, (off_t)size) != 0)
        return FAIL(error, "cannot size the shared memory: %s", strerror(errno));
    return true;
}

bool board_create(Census census, Board *board, Error *error)
{
    int descriptor = memfd_create("skein", MFD_CLOEXEC);
    if (descriptor < 0)
        return FAIL(error, "cannot create the shared memory: %s", strerror(errno));
    uint64_t size = total_size(census);
    if (!grow(descriptor, size, error) || !map(descriptor, size, board, error)) {
        close(descriptor);
        return false;
    }

    board->header->size = size;
    board->header->census = census;
    board->header->lockstep.end = INFINITY;
    return true;
}

bool board_attach(int descriptor, Board *board, Error *error)
{
    struct stat status;
    BoardHeader header;
    if (fstat(descriptor, &status) != 0 ||
        pread(descriptor, &header, sizeof header, 0) != (ssize_t)sizeof header ||
        header.size != (uint64_t)status.st_size || header.size != total_size(header.census))
        return FAIL(error, "descriptor %d is not the shared memory of a mission", descriptor);
    return map(descriptor, header.size, board, error);
}

void board_close(Board *board)
{
    if (!board->header)
        return;
    munmap(board->header, board->header->size);
    close(board->descriptor);
    *board = (Board){0};
}

static Ring ring_at(Board board, RingMarks *marks, uint64_t offset, uint64_t capacity)
{
    return (Ring){marks, (Word *)board.header + offset / WORD_SIZE, capacity};
}

Ring board_bulletins(Board board)
{
    uint64_t offset = bulletins_offset(board.header->census);
    return ring_at(board, &board.header->bulletins, offset, BULLETIN_CAPACITY);
}

Ring board_frames(Board board, int vehicle)
{
    uint64_t offset = camera_offset(board.header->census, vehicle);
    return ring_at(board, &board.header->berths[vehicle].frames, offset, CAMERA_CAPACITY);
}

Ring board_sightings(Board board, int vehicle)
{
    Census census = board.header->census;
    uint64_t offset = camera_offset(census, census.vehicles + vehicle);
    return ring_at(board, &board.header->berths[vehicle].sightings, offset, CAMERA_CAPACITY);
}

Word *board_mail(Board board, Address address)
{
    return &board.header->berths[address.vehicle].mail[address.role == ROLE_PERCEPTION];
}

Ring board_lane(Board board, Lane lane, int vehicle)
{
    uint64_t offset = lane_offset(board.header->census, 2 + LANE_COUNT * vehicle + (int)lane);
    return ring_at(board, &board.header->berths[vehicle].lanes[lane], offset, LANE_CAPACITY);
}

Ring board_requests(Board board)
{
    return ring_at(board, &board.header->requests, lane_offset(board.header->census, 0),
                   LANE_CAPACITY);
}

Ring board_replies(Board board)
{
    return ring_at(board, &board.header->replies, lane_offset(board.header->census, 1),
                   LANE_CAPACITY);
}
