#include "proto/hub.h"

#include "core/base/clock.h"

#define REMOTE_POLL 10    // ms between looks at the lanes that the gateway fills
#define STOP_PATIENCE 5.0 // s for which remote processes are told to stop
#define EVERYONE (-1)     // in place of the number of an address

typedef enum Phase {
    PHASE_PREFLIGHT,
    PHASE_WAITING, // in flight, before the first turn
    PHASE_TURN,
    PHASE_OVER,
} Phase;

/// A message that waits for the end of the turn.
typedef struct Missive {
    int number; // of the address that it is for, or EVERYONE
    Bytes bytes;
} Missive;

struct Hub {
    Board board;
    Briefer briefer;
    Pastime pastime;
    ARRAY(Mooring) links; // by address; a restarted hub makes the crew's in its first turn
    IntArray listeners;   // the numbers of those that get bulletins through their channels
    bool remote;          // some process is on another computer
    Phase phase;
    ARRAY(Missive) missives;
    Turn turn;
};

/// Makes the links that are missing, up to `count`.
static void connect_links(Hub *hub, int count)
{
    while (hub->links.count < count) {
        int number = hub->links.count;
        Mooring link = mooring_make(hub->board, address_from_number(number), hub->briefer);
        ARRAY_PUSH(&hub->links, link);
        if (link.channel.carrier != CARRIER_MEMORY)
            ARRAY_PUSH(&hub->listeners, number);
        hub->remote |= mooring_is_remote(&link);
    }
}

static void connect_all(Hub *hub)
{
    connect_links(hub, address_count(hub->board.header->census.vehicles));
}

Hub *hub_open(Board board, Briefer briefer)
{
    Hub *hub = memory_allocate(1, sizeof *hub);
    *hub = (Hub){board, briefer, .phase = board.header->launched ? PHASE_WAITING : PHASE_PREFLIGHT};
    if (hub->phase == PHASE_PREFLIGHT)
        connect_all(hub);
    return hub;
}

static void clear_turn(Hub *hub)
{
    ARRAY_EACH (Letter, letter, &hub->turn.letters)
        message_free(&letter->message);
    hub->turn.letters.count = hub->turn.complaints.count = 0;
}

static void clear_missives(Hub *hub)
{
    ARRAY_EACH (Missive, missive, &hub->missives)
        ARRAY_FREE(&missive->bytes);
    hub->missives.count = 0;
}

void hub_close(Hub *hub)
{
    if (!hub)
        return;
    clear_turn(hub);
    clear_missives(hub);
    ARRAY_EACH (Mooring, link, &hub->links)
        mooring_free(link);
    ARRAY_FREE(&hub->links);
    ARRAY_FREE(&hub->listeners);
    ARRAY_FREE(&hub->missives);
    ARRAY_FREE(&hub->turn.letters);
    ARRAY_FREE(&hub->turn.complaints);
    free(hub);
}

/// Outside the turns, sends what is due on a link and wakes its process.
static void prod(Mooring *link)
{
    if (mooring_flush(link))
        bell_ring(&board_desk(link->board, link->address)->bell);
}

/// Fails for what is no remote process's doing, or leaves its plan in doubt before the launch.
static bool check_link(const Mooring *link, Error *error)
{
    const char *program = role_program(link->address.role);
    if (link->diverged)
        return FAIL(error, "%s %d was started again before the launch, and has planned otherwise",
                    program, link->address.vehicle);
    return mooring_is_remote(link) || !link->complaint.message[0] ||
           FAIL(error, "from %s %d: %s", program, link->address.vehicle, link->complaint.message);
}

/// Outside the turns, keeps every link going until each is `ready`, or the steady clock has reached
/// a deadline.
static bool converse(Hub *hub, bool (*ready)(const Mooring *link, int subject), int subject,
                     double deadline, Error *error)
{
    Bell *bell = &hub->board.header->coordinator.bell;
    for (;;) {
        uint32_t heard = bell->rings;
        bool all = true;
        ARRAY_EACH (Mooring, link, &hub->links) {
            mooring_collect(link);
            // Letters for the last turn are not acknowledged before it, unless more depend on that.
            if (hub->phase != PHASE_OVER || hub->board.header->stopped || !ready(link, subject))
                prod(link);
            if (!check_link(link, error))
                return false;
            all = all && ready(link, subject);
        }
        if (hub->phase == PHASE_PREFLIGHT && hub->pastime.run)
            hub->pastime.run(hub->pastime.context);
        if (all || clock_steady() >= deadline)
            return true;
        bell_wait(bell, &heard, hub->remote ? REMOTE_POLL : WAIT_FOR_EVER);
    }
}

/// Whether a process is in session with all that was sent, or need not be waited for.
static bool is_abreast(const Mooring *link, int subject)
{
    (void)subject;
    if (!mooring_is_live(link) || (mooring_is_remote(link) && link->address.role != ROLE_AGENT))
        return true;
    return link->channel.established && channel_is_drained(&link->channel) &&
           link->repeated == spool_size(&link->answers);
}

/// Whether the process with a number has sent something; true for the others.
static bool has_spoken(const Mooring *link, int number)
{
    return address_number(link->address) != number || spool_size(&link->inbox) > 0;
}

/// Whether all has come that a running process on this computer has sent.
static bool is_heard_out(const Mooring *link, int subject)
{
    (void)subject;
    const Desk *desk = board_desk(link->board, link->address);
    if (desk->presence != PRESENCE_RUNNING)
        return true;
    if (!link->channel.established)
        return false;
    return link->channel.carrier == CARRIER_RADIO
               ? desk->landed > 0 && link->channel.received + 1 >= desk->landed
               : !channel_is_behind(&link->channel);
}

/// Whether a remote process has all that was sent. Its perception may not be there at all.
static bool is_dismissed(const Mooring *link, int subject)
{
    (void)subject;
    return !mooring_is_remote(link) ||
           (channel_is_drained(&link->channel) &&
            (link->channel.established || link->address.role != ROLE_AGENT));
}

void hub_occupy(Hub *hub, Pastime pastime)
{
    hub->pastime = pastime;
}

bool hub_gather(Hub *hub, Error *error)
{
    if (hub->phase != PHASE_PREFLIGHT) {
        if (hub->board.header->simulator.launched)
            return true;
        connect_links(hub, 1);
    }
    return converse(hub, is_abreast, 0, INFINITY, error);
}

bool hub_poll(Hub *hub, Error *error)
{
    return hub->phase != PHASE_PREFLIGHT || !hub->remote || converse(hub, is_abreast, 0, 0, error);
}

/// Queues the missives on their links in order, with each bulletin in the ring too.
static bool post_missives(Hub *hub, Error *error)
{
    bool posted = true;
    ARRAY_EACH (const Missive, missive, &hub->missives) {
        if (missive->number != EVERYONE) {
            mooring_send(&hub->links.items[missive->number], &missive->bytes);
            continue;
        }
        posted = posted && ring_write(board_bulletins(hub->board), &missive->bytes, error);
        ARRAY_EACH (const int, number, &hub->listeners)
            mooring_send(&hub->links.items[*number], &missive->bytes);
    }
    clear_missives(hub);
    return posted;
}

static bool dispatch(Hub *hub, int number, const Message *message, Error *error)
{
    Missive missive = {.number = number};
    message_encode(message, &missive.bytes);
    ARRAY_PUSH(&hub->missives, missive);
    return hub->phase != PHASE_PREFLIGHT || post_missives(hub, error);
}

bool hub_send(Hub *hub, Address to, const Message *message, Error *error)
{
    if (to.vehicle < 0 || to.vehicle >= hub->board.header->census.vehicles)
        return FAIL(error, "there is no %s with index %d", role_program(to.role), to.vehicle);
    if (!dispatch(hub, address_number(to), message, error))
        return false;
    if (hub->phase == PHASE_PREFLIGHT)
        prod(&hub->links.items[address_number(to)]);
    return true;
}

bool hub_publish(Hub *hub, const Message *message, Error *error)
{
    return dispatch(hub, EVERYONE, message, error);
}

bool hub_receive(Hub *hub, Address from, Message *message, Error *error)
{
    if (hub->phase != PHASE_PREFLIGHT)
        return FAIL(error, "in flight, messages come only with a turn");
    int number = address_number(from);
    Mooring *link = &hub->links.items[number];
    Letter letter;
    while (!mooring_take(link, &letter))
        if (!converse(hub, has_spoken, number, INFINITY, error))
            return false;
    *message = letter.message;
    return true;
}

static void wake_all(const Hub *hub)
{
    ARRAY_EACH (const Mooring, link, &hub->links)
        bell_ring(&board_desk(hub->board, link->address)->bell);
}

bool hub_launch(Hub *hub, Error *error)
{
    BoardHeader *header = hub->board.header;
    if (hub->phase != PHASE_PREFLIGHT || header->simulator.presence != PRESENCE_RUNNING)
        return FAIL(error, "a flight is launched once, and needs the simulator");
    if (!converse(hub, is_abreast, 0, INFINITY, error))
        return false;

    if (header->pace > 0)
        header->epoch = clock_steady();
    ARRAY_EACH (Mooring, link, &hub->links) {
        mooring_launch(link);
        mooring_flush(link);
    }
    header->launched = true;
    wake_all(hub);
    hub->phase = PHASE_WAITING;
    return true;
}

/// Sends what was said in the turn, acknowledges what was heard, and lets the simulator go on.
static bool end_turn(Hub *hub, Error *error)
{
    BoardHeader *header = hub->board.header;
    if (!post_missives(hub, error))
        return false;
    bool congested = false;
    ARRAY_EACH (Mooring, link, &hub->links) {
        mooring_flush(link);
        congested |= link->channel.carrier == CARRIER_MEMORY &&
                     channel_has_unsent(&link->channel) && mooring_is_live(link);
    }
    header->lockstep.congested = congested;
    header->coordinator.done = header->lockstep.audience;
    bell_ring(&header->lockstep.simulator);
    return true;
}

static void await_turn(Hub *hub)
{
    Lockstep *lockstep = &hub->board.header->lockstep;
    Desk *desk = &hub->board.header->coordinator;
    for (uint32_t heard = desk->bell.rings; !lockstep->over && lockstep->audience <= desk->done;
         heard = desk->bell.rings)
        bell_wait(&desk->bell, &heard, WAIT_FOR_EVER);
    hub->turn.time = lockstep->time;
    hub->turn.over = lockstep->over;
    hub->phase = hub->turn.over ? PHASE_OVER : PHASE_TURN;
}

/// Opens what has come, in an order that owes nothing to timing.
static bool collect_letters(Hub *hub, Error *error)
{
    // The last turn has to have everything, even if this hub has only just started.
    connect_all(hub);
    if (hub->turn.over && !converse(hub, is_heard_out, 0, INFINITY, error))
        return false;

    ARRAY_EACH (Mooring, link, &hub->links) {
        mooring_collect(link);
        for (Letter letter; mooring_take(link, &letter);)
            ARRAY_PUSH(&hub->turn.letters, letter);
        if (!check_link(link, error))
            return false;
        if (link->complaint.message[0])
            ARRAY_PUSH(&hub->turn.complaints, (Complaint){link->address, link->complaint});
        link->complaint.message[0] = '\0';
    }
    return true;
}

Turn *hub_next_turn(Hub *hub, Error *error)
{
    clear_turn(hub);
    bool flying = hub->phase == PHASE_WAITING || hub->phase == PHASE_TURN ||
                  FAIL(error, "there are turns only in flight");
    if (!flying || (hub->phase == PHASE_TURN && !end_turn(hub, error)))
        return NULL;
    await_turn(hub);
    return collect_letters(hub, error) ? &hub->turn : NULL;
}

void hub_end_flight(Hub *hub, double time)
{
    hub->board.header->lockstep.end = time;
}

double hub_silence(const Hub *hub, Address address)
{
    if (address_number(address) >= hub->links.count)
        return 0;
    const Mooring *link = &hub->links.items[address_number(address)];
    return mooring_is_live(link)
               ? channel_silence(&link->channel, line_time(hub->board, link->channel.carrier))
               : 0;
}

bool hub_stop(Hub *hub, Error *error)
{
    if (hub->phase != PHASE_PREFLIGHT && !hub->board.header->lockstep.over)
        return FAIL(error, "the processes cannot be stopped in flight");
    connect_all(hub);
    hub->board.header->stopped = true;
    wake_all(hub);

    Bytes stop = {0};
    message_encode(&(Message){.kind = MESSAGE_STOP}, &stop);
    ARRAY_EACH (Mooring, link, &hub->links)
        if (mooring_is_remote(link))
            mooring_send(link, &stop);
    ARRAY_FREE(&stop);
    return converse(hub, is_dismissed, 0, clock_steady() + STOP_PATIENCE, error);
}
