// Digests: 64 bits that tell whether something has changed. They are no defence against forgery.
// Journals keep the fingerprint of their scenario, so these functions are part of the format.
#pragma once

#include <stdint.h>
#include <string.h>

/// A digest with one more word folded in.
static inline uint64_t digest_word(uint64_t digest, uint64_t word)
{
    digest = (digest ^ word) * 0x9E3779B97F4A7C15U + 1;
    return digest ^ (digest >> 32U);
}

/// The same for the bits of a number.
static inline uint64_t digest_number(uint64_t digest, double number)
{
    uint64_t word;
    memcpy(&word, &number, sizeof word);
    return digest_word(digest, word);
}

/// The same for a text, which may be NULL.
static inline uint64_t digest_text(uint64_t digest, const char *text)
{
    for (const char *letter = text; letter && *letter; letter++)
        digest = digest_word(digest, (uint8_t)*letter);
    return digest_word(digest, text != NULL);
}
