#include "proto/link/earshot.h"

Earshot earshot_make(Board board, int vehicle)
{
    const BoardHeader *header = board.header;
    Earshot earshot = {board, vehicle,
                       .random =
                           random_create(header->seed + header->lockstep.turn, "earshot", vehicle)};
    for (int other = 0; other < header->census.vehicles; other++)
        ARRAY_PUSH(&earshot.voices, (Voice){.cursor = header->berths[other].sightings_due});
    return earshot;
}

void earshot_free(Earshot *earshot)
{
    ARRAY_EACH (Voice, voice, &earshot->voices)
        radio_free(&voice->radio);
    ARRAY_FREE(&earshot->voices);
    random_destroy(earshot->random);
}

bool earshot_hear(Earshot *earshot, int other, Bytes *record)
{
    const BoardHeader *header = earshot->board.header;
    const Berth *speaker = &header->berths[other], *listener = &header->berths[earshot->vehicle];
    Voice *voice = &earshot->voices.items[other];
    uint64_t due = speaker->sightings_due;
    while (voice->cursor < due) {
        // Sightings that have been overrun are too old to miss.
        if (!ring_read(board_sightings(earshot->board, other), &voice->cursor, record, NULL))
            voice->cursor = due;
        else if (!speaker->radio && !listener->radio)
            return true;
        else
            radio_send(&voice->radio, record,
                       impairment_combine(speaker->impairment, listener->impairment),
                       earshot->random, header->lockstep.time);
    }
    return radio_receive(&voice->radio, header->lockstep.time, record);
}
