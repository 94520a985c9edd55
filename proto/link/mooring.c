#include "proto/link/mooring.h"

#define REMOTE_INBOX ((size_t)32 << 20)   // bytes that a remote process may have waiting here
#define PREFLIGHT_LIMIT ((size_t)1 << 30) // bytes: before the launch nothing may be lost

Mooring mooring_make(Board board, Address address, Briefer briefer)
{
    Mooring link = {board, address, briefer, .channel = line_open(board, address)};
    if (board.header->launched) {
        link.channel.maturity = MATURITY_LAUNCHED;
        link.cursor = ring_head(line_up(board, address));
    }
    return link;
}

void mooring_free(Mooring *link)
{
    channel_free(&link->channel);
    spool_free(&link->inbox);
    spool_free(&link->told);
    spool_free(&link->answers);
}

bool mooring_is_remote(const Mooring *link)
{
    return link->channel.carrier == CARRIER_STREAM;
}

bool mooring_is_live(const Mooring *link)
{
    Presence presence = board_desk(link->board, link->address)->presence;
    return mooring_is_remote(link) || (presence != PRESENCE_NONE && presence != PRESENCE_RETIRED);
}

static bool in_flight(const Mooring *link)
{
    return link->channel.maturity == MATURITY_LAUNCHED;
}

static void complain(Mooring *link, const Error *error)
{
    if (!link->complaint.message[0])
        link->complaint = *error;
}

static bool enqueue(Mooring *link, const Bytes *message)
{
    Channel *channel = &link->channel;
    if (channel->carrier == CARRIER_MEMORY) {
        Bytes marked = {0};
        bytes_append(&marked, message->items, (size_t)message->count);
        bytes_append_number(&marked, ring_head(board_bulletins(link->board)));
        bool queued = channel_send(channel, &marked);
        ARRAY_FREE(&marked);
        return queued;
    }

    size_t limit = channel->limit;
    if (!in_flight(link))
        channel->limit = PREFLIGHT_LIMIT;
    bool queued = channel_send(channel, message);
    channel->limit = limit;
    return queued;
}

static void enqueue_message(Mooring *link, Message message)
{
    Bytes bytes = {0};
    message_encode(&message, &bytes);
    enqueue(link, &bytes);
    ARRAY_FREE(&bytes);
}

/// The record of a spool at an offset, borrowed. Moves the offset past it.
static Bytes peek(const Spool *spool, size_t *offset)
{
    uint8_t *start = spool->bytes.items + spool->used + *offset;
    int size = (int)bytes_number(start);
    *offset += sizeof(uint64_t) + (size_t)size;
    return (Bytes){start + sizeof(uint64_t), size, size};
}

/// Gives a process what it lacks at the start of a session.
static void welcome(Mooring *link)
{
    if (link->board.header->stopped) {
        if (mooring_is_remote(link))
            enqueue_message(link, (Message){.kind = MESSAGE_STOP});
        return;
    }
    Maturity maturity = link->channel.peer_maturity;
    if (maturity == MATURITY_NEW)
        enqueue_message(link, link->briefer.brief(link->briefer.context, link->address));
    for (size_t offset = 0; offset < spool_size(&link->told);) {
        Bytes message = peek(&link->told, &offset);
        enqueue(link, &message);
    }
    if (in_flight(link) && maturity != MATURITY_LAUNCHED)
        enqueue_message(link, (Message){.kind = MESSAGE_LAUNCH});
}

void mooring_send(Mooring *link, const Bytes *message)
{
    if (!in_flight(link) && mooring_is_remote(link))
        spool_push(&link->told, message);
    if (!link->channel.established || !mooring_is_live(link) || enqueue(link, message))
        return;
    channel_abandon(&link->channel);
    welcome(link);
}

void mooring_launch(Mooring *link)
{
    if (link->channel.established)
        enqueue_message(link, (Message){.kind = MESSAGE_LAUNCH});
    link->channel.maturity = MATURITY_LAUNCHED;
    spool_free(&link->told);
    spool_free(&link->answers);
    link->repeated = 0;
}

/// Puts a message in the inbox, unless an earlier life of its process has sent it already.
static void admit(Mooring *link, const Bytes *message)
{
    if (link->repeated < spool_size(&link->answers)) {
        Bytes earlier = peek(&link->answers, &link->repeated);
        link->diverged |= earlier.count != message->count ||
                          memcmp(earlier.items, message->items, (size_t)earlier.count) != 0;
        return;
    }

    bool remote = mooring_is_remote(link);
    if (message->count == 0) {
        complain(link, &(Error){"a message is empty or too large"});
    } else if (remote && spool_size(&link->inbox) + spool_size(&link->answers) > REMOTE_INBOX) {
        complain(link, &(Error){"it has sent too much at once"});
    } else {
        bytes_append_number(&link->inbox.bytes, link->channel.peer);
        bytes_append_number(&link->inbox.bytes, channel_position(&link->channel));
        spool_push(&link->inbox, message);
        if (remote && !in_flight(link) && link->address.role == ROLE_AGENT)
            spool_push(&link->answers, message);
        link->repeated = spool_size(&link->answers);
    }
}

void mooring_collect(Mooring *link)
{
    Channel *channel = &link->channel;
    Ring lane = line_up(link->board, link->address);
    Bytes record = {0};

    // What comes in the meantime can wait, so a flood cannot hold the coordinator here.
    uint64_t end = ring_head(lane);
    bool newcomer = false;
    while (link->cursor < end && ring_take(lane, &link->cursor, &record)) {
        Tidings tidings;
        Error error;
        if (!channel_receive(channel, &record, line_time(link->board, channel->carrier), &tidings,
                             &error))
            complain(link, &error);
        if (tidings.met) {
            channel_abandon(channel);
            link->repeated = 0;
        }
        newcomer |= tidings.established;
        while (channel_take(channel, &record))
            admit(link, &record);
    }
    if (newcomer && channel->established)
        welcome(link);
    ARRAY_FREE(&record);
}

static uint64_t take_number(Spool *spool)
{
    uint64_t number = bytes_number(spool_front(spool));
    spool_drop(spool, sizeof number);
    return number;
}

bool mooring_take(Mooring *link, Letter *letter)
{
    Bytes bytes = {0};
    bool taken = false;
    while (!taken && spool_size(&link->inbox) > 0) {
        letter->sender = link->address;
        letter->session = take_number(&link->inbox);
        letter->number = take_number(&link->inbox);
        spool_pop(&link->inbox, &bytes);
        Error error;
        taken = message_decode(&bytes, link->board.header->census, &letter->message, &error);
        if (!taken)
            complain(link, &error);
    }
    ARRAY_FREE(&bytes);
    return taken;
}

bool mooring_flush(Mooring *link)
{
    Channel *channel = &link->channel;
    Bytes packet = {0};
    bool sent = false;
    while (mooring_is_live(link) &&
           channel_emit(channel, line_time(link->board, channel->carrier), &packet))
        sent |= ring_write(line_down(link->board, link->address), &packet, NULL);
    ARRAY_FREE(&packet);
    return sent;
}
