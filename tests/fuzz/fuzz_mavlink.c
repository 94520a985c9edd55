// MAVLink: the parser takes any stream, finds the same frames however it is cut up, and every
// message that it unpacks makes a frame that parses.
#include "proto/mavlink/frame.h"
#include "tests/fuzz/seed.h"

#include <string.h>

static const MavSigner SIGNER = {.key = {1, 2, 3}, .timestamp = 1000};

void seed_sow(const char *folder)
{
    // Each seed is a message twice: unsigned, and then signed.
    for (int i = 0; mav_layout_at(i); i++) {
        MavPacket packet;
        memset(&packet, i + 1, sizeof packet);
        packet.message.id = mav_layout_at(i)->id;
        MavSigner signer = SIGNER;
        const MavFrame frames[] = {mav_encode(&packet, NULL), mav_encode(&packet, &signer)};
        Bytes bytes = {0};
        for (int j = 0; j < COUNT_OF(frames); j++)
            for (size_t at = 0; at < frames[j].size; at++)
                ARRAY_PUSH(&bytes, frames[j].bytes[at]);
        seed_write(folder, mav_layout_at(i)->name, &bytes);
        ARRAY_FREE(&bytes);
    }
}

static void use(const MavFrame *frame, MavSigner *signer)
{
    MavPacket packet;
    mav_decode(frame, signer, &packet);
    INSIST(mav_decode(frame, NULL, &packet) && packet.system == mav_frame_system(frame));

    MavFrame again = mav_encode(&packet, NULL), parsed;
    const uint8_t *bytes = again.bytes;
    size_t size = again.size;
    INSIST(mav_parse(&(MavParser){0}, &bytes, &size, &parsed));
}

/// Parses a stream that comes in pieces of a size, and counts its frames.
static int parse(const uint8_t *data, size_t size, size_t piece)
{
    MavParser parser = {0};
    MavSigner signer = SIGNER;
    int frames = 0;
    for (size_t at = 0; at < size; at += piece) {
        const uint8_t *bytes = data + at;
        size_t left = size - at < piece ? size - at : piece;
        for (MavFrame frame; mav_parse(&parser, &bytes, &left, &frame); frames++)
            use(&frame, &signer);
        INSIST(left == 0);
    }
    return frames;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    INSIST(size == 0 || parse(data, size, size) == parse(data, size, 1 + data[size - 1] % 16U));
    return 0;
}
