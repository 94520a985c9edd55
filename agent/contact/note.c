#include "agent/contact/note.h"

#include "agent/pilot.h"

#include <limits.h>
#include <string.h>

#define SKY_PERIOD 5.0 // s between encodings of the sky, at the least

// A note is the size of its first message, that message, and a recap of the sky if there is room.
typedef int32_t Size;

static void encode_own(const Pilot *pilot, Bytes *bytes)
{
    const TargetArray *targets = &pilot->briefing.targets;
    int briefed = pilot->notebook.briefed;
    Flown flown = {pilot->claim.serial, pilot->claim.margin, pilot->claim.flying};
    WatchOrder order = pilot->duty.order;
    Note note = {.state = {.orders = {&order, pilot->duty.active, 1},
                           .first_target = briefed,
                           .task = pilot->progress.task,
                           .reports = pilot->outbox.heard,
                           .proposed = pilot->claim.proposal.serial,
                           .flown = {&flown, 1, 1},
                           .lost = pilot->lost,
                           .directive = pilot->obedience.directive},
                 .unheard = pilot->outbox.reports,
                 .diverted = pilot->recovery.diverted,
                 .arrived = pilot->progress.arrived,
                 .stuck = pilot->progress.stuck,
                 .obeying = pilot->obedience.due};
    for (int target = briefed; target < targets->count; target++)
        ARRAY_PUSH(&note.state.targets, targets->items[target]);
    message_encode(&(Message){MESSAGE_NOTE, .note = note}, bytes);
    ARRAY_FREE(&note.state.targets);
}

static void encode_sky(Notebook *notebook, const Picture *picture, double now)
{
    Recap sky = {picture->version, picture->reservations, picture->hazards,
                 .intruders = picture->intruders};
    message_encode(&(Message){MESSAGE_RECAP, .recap = sky}, &notebook->sky);
    notebook->news = picture->news;
    notebook->encoded = now;
}

static void append(Bytes *bytes, const void *part, int size)
{
    int count = bytes->count;
    bytes_resize(bytes, (size_t)count + (size_t)size);
    memcpy(bytes->items + count, part, (size_t)size);
}

bool note_write(Pilot *pilot, Port *port, Error *error)
{
    Notebook *notebook = &pilot->notebook;
    double now = port_time(port);
    bool stale = notebook->sky.count == 0 ||
                 (notebook->news != pilot->picture.news && now >= notebook->encoded + SKY_PERIOD);
    if (!pilot->launched || pilot->blank || (!stale && !notebook->due))
        return true;
    if (stale)
        encode_sky(notebook, &pilot->picture, now);
    notebook->due = false;

    Bytes own = {0}, note = {0};
    encode_own(pilot, &own);
    append(&note, &(Size){own.count}, sizeof(Size));
    append(&note, own.items, own.count);
    Bytes brief = note;
    append(&note, notebook->sky.items, notebook->sky.count);
    brief.items = note.items;
    Error ignored;
    bool kept = port_remember(port, &note, &ignored) || port_remember(port, &brief, error);
    ARRAY_FREE(&own);
    ARRAY_FREE(&note);
    return kept;
}

static bool decode(Bytes bytes, MessageKind kind, Message *message)
{
    Error ignored;
    if (!message_decode(&bytes, (Census){INT_MAX, INT_MAX}, message, &ignored))
        return false;
    if (message->kind == kind)
        return true;
    message_free(message);
    return false;
}

static void take_sky(Bytes bytes, Recap *state)
{
    Message sky;
    if (!decode(bytes, MESSAGE_RECAP, &sky))
        return;
    state->version = sky.recap.version;
    state->reservations = sky.recap.reservations;
    state->hazards = sky.recap.hazards;
    state->intruders = sky.recap.intruders;
}

bool note_read(const Port *port, Message *message)
{
    Bytes bytes = {0};
    Size size = -1;
    if (port_recall(port, &bytes) && bytes.count >= (int)sizeof size)
        memcpy(&size, bytes.items, sizeof size);
    int rest = bytes.count - (int)sizeof size - size;
    bool read = size >= 0 && rest >= 0 &&
                decode((Bytes){bytes.items + sizeof size, size, size}, MESSAGE_NOTE, message);
    if (read)
        take_sky((Bytes){bytes.items + sizeof size + size, rest, rest}, &message->note.state);
    ARRAY_FREE(&bytes);
    return read;
}
