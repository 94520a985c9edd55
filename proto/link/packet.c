#include "proto/link/packet.h"

#include <string.h>

#define LARGEST_NUMBER ((uint64_t)1 << 62) // so that no sum overflows
#define FIRST_NUMBER 8                     // the offset of the numbers in the header

static const uint8_t MAGIC[] = {'S', 'K', 'C', 'H'};

/// The offsets of the header's single bytes.
enum {
    AT_VERSION = sizeof MAGIC,
    AT_MATURITY,
    AT_MISSING,
    AT_COUNT
};

/// The header's numbers, in order.
static const size_t NUMBERS[] = {
    offsetof(Packet, from),   offsetof(Packet, to),    offsetof(Packet, base),
    offsetof(Packet, offset), offsetof(Packet, total), offsetof(Packet, received),
    offsetof(Packet, stamp),  offsetof(Packet, echo),  offsetof(Packet, held),
};

_Static_assert(FIRST_NUMBER + COUNT_OF(NUMBERS) * sizeof(uint64_t) == PACKET_HEADER,
               "the numbers fill the header");

void packet_encode(const Packet *packet, Bytes *bytes)
{
    bytes_resize(bytes, FIRST_NUMBER);
    memcpy(bytes->items, MAGIC, sizeof MAGIC);
    bytes->items[AT_VERSION] = PACKET_VERSION;
    bytes->items[AT_MATURITY] = (uint8_t)packet->maturity;
    bytes->items[AT_MISSING] = packet->missing;
    bytes->items[AT_COUNT] = packet->count;
    for (int i = 0; i < COUNT_OF(NUMBERS); i++)
        bytes_append_number(bytes, *(const uint64_t *)((const char *)packet + NUMBERS[i]));
    bytes_append(bytes, packet->data, packet->size);
}

bool packet_decode(const Bytes *bytes, Packet *packet, Error *error)
{
    const uint8_t *header = bytes->items;
    if (bytes->count < PACKET_HEADER || bytes->count > PACKET_LIMIT)
        return FAIL(error, "expected a packet of %d to %d bytes, not %d", PACKET_HEADER,
                    PACKET_LIMIT, bytes->count);
    if (memcmp(header, MAGIC, sizeof MAGIC) != 0)
        return FAIL(error, "the bytes are not a packet");
    if (header[AT_VERSION] != PACKET_VERSION)
        return FAIL(error, "expected a packet of version %d, not %d", PACKET_VERSION,
                    header[AT_VERSION]);
    if (header[AT_MATURITY] > MATURITY_LAUNCHED || header[AT_MISSING] > 1)
        return FAIL(error, "a packet has unknown flags");

    *packet = (Packet){.maturity = header[AT_MATURITY],
                       .missing = header[AT_MISSING],
                       .count = header[AT_COUNT],
                       .data = header + PACKET_HEADER,
                       .size = (size_t)bytes->count - PACKET_HEADER};
    for (int i = 0; i < COUNT_OF(NUMBERS); i++) {
        uint64_t number = bytes_number(header + FIRST_NUMBER + i * sizeof number);
        if (number > LARGEST_NUMBER)
            return FAIL(error, "a packet has a number that is too large");
        *(uint64_t *)((char *)packet + NUMBERS[i]) = number;
    }
    if (packet->from == 0)
        return FAIL(error, "a packet has no sender");
    return (packet->base <= packet->offset && packet->offset + packet->size <= packet->total) ||
           FAIL(error, "a packet's positions are out of order");
}
