#include "proto/link/digest.h"

/// Puts an item in the place of the one with the same `key`, or else at the end.
#define REPLACE(array, item, key)                                                                  \
    do {                                                                                           \
        int place = 0;                                                                             \
        while (place < (array)->count && (array)->items[place].key != (item)->key)                 \
            place++;                                                                               \
        ARRAY_RESERVE(array, place + 1);                                                           \
        (array)->items[place] = *(item);                                                           \
        (array)->count += place == (array)->count;                                                 \
    } while (0)

static void add_tracks(Digest *digest, const TrackReportArray *reports)
{
    ARRAY_EACH (const TrackReport, report, reports)
        REPLACE(&digest->tracks, report, track);
}

static void add_intruders(Digest *digest, const IntruderArray *intruders)
{
    ARRAY_EACH (const Intruder, intruder, intruders)
        REPLACE(&digest->intruders, intruder, id);
}

bool digest_add(Digest *digest, const Message *message)
{
    switch (message->kind) {
    case MESSAGE_TRACK_REPORTS:
        add_tracks(digest, &message->track_reports);
        return true;
    case MESSAGE_INTRUDERS:
        add_intruders(digest, &message->intruders);
        return true;
    case MESSAGE_SUBJECT:
        REPLACE(&digest->subjects, &message->subject, watch);
        return true;
    default:
        return false;
    }
}

bool digest_take(Digest *digest, Message *message)
{
    if (digest->intruders.count > 0) {
        *message = (Message){MESSAGE_INTRUDERS, .intruders = digest->intruders};
        digest->intruders.count = 0;
    } else if (digest->tracks.count > 0) {
        *message = (Message){MESSAGE_TRACK_REPORTS, .track_reports = digest->tracks};
        digest->tracks.count = 0;
    } else if (digest->subjects.count > 0) {
        *message = (Message){MESSAGE_SUBJECT, .subject = ARRAY_LAST(&digest->subjects)};
        digest->subjects.count--;
    } else {
        return false;
    }
    return true;
}

bool digest_is_empty(const Digest *digest)
{
    return digest->tracks.count + digest->intruders.count + digest->subjects.count == 0;
}

void digest_free(Digest *digest)
{
    ARRAY_FREE(&digest->tracks);
    ARRAY_FREE(&digest->intruders);
    ARRAY_FREE(&digest->subjects);
}
