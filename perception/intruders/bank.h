// A bank: guesses at a ladder of ranges, which between them hold what the evidence leaves open.
//
// One vehicle on a straight line cannot tell a small, near aircraft from a large, far one, and many
// guesses survive. A second vehicle or a turn of its own draws them all to one place.
#pragma once

#include "perception/intruders/guess.h"

#define BANK_RUNGS 7 // ranges that are tried

typedef struct Bank {
    int count;                     // of guesses; none if nothing could be fitted
    Guess guesses[2 * BANK_RUNGS]; // the plausible ones, straight or turning; the best first
    bool resolved;                 // the evidence alone fixes the range
} Bank;

/// Fits the guesses.
void bank_fit(const Evidence *evidence, Bank *bank);

/// Whether the best guess explains the evidence as well as its errors allow.
bool bank_explains(const Bank *bank, const Evidence *evidence);

/// Fits something that stands still. Returns by how much its misfit exceeds the bank's, and gives
/// its size in metres.
double bank_against_still(const Bank *bank, const Evidence *evidence, double *size);

/// Whether something on the ground, well below the vehicle, explains the evidence about as well.
bool bank_may_be_grounded(const Bank *bank, const Evidence *evidence);
