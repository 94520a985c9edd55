// MAVLink frames: known bytes, the table, hostile streams, and signing.
#include "core/base/memory.h"
#include "core/base/random.h"
#include "proto/mavlink/frame.h"
#include "tests/support/suite.h"

#include <sodium.h>
#include <stdio.h>

// As node-mavlink and MAVLink's own generator encode TURN.
#define TURN_BYTES                                                                                 \
    "fd2000000001bf4b0000000000000000b4420000a04000000000000000000000000000000000faa70101de3f"

// The same, signed with Python's hashlib by the key 0, 1, .. 31 on link 7 at STAMP.
#define SIGNED_BYTES                                                                               \
    "fd2001000001bf4b0000000000000000b4420000a04000000000000000000000000000000000faa7"             \
    "010109a1079a785634120015d3dddcc8a8"
#define STAMP UINT64_C(0x123456789a)

static const MavPacket TURN = {
    1,
    MAV_COMPONENT_ONBOARD_COMPUTER,
    0,
    {MAV_COMMAND_INT, .command_int = {.command = MAV_CMD_GUIDED_CHANGE_HEADING,
                                      .param2 = 90,
                                      .param3 = 5,
                                      .target_system = 1,
                                      .target_component = 1}}};

static MavSigner signer_at(uint64_t timestamp)
{
    MavSigner signer = {.timestamp = timestamp, .link = 7};
    for (int i = 0; i < MAV_KEY_SIZE; i++)
        signer.key[i] = (uint8_t)i;
    return signer;
}

static void assert_bytes(MavFrame frame, const char *expected)
{
    char text[2 * MAV_LONGEST_FRAME + 1];
    ck_assert_str_eq(sodium_bin2hex(text, sizeof text, frame.bytes, frame.size), expected);
}

/// Whether some bytes hold a frame that is accepted.
static bool passes(MavFrame sent, MavSigner *signer, MavPacket *packet)
{
    MavParser parser = {0};
    MavFrame frame;
    const uint8_t *bytes = sent.bytes;
    return mav_parse(&parser, &bytes, &sent.size, &frame) && mav_decode(&frame, signer, packet);
}

/// The checksum in the form that MAVLink's guide gives, which shares nothing with the codec's.
static uint16_t crc_of(uint16_t crc, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        uint8_t mixed = (uint8_t)(((const uint8_t *)bytes)[i] ^ crc);
        mixed ^= (uint8_t)(mixed << 4);
        crc = (uint16_t)(crc >> 8 ^ mixed << 8 ^ mixed << 3 ^ mixed >> 4);
    }
    return crc;
}

/// Mends the checksum of an unsigned frame that has been changed.
static void reseal(MavFrame *frame, MavId id)
{
    uint16_t crc = crc_of(0xffff, frame->bytes + 1, frame->size - 3);
    crc = crc_of(crc, &mav_layout_of(id)->crc_extra, 1);
    frame->bytes[frame->size - 2] = (uint8_t)crc;
    frame->bytes[frame->size - 1] = (uint8_t)(crc >> 8);
}

START_TEST(frames_have_the_known_bytes)
{
    MavSigner signer = signer_at(STAMP);
    assert_bytes(mav_encode(&TURN, NULL), TURN_BYTES);
    assert_bytes(mav_encode(&TURN, &signer), SIGNED_BYTES);
}

static uint8_t digest_of(const MavLayout *layout)
{
    char text[128];
    uint16_t crc = crc_of(0xffff, text, (size_t)sprintf(text, "%s ", layout->name));
    for (const MavField *field = layout->fields; field < layout->fields + layout->count; field++) {
        if (field->extension)
            break;
        crc = crc_of(crc, text, (size_t)sprintf(text, "%s %s ", field->type, field->name));
        uint8_t length = (uint8_t)(field->size / field->width);
        crc = crc_of(crc, &length, length > 1);
    }
    return (uint8_t)(crc ^ crc >> 8);
}

// MAVLink's published CRC_EXTRA is a digest of the names, types and order of a message's fields.
START_TEST(the_table_matches_the_published_digests)
{
    for (int i = 0; mav_layout_at(i); i++)
        ck_assert_msg(digest_of(mav_layout_at(i)) == mav_layout_at(i)->crc_extra, "%s",
                      mav_layout_at(i)->name);
}

START_TEST(every_field_comes_back)
{
    Random *random = random_create(1, "mavlink", 0);
    for (int i = 0; mav_layout_at(i); i++) {
        const MavLayout *layout = mav_layout_at(i);
        MavPacket sent = {.message.id = layout->id}, got;
        uint8_t *from = (uint8_t *)&sent.message, *to = (uint8_t *)&got.message;

        // Filled from the front, so that every length of payload is tried.
        for (const MavField *field = layout->fields; field < layout->fields + layout->count;
             field++) {
            for (size_t byte = 0; byte < field->size; byte++)
                from[field->offset + byte] = (uint8_t)random_below(random, 256);
            ck_assert(passes(mav_encode(&sent, NULL), NULL, &got));
            for (int j = 0; j < layout->count; j++)
                ck_assert_mem_eq(from + layout->fields[j].offset, to + layout->fields[j].offset,
                                 layout->fields[j].size);
        }
    }
    random_destroy(random);
}

START_TEST(a_longer_payload_is_taken_and_an_unknown_flag_is_not)
{
    MavPacket got;
    MavFrame frame = mav_encode(&TURN, NULL);
    frame.size += 100;
    frame.bytes[1] += 100;
    reseal(&frame, MAV_COMMAND_INT);
    ck_assert(passes(frame, NULL, &got));
    ck_assert_float_eq(got.message.command_int.param2, 90);

    frame.bytes[2] = 0x02;
    reseal(&frame, MAV_COMMAND_INT);
    ck_assert(!passes(frame, NULL, &got));
}

/// Frames that count up, each after rubbish and the start of a frame that never ends.
static size_t fill_stream(uint8_t *stream, int frames, Random *random)
{
    size_t size = 0;
    for (int i = 0; i < frames; i++) {
        MavPacket packet = TURN;
        packet.sequence = (uint8_t)i;
        MavFrame frame = mav_encode(&packet, NULL);
        for (int count = random_below(random, 20); count > 0; count--)
            stream[size++] = random_below(random, 3) ? (uint8_t)random_below(random, 256) : 0xfd;
        memcpy(stream + size, frame.bytes, frame.size);
        stream[size + 1] = (uint8_t)random_below(random, 256);
        size += (size_t)random_below(random, 30);
        memcpy(stream + size, frame.bytes, frame.size);
        size += frame.size;
    }
    memset(stream + size, 0, MAV_LONGEST_FRAME);
    return size + MAV_LONGEST_FRAME;
}

START_TEST(frames_are_found_among_rubbish_in_any_pieces)
{
    enum {
        FRAMES = 250
    };
    Random *random = random_create(2, "mavlink", 0);
    uint8_t stream[100 * FRAMES + MAV_LONGEST_FRAME];
    size_t size = fill_stream(stream, FRAMES, random);

    for (size_t piece = 1; piece < 2000; piece = 2 * piece + 1) {
        MavParser parser = {0};
        int found = 0;
        for (const uint8_t *at = stream; at < stream + size;) {
            size_t left = (size_t)least((double)piece, (double)(stream + size - at));
            for (MavFrame frame; mav_parse(&parser, &at, &left, &frame); found++) {
                MavPacket got;
                ck_assert(mav_decode(&frame, NULL, &got) && got.sequence == found);
            }
        }
        ck_assert_int_eq(found, FRAMES);
    }
    random_destroy(random);
}

START_TEST(no_bit_of_a_signed_frame_can_change)
{
    MavSigner sender = signer_at(STAMP), receiver = signer_at(STAMP);
    MavFrame frame = mav_encode(&TURN, &sender);
    MavPacket got;
    for (size_t bit = 0; bit < 8 * frame.size; bit++) {
        MavFrame changed = frame;
        changed.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        ck_assert(!passes(changed, &receiver, &got));
    }
    ck_assert(!passes(mav_encode(&TURN, NULL), &receiver, &got));
    ck_assert(passes(frame, &receiver, &got));
    ck_assert(passes(frame, NULL, &got));
}

START_TEST(replays_are_dropped_for_each_stream)
{
    MavSigner sender = signer_at(STAMP), receiver = signer_at(STAMP);
    MavPacket other = TURN, got;
    other.system = 2;
    MavFrame aside = mav_encode(&other, &sender);
    MavFrame first = mav_encode(&TURN, &sender), second = mav_encode(&TURN, &sender);
    ck_assert(passes(second, &receiver, &got));
    ck_assert(!passes(second, &receiver, &got) && !passes(first, &receiver, &got));
    ck_assert(passes(aside, &receiver, &got));

    // A receiver that has restarted knows no streams, and goes by the minute.
    receiver = signer_at(STAMP + 6100000);
    ck_assert(!passes(second, &receiver, &got));
    receiver = signer_at(STAMP + 5900000);
    ck_assert(passes(second, &receiver, &got));
}

SUITE("mavlink", frames_have_the_known_bytes, the_table_matches_the_published_digests,
      every_field_comes_back, a_longer_payload_is_taken_and_an_unknown_flag_is_not,
      frames_are_found_among_rubbish_in_any_pieces, no_bit_of_a_signed_frame_can_change,
      replays_are_dropped_for_each_stream)
