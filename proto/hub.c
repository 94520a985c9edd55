#include "proto/hub.h"

#include "proto/shared/board.h"
#include "proto/wire.h"

#include <poll.h>

#define WATCH_INTERVAL 50 // ms
// A process closes its socket a moment before it is seen to die. Wait this many intervals for that.
#define DEATH_INTERVALS 40

typedef enum Phase {
    PHASE_PREFLIGHT,
    PHASE_WAITING, // in flight, between turns
    PHASE_TURN,
    PHASE_OVER,
} Phase;

/// A message that has come in and has not been handed over.
typedef struct Arrival {
    int number;        // of the sender's address
    uint64_t sequence; // counts arrivals
    Bytes bytes;
} Arrival;

struct Hub {
    Wire wire;
    char *endpoint;
    Board board;
    Sentry sentry;
    bool *members; // for each address, whether a process has it
    int absent;    // members that have not connected
    Phase phase;
    Packet outgoing;
    ARRAY(Arrival) inbox;
    uint64_t arrivals; // since the start
    uint32_t turns;    // rings of the coordinator's bell that it has heard
    Turn turn;
};

static Lockstep *lockstep_of(const Hub *hub)
{
    return &hub->board.header->lockstep;
}

static int addresses_of(const Hub *hub)
{
    return address_count(hub->board.header->census.vehicles);
}

static bool is_member(const Hub *hub, int number)
{
    return number >= 0 && number < addresses_of(hub) && hub->members[number];
}

static bool keep_watch(const Hub *hub, Error *error)
{
    return hub->sentry.check(hub->sentry.context, error);
}

Hub *hub_open(Census census, const Address *members, int count, Sentry sentry, Error *error)
{
    Hub *hub = memory_allocate(1, sizeof *hub);
    hub->sentry = sentry;
    if (!board_create(census, &hub->board, error) ||
        !wire_listen(&hub->wire, &hub->endpoint, error)) {
        hub_close(hub);
        return NULL;
    }

    hub->absent = count;
    hub->members = memory_allocate((size_t)addresses_of(hub), sizeof *hub->members);
    for (int i = 0; i < count; i++) {
        hub->members[address_number(members[i])] = true;
        if (members[i].role != ROLE_SIMULATOR)
            lockstep_of(hub)->active++;
    }
    return hub;
}

static void clear_letters(Hub *hub)
{
    ARRAY_EACH (Letter, letter, &hub->turn.letters)
        message_free(&letter->message);
    hub->turn.letters.count = 0;
}

static void clear_inbox(Hub *hub)
{
    ARRAY_EACH (Arrival, arrival, &hub->inbox)
        ARRAY_FREE(&arrival->bytes);
    hub->inbox.count = 0;
}

void hub_close(Hub *hub)
{
    if (!hub)
        return;
    wire_close(&hub->wire);
    board_close(&hub->board);
    clear_letters(hub);
    clear_inbox(hub);
    ARRAY_FREE(&hub->turn.letters);
    ARRAY_FREE(&hub->inbox);
    ARRAY_FREE(&hub->outgoing.bytes);
    free(hub->members);
    free(hub->endpoint);
    free(hub);
}

const char *hub_endpoint(const Hub *hub)
{
    return hub->endpoint;
}

int hub_memory(const Hub *hub)
{
    return hub->board.descriptor;
}

/// Waits for one packet: a member's greeting, or a message, which goes into the inbox.
static bool take_packet(Hub *hub, Error *error)
{
    do {
        if (!keep_watch(hub, error))
            return false;
    } while (!wire_poll(hub->wire, WATCH_INTERVAL));

    Packet packet = {0};
    bool received = wire_receive_from_port(hub->wire, &packet, error) &&
                    (is_member(hub, packet.number) ||
                     FAIL(error, "a process that is no part of the mission has connected"));
    if (received && packet.bytes.count > 0) {
        ARRAY_PUSH(&hub->inbox, (Arrival){packet.number, hub->arrivals++, packet.bytes});
        return true;
    }
    hub->absent -= received;
    ARRAY_FREE(&packet.bytes);
    return received;
}

bool hub_gather(Hub *hub, Error *error)
{
    while (hub->absent > 0)
        if (!take_packet(hub, error))
            return false;
    return true;
}

static bool check_may_speak(const Hub *hub, Error *error)
{
    return hub->phase != PHASE_WAITING || FAIL(error, "the coordinator spoke out of turn");
}

bool hub_send(Hub *hub, Address to, const Message *message, Error *error)
{
    if (!check_may_speak(hub, error))
        return false;
    hub->outgoing.number = address_number(to);
    if (!is_member(hub, hub->outgoing.number))
        return FAIL(error, "there is no %s with index %d", role_program(to.role), to.vehicle);

    hub->outgoing.mark = ring_head(board_bulletins(hub->board));
    message_encode(message, &hub->outgoing.bytes);
    if (to.role != ROLE_SIMULATOR)
        atomic_fetch_add(board_mail(hub->board, to), 1);
    if (wire_send_to_port(hub->wire, &hub->outgoing, error))
        return true;

    // The likely cause is that the process has died, and the sentry can say how.
    for (int i = 0; i < DEATH_INTERVALS && keep_watch(hub, error); i++)
        poll(NULL, 0, WATCH_INTERVAL);
    return false;
}

bool hub_publish(Hub *hub, const Message *message, Error *error)
{
    message_encode(message, &hub->outgoing.bytes);
    return check_may_speak(hub, error) &&
           ring_write(board_bulletins(hub->board), &hub->outgoing.bytes, error);
}

static bool open_arrival(Hub *hub, const Arrival *arrival, Message *message, Error *error)
{
    lockstep_of(hub)->collected++;
    Address sender = address_from_number(arrival->number);
    return message_decode(&arrival->bytes, hub->board.header->census, message, error) ||
           FAIL_WITHIN(error, "from %s %d", role_program(sender.role), sender.vehicle);
}

bool hub_receive(Hub *hub, Address from, Message *message, Error *error)
{
    if (hub->phase != PHASE_PREFLIGHT)
        return FAIL(error, "in flight, messages come only with a turn");

    // Find the member's earliest message, waiting for more whenever the inbox runs out.
    int index = 0;
    while (index == hub->inbox.count || hub->inbox.items[index].number != address_number(from)) {
        if (index < hub->inbox.count)
            index++;
        else if (!take_packet(hub, error))
            return false;
    }

    Arrival *arrival = &hub->inbox.items[index];
    bool opened = open_arrival(hub, arrival, message, error);
    ARRAY_FREE(&arrival->bytes);
    hub->inbox.count--;
    memmove(arrival, arrival + 1, (size_t)(hub->inbox.count - index) * sizeof *arrival);
    return opened;
}

static bool send_to_all(Hub *hub, MessageKind kind, Error *error)
{
    const Message message = {.kind = kind};
    for (int number = 0; number < addresses_of(hub); number++)
        if (hub->members[number] && !hub_send(hub, address_from_number(number), &message, error))
            return false;
    return true;
}

bool hub_launch(Hub *hub, Error *error)
{
    if (!is_member(hub, address_number((Address){ROLE_SIMULATOR, 0})))
        return FAIL(error, "a flight needs the simulator");
    bool launched = send_to_all(hub, MESSAGE_LAUNCH, error);
    hub->phase = PHASE_WAITING;
    return launched;
}

static int compare_arrivals(const void *first, const void *second)
{
    const Arrival *a = first, *b = second;
    if (a->number != b->number)
        return a->number < b->number ? -1 : 1;
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

/// Waits until all that was posted has come, and opens it in an order that owes nothing to timing.
static bool collect_letters(Hub *hub, Error *error)
{
    while (hub->arrivals < lockstep_of(hub)->posted)
        if (!take_packet(hub, error))
            return false;
    if (hub->inbox.count > 1)
        qsort(hub->inbox.items, (size_t)hub->inbox.count, sizeof(Arrival), compare_arrivals);

    ARRAY_EACH (const Arrival, arrival, &hub->inbox) {
        ARRAY_PUSH(&hub->turn.letters, (Letter){.sender = address_from_number(arrival->number)});
        if (!open_arrival(hub, arrival, &ARRAY_LAST(&hub->turn.letters).message, error))
            return false;
    }
    clear_inbox(hub);
    return true;
}

static bool await_turn(Hub *hub, Error *error)
{
    Lockstep *lockstep = lockstep_of(hub);
    if (hub->phase == PHASE_PREFLIGHT || hub->phase == PHASE_OVER)
        return FAIL(error, "there are turns only in flight");
    if (hub->phase == PHASE_TURN)
        bell_ring(&lockstep->simulator);
    hub->phase = PHASE_WAITING;

    do {
        if (!keep_watch(hub, error))
            return false;
    } while (!bell_wait(&lockstep->coordinator, &hub->turns, WATCH_INTERVAL));
    hub->turn.time = lockstep->time;
    hub->turn.over = lockstep->over;
    hub->phase = hub->turn.over ? PHASE_OVER : PHASE_TURN;
    return true;
}

Turn *hub_next_turn(Hub *hub, Error *error)
{
    clear_letters(hub);
    return await_turn(hub, error) && collect_letters(hub, error) ? &hub->turn : NULL;
}

void hub_end_flight(Hub *hub, double time)
{
    lockstep_of(hub)->end = time;
}

bool hub_stop(Hub *hub, Error *error)
{
    if (hub->phase != PHASE_PREFLIGHT && hub->phase != PHASE_OVER)
        return FAIL(error, "the processes cannot be stopped in flight");
    return send_to_all(hub, MESSAGE_STOP, error);
}
