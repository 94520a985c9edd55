#include "proto/mavlink/frame.h"

#include <string.h>

#define MAGIC 0xfd      // starts a frame of MAVLink 2
#define SIGNED 0x01     // the one incompatibility flag that is defined
#define CHECKSUM_SIZE 2 // bytes

/// Where each part of a frame starts.
enum {
    AT_LENGTH = 1,
    AT_FLAGS,
    AT_SEQUENCE = 4,
    AT_SYSTEM,
    AT_COMPONENT,
    AT_ID,
    AT_PAYLOAD = 10
};

/// One step of CRC-16/MCRF4XX.
static uint16_t crc_add(uint16_t crc, uint8_t byte)
{
    crc ^= byte;
    for (int bit = 0; bit < 8; bit++)
        crc = (uint16_t)(crc >> 1 ^ (crc & 1 ? 0x8408 : 0));
    return crc;
}

static size_t payload_end(const uint8_t *bytes)
{
    return AT_PAYLOAD + (size_t)bytes[AT_LENGTH];
}

static uint16_t checksum_of(const uint8_t *bytes, const MavLayout *layout)
{
    uint16_t crc = 0xffff;
    for (size_t i = AT_LENGTH; i < payload_end(bytes); i++)
        crc = crc_add(crc, bytes[i]);
    return crc_add(crc, layout->crc_extra);
}

static const MavLayout *layout_in(const uint8_t *bytes)
{
    return mav_layout_of((uint32_t)(bytes[AT_ID] | bytes[AT_ID + 1] << 8 | bytes[AT_ID + 2] << 16));
}

/// Where in a MavMessage a field's byte on the wire is kept. The wire is little-endian.
static size_t place_of(const MavField *field, size_t byte)
{
    bool reversed = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    return field->offset + (reversed ? byte ^ (field->width - 1) : byte);
}

MavFrame mav_encode(const MavPacket *packet, MavSigner *signer)
{
    const MavLayout *layout = mav_layout_of(packet->message.id);
    MavFrame frame = {
        .size = AT_PAYLOAD,
        .bytes = {MAGIC, [AT_FLAGS] = signer ? SIGNED : 0, [AT_SEQUENCE] = packet->sequence,
                  packet->system, packet->component, (uint8_t)layout->id,
                  (uint8_t)(layout->id >> 8), (uint8_t)(layout->id >> 16)}};

    // The payload loses its trailing zeros, but never its first byte.
    const uint8_t *message = (const uint8_t *)&packet->message;
    for (int i = 0; i < layout->count; i++)
        for (size_t byte = 0; byte < layout->fields[i].size; byte++)
            frame.bytes[frame.size++] = message[place_of(&layout->fields[i], byte)];
    while (frame.size > AT_PAYLOAD + 1 && frame.bytes[frame.size - 1] == 0)
        frame.size--;
    frame.bytes[AT_LENGTH] = (uint8_t)(frame.size - AT_PAYLOAD);

    // The checksum and the signature follow.
    uint16_t checksum = checksum_of(frame.bytes, layout);
    frame.bytes[frame.size++] = (uint8_t)checksum;
    frame.bytes[frame.size++] = (uint8_t)(checksum >> 8);
    if (signer) {
        mav_signer_sign(signer, frame.bytes, frame.size);
        frame.size += MAV_SIGNATURE_SIZE;
    }
    return frame;
}

/// The size of the frame that some bytes start, as far as they tell; 0 if they start none.
static size_t size_promised(const MavFrame *pending)
{
    const uint8_t *bytes = pending->bytes;
    if (pending->size > 0 && bytes[0] != MAGIC)
        return 0;
    if (pending->size < AT_PAYLOAD)
        return AT_PAYLOAD;
    const MavLayout *layout = layout_in(bytes);
    if (!layout || bytes[AT_FLAGS] & ~SIGNED)
        return 0;

    size_t end = payload_end(bytes);
    if (pending->size < end + CHECKSUM_SIZE)
        return end + CHECKSUM_SIZE;
    if (checksum_of(bytes, layout) != (bytes[end] | bytes[end + 1] << 8))
        return 0;
    return end + CHECKSUM_SIZE + (bytes[AT_FLAGS] & SIGNED ? MAV_SIGNATURE_SIZE : 0);
}

static void discard(MavFrame *pending, size_t count)
{
    pending->size -= count;
    memmove(pending->bytes, pending->bytes + count, pending->size);
}

bool mav_parse(MavParser *parser, const uint8_t **bytes, size_t *size, MavFrame *frame)
{
    MavFrame *pending = &parser->pending;
    for (;;) {
        // A false start costs only its first byte, as a true one may lie among the rest.
        size_t promised = size_promised(pending);
        if (promised == 0) {
            discard(pending, 1);
            continue;
        }
        if (promised <= pending->size) {
            *frame = *pending;
            frame->size = promised;
            discard(pending, promised);
            return true;
        }
        if (*size == 0)
            return false;

        // Take no more than it takes to know more.
        size_t count = promised - pending->size < *size ? promised - pending->size : *size;
        memcpy(pending->bytes + pending->size, *bytes, count);
        pending->size += count;
        *bytes += count;
        *size -= count;
    }
}

int mav_frame_system(const MavFrame *frame)
{
    return frame->bytes[AT_SYSTEM];
}

bool mav_decode(const MavFrame *frame, MavSigner *signer, MavPacket *packet)
{
    const uint8_t *bytes = frame->bytes;
    size_t end = payload_end(bytes);
    if (signer && !(bytes[AT_FLAGS] & SIGNED &&
                    mav_signer_accept(signer, bytes[AT_SYSTEM], bytes[AT_COMPONENT], bytes,
                                      end + CHECKSUM_SIZE)))
        return false;

    const MavLayout *layout = layout_in(bytes);
    memset(packet, 0, sizeof *packet);
    packet->system = bytes[AT_SYSTEM];
    packet->component = bytes[AT_COMPONENT];
    packet->sequence = bytes[AT_SEQUENCE];
    packet->message.id = layout->id;

    // A short payload leaves zeros. A long one has extensions that are not known here.
    uint8_t *message = (uint8_t *)&packet->message;
    size_t at = AT_PAYLOAD;
    for (int i = 0; i < layout->count; i++)
        for (size_t byte = 0; byte < layout->fields[i].size && at < end; byte++)
            message[place_of(&layout->fields[i], byte)] = bytes[at++];
    return true;
}
