// What the fuzz targets share: libFuzzer's entry point, and the corpus that each starts from.
#pragma once

#include "proto/message.h"

/// The mission that the seeds belong to.
#define SEED_CENSUS ((Census){.vehicles = 3, .targets = 2})

/// Ends the run if a property does not hold, whatever NDEBUG is.
#define INSIST(property) ((property) ? (void)0 : abort())

/// Each target defines this, to try one input.
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/// Each target defines this too, to call `seed_write` with valid inputs.
void seed_sow(const char *folder);

/// libFuzzer calls this first. It sows the seeds if SKEIN_SEEDS names a folder.
int LLVMFuzzerInitialize(int *argc, char ***argv);

/// Writes one file of the corpus.
void seed_write(const char *folder, const char *name, const Bytes *bytes);

/// An input as bytes, which borrow it.
Bytes seed_bytes(const uint8_t *data, size_t size);
