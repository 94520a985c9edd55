#include "proto/shared/board.h"

#include "core/base/clock.h"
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

// Four windows of a channel must fit, or two of the longest courses or notes.
#define LANE_CAPACITY ((uint64_t)4 << 20)
// A larger briefing is not kept, and a restarted process has to wait for the coordinator's.
#define BRIEFING_CAPACITY ((uint64_t)8 << 20)
// For the operators and the simulator, whose messages are about the whole fleet.
#define WIDE_CAPACITY ((uint64_t)64 << 20)

/// The rings of that capacity.
enum {
    WIDE_REQUESTS,
    WIDE_REPLIES,
    WIDE_SIMULATOR,
    WIDE_COUNT = WIDE_SIMULATOR + 2
};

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

// After those come the wide rings, each vehicle's lanes and notes, and each vehicle's briefings.
static uint64_t wide_offset(Census census, int ring)
{
    return camera_offset(census, 2 * census.vehicles) + (uint64_t)ring * WIDE_CAPACITY;
}

static uint64_t lane_offset(Census census, int vehicle, int ring)
{
    return wide_offset(census, WIDE_COUNT) +
           ((uint64_t)vehicle * (LANE_COUNT + 1) + (uint64_t)ring) * LANE_CAPACITY;
}

static uint64_t briefing_offset(Census census, int ring)
{
    return lane_offset(census, census.vehicles, 0) + (uint64_t)ring * BRIEFING_CAPACITY;
}

static uint64_t total_size(Census census)
{
    return briefing_offset(census, 2 * census.vehicles);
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

    // Counting on from the microseconds since 1970 makes a later board's numbers higher.
    board->header->lives = (uint64_t)(clock_unix() * 1e6) + 1;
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

Desk *board_desk(Board board, Address address)
{
    if (address.role == ROLE_SIMULATOR)
        return &board.header->simulator;
    return &board.header->berths[address.vehicle].desks[address.role == ROLE_PERCEPTION];
}

Ring board_briefing(Board board, Address address)
{
    int which = address.role == ROLE_PERCEPTION;
    return ring_at(board, &board.header->berths[address.vehicle].briefings[which],
                   briefing_offset(board.header->census, 2 * address.vehicle + which),
                   BRIEFING_CAPACITY);
}

Ring board_notes(Board board, int vehicle)
{
    uint64_t offset = lane_offset(board.header->census, vehicle, LANE_COUNT);
    return ring_at(board, &board.header->berths[vehicle].notes, offset, LANE_CAPACITY);
}

Ring board_lane(Board board, Lane lane, int vehicle)
{
    uint64_t offset = lane_offset(board.header->census, vehicle, (int)lane);
    return ring_at(board, &board.header->berths[vehicle].lanes[lane], offset, LANE_CAPACITY);
}

static Ring wide_ring(Board board, RingMarks *marks, int ring)
{
    return ring_at(board, marks, wide_offset(board.header->census, ring), WIDE_CAPACITY);
}

Ring board_simulator_lane(Board board, bool up)
{
    return wide_ring(board, &board.header->simulator_lanes[up], WIDE_SIMULATOR + up);
}

Ring board_requests(Board board)
{
    return wide_ring(board, &board.header->requests, WIDE_REQUESTS);
}

Ring board_replies(Board board)
{
    return wide_ring(board, &board.header->replies, WIDE_REPLIES);
}
