// Slots, rings, bells and the board, with a writer in another process.
#include "proto/shared/board.h"
#include "tests/support/suite.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define SLOT_WORDS (SLOT_SIZE / sizeof(uint64_t))

static Board board_of(int vehicles)
{
    Board board;
    ck_assert(board_create((Census){vehicles, 0}, &board, NULL));
    return board;
}

/// The smallest ring there can be, so that it soon wraps.
static Ring small_ring(Board board)
{
    Ring ring = board_frames(board, 0);
    ring.capacity = RING_CHUNK;
    return ring;
}

static long resident_bytes(Board board)
{
    struct stat status;
    ck_assert_int_eq(fstat(board.descriptor, &status), 0);
    return status.st_blocks * 512;
}

static pid_t start_writer(void (*write_for_ever)(Board), Board board)
{
    pid_t writer = fork();
    ck_assert_int_ge(writer, 0);
    if (writer == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        write_for_ever(board);
    }
    return writer;
}

static void kill_writer(pid_t writer)
{
    kill(writer, SIGKILL);
    waitpid(writer, NULL, 0);
}

/// A record whose size and contents follow from its first byte.
static void make_record(uint8_t seed, Bytes *record)
{
    bytes_resize(record, 1 + 13 * (size_t)seed);
    for (int i = 0; i < record->count; i++)
        record->items[i] = (uint8_t)(seed + 7 * i);
}

static bool is_whole(const Bytes *record)
{
    bool whole = record->count > 0 && record->count == 1 + 13 * record->items[0];
    for (int i = 0; whole && i < record->count; i++)
        whole = record->items[i] == (uint8_t)(record->items[0] + 7 * i);
    return whole;
}

static _Noreturn void write_slot(Board board)
{
    uint64_t value[SLOT_WORDS];
    for (uint64_t count = 1;; count++) {
        for (size_t i = 0; i < SLOT_WORDS; i++)
            value[i] = count;
        slot_write(&board.header->berths[0].telemetry, value, sizeof value);
    }
}

static _Noreturn void write_ring(Board board)
{
    Bytes record = {0};
    for (uint8_t seed = 0;; seed++) {
        make_record(seed, &record);
        ring_write(small_ring(board), &record, NULL);
    }
}

static uint64_t read_untorn(const Slot *slot)
{
    uint64_t value[SLOT_WORDS];
    slot_read(slot, value, sizeof value);
    for (size_t i = 1; i < SLOT_WORDS; i++)
        if (value[i] != value[0])
            ck_abort_msg("a torn read");
    return value[0];
}

START_TEST(a_slot_is_empty_until_it_is_written)
{
    Slot slot = {0};
    char text[11] = "unchanged";
    ck_assert(!slot_read(&slot, text, sizeof text));
    slot_write(&slot, "ten chars!", sizeof text);
    ck_assert(slot_read(&slot, text, sizeof text));
    ck_assert_str_eq(text, "ten chars!");
}

START_TEST(a_slot_is_never_torn_even_by_a_killed_writer)
{
    for (int trial = 0; trial < 20; trial++) {
        Board board = board_of(1);
        const Slot *slot = &board.header->berths[0].telemetry;
        pid_t writer = start_writer(write_slot, board);
        uint64_t latest = 0;
        while (latest < 200000) {
            uint64_t value = read_untorn(slot);
            if (value < latest)
                ck_abort_msg("the slot went back");
            latest = value;
        }
        kill_writer(writer);
        ck_assert_uint_ge(read_untorn(slot), latest);
        board_close(&board);
    }
}

START_TEST(a_ring_keeps_order_as_it_wraps_and_reports_an_overrun)
{
    Board board = board_of(1);
    Ring ring = small_ring(board);
    Bytes record = {0};
    uint64_t prompt = 0, idle = 0;
    for (int i = 0; i < 1000; i++) {
        make_record((uint8_t)i, &record);
        ck_assert(ring_write(ring, &record, NULL));
        make_record(0, &record);
        ck_assert(ring_read(ring, &prompt, &record, NULL));
        ck_assert(is_whole(&record) && record.items[0] == (uint8_t)i);
    }
    ck_assert_uint_eq(prompt, ring_head(ring));
    ck_assert(!ring_read(ring, &idle, &record, NULL));

    bytes_resize(&record, RING_CHUNK);
    ck_assert(!ring_write(ring, &record, NULL));
    ARRAY_FREE(&record);
    board_close(&board);
}

START_TEST(a_ring_gives_whole_records_or_an_error_under_a_writer)
{
    Board board = board_of(1);
    Ring ring = small_ring(board);
    pid_t writer = start_writer(write_ring, board);
    Bytes record = {0};
    uint64_t cursor = 0;
    for (int overruns = 0; overruns < 50;) {
        // Stay almost a lap behind, where the writer is about to strike.
        if (ring_head(ring) < cursor + RING_CHUNK - 4000)
            continue;
        if (!ring_read(ring, &cursor, &record, NULL)) {
            overruns++;
            cursor = ring_head(ring);
        } else if (!is_whole(&record)) {
            ck_abort_msg("a torn record");
        }
    }
    kill_writer(writer);
    ARRAY_FREE(&record);
    board_close(&board);
}

START_TEST(bulletins_cost_memory_only_until_they_are_discarded)
{
    Board board = board_of(1000);
    Ring ring = board_bulletins(board);
    Bytes record = {memory_allocate(100000, 1), 0, 100000};
    for (int i = 0; i < 1000; i++) {
        record.count = i % 10 == 0 ? 100000 : 4000;
        ck_assert(ring_write(ring, &record, NULL));
    }
    ck_assert_int_lt(resident_bytes(board), 18 << 20);

    uint64_t cursor = 0, stale = 0;
    for (int i = 0; i < 999; i++)
        ck_assert(ring_read(ring, &cursor, &record, NULL));
    ring_discard(ring, cursor);
    ck_assert_int_lt(resident_bytes(board), 5 << 20);
    ck_assert(ring_read(ring, &cursor, &record, NULL));
    ck_assert_int_eq(record.count, 4000);
    ck_assert(!ring_read(ring, &stale, &record, NULL));
    ARRAY_FREE(&record);
    board_close(&board);
}

START_TEST(discarding_spares_what_the_writer_has_come_round_to)
{
    Board board = board_of(1);
    Ring ring = small_ring(board);
    Bytes record = {0};
    make_record(200, &record);
    while (ring_head(ring) < RING_CHUNK)
        ring_write(ring, &record, NULL);
    uint64_t cursor = ring_head(ring);
    ring_write(ring, &record, NULL);

    ring_discard(ring, cursor);
    ck_assert(ring_read(ring, &cursor, &record, NULL) && is_whole(&record));
    ARRAY_FREE(&record);
    board_close(&board);
}

START_TEST(a_bell_is_heard_once_for_each_ring)
{
    Bell bell = {0};
    uint32_t heard = 0;
    bell_ring(&bell);
    ck_assert(bell_wait(&bell, &heard, WAIT_FOR_EVER));
    ck_assert(!bell_wait(&bell, &heard, 1));
}

START_TEST(a_board_explains_why_it_cannot_be_had)
{
    Board board;
    Error error = {0};
    ck_assert(!board_attach(-1, &board, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "not the shared memory"));

    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 20, 1 << 20}), 0);
    ck_assert(!board_create((Census){1, 0}, &board, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "ulimit -f"));
}

SUITE("shared", a_slot_is_empty_until_it_is_written, a_slot_is_never_torn_even_by_a_killed_writer,
      a_ring_keeps_order_as_it_wraps_and_reports_an_overrun,
      a_ring_gives_whole_records_or_an_error_under_a_writer,
      bulletins_cost_memory_only_until_they_are_discarded,
      discarding_spares_what_the_writer_has_come_round_to, a_bell_is_heard_once_for_each_ring,
      a_board_explains_why_it_cannot_be_had)
