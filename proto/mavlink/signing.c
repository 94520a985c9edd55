#include "proto/mavlink/signing.h"

#include <ctype.h>
#include <errno.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define STAMP_SIZE 6             // bytes
#define DIGEST_SIZE 6            // bytes of SHA-256 that are sent
#define STAMPS_PER_SECOND 100000 // one every 10 us
#define YEAR_2015 1420070400     // s since 1970
#define OLDEST_FIRST (UINT64_C(60) * STAMPS_PER_SECOND)

bool mav_signer_load(MavSigner *signer, const char *path, Error *error)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return FAIL(error, "cannot read the signing key %s: %s", path, strerror(errno));
    char digits[2 * MAV_KEY_SIZE + 1] = {0};
    size_t length = sizeof digits - 1, count = fread(digits, 1, sizeof digits, file);
    fclose(file);

    bool read = (count == length || isspace((unsigned char)digits[length])) &&
                sodium_hex2bin(signer->key, MAV_KEY_SIZE, digits, length, NULL, NULL, NULL) == 0;
    sodium_memzero(digits, sizeof digits);
    if (!read)
        return FAIL(error, "the signing key %s must be %zu hexadecimal digits", path, length);
    if (sodium_is_zero(signer->key, MAV_KEY_SIZE))
        return FAIL(error, "the signing key %s is all zeros, which turns signing off", path);
    return true;
}

static void advance(MavSigner *signer, uint64_t timestamp)
{
    if (timestamp > signer->timestamp)
        signer->timestamp = timestamp;
}

void mav_signer_refresh(MavSigner *signer)
{
    struct timespec now;
    if (clock_gettime(CLOCK_REALTIME, &now) == 0 && now.tv_sec > YEAR_2015)
        advance(signer, (uint64_t)(now.tv_sec - YEAR_2015) * STAMPS_PER_SECOND +
                            (uint64_t)now.tv_nsec / (1000000000 / STAMPS_PER_SECOND));
}

/// The digest covers the key, the frame, and the link's id and timestamp that follow it.
static void digest_of(const MavSigner *signer, const uint8_t *frame, size_t size, uint8_t *digest)
{
    uint8_t hash[crypto_hash_sha256_BYTES];
    crypto_hash_sha256_state state;
    crypto_hash_sha256_init(&state);
    crypto_hash_sha256_update(&state, signer->key, MAV_KEY_SIZE);
    crypto_hash_sha256_update(&state, frame, size + 1 + STAMP_SIZE);
    crypto_hash_sha256_final(&state, hash);
    memcpy(digest, hash, DIGEST_SIZE);
}

void mav_signer_sign(MavSigner *signer, uint8_t *frame, size_t size)
{
    uint8_t *signature = frame + size;
    signature[0] = signer->link;
    for (int i = 0; i < STAMP_SIZE; i++)
        signature[1 + i] = (uint8_t)(signer->timestamp >> 8 * i);
    digest_of(signer, frame, size, signature + 1 + STAMP_SIZE);
    signer->timestamp++;
}

/// Records a stream's timestamp, unless it is a replay's.
static bool admit(MavSigner *signer, MavStream heard)
{
    for (int i = 0; i < signer->count; i++) {
        MavStream *stream = &signer->streams[i];
        if (stream->system != heard.system || stream->component != heard.component ||
            stream->link != heard.link)
            continue;
        if (heard.timestamp <= stream->timestamp)
            return false;
        *stream = heard;
        return true;
    }
    if (signer->count == MAV_MOST_STREAMS || heard.timestamp + OLDEST_FIRST < signer->timestamp)
        return false;
    signer->streams[signer->count++] = heard;
    return true;
}

bool mav_signer_accept(MavSigner *signer, uint8_t system, uint8_t component, const uint8_t *frame,
                       size_t size)
{
    const uint8_t *signature = frame + size;
    uint8_t digest[DIGEST_SIZE];
    digest_of(signer, frame, size, digest);
    if (sodium_memcmp(digest, signature + 1 + STAMP_SIZE, DIGEST_SIZE) != 0)
        return false;

    MavStream heard = {.system = system, .component = component, .link = signature[0]};
    for (int i = 0; i < STAMP_SIZE; i++)
        heard.timestamp |= (uint64_t)signature[1 + i] << 8 * i;
    if (!admit(signer, heard))
        return false;
    advance(signer, heard.timestamp);
    return true;
}
