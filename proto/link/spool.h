// A spool: a queue of bytes that grows at the back and is used up from the front.
#pragma once

#include "proto/bytes.h"

/// Zeroed, it is empty.
typedef struct Spool {
    Bytes bytes;
    size_t used; // bytes at the front that have been dropped
} Spool;

/// How many bytes it has.
size_t spool_size(const Spool *spool);

/// The first of them. They stay where they are until the spool is changed.
const uint8_t *spool_front(const Spool *spool);

/// Adds a record: its size in eight bytes, and then itself.
void spool_push(Spool *spool, const Bytes *record);

/// The bytes that the record at the front takes up, with its size; 0 if the size is incomplete.
uint64_t spool_span(const Spool *spool);

/// Moves the record at the front into `record`. False if there is no whole one.
bool spool_pop(Spool *spool, Bytes *record);

/// Drops bytes from the front. Memory that a burst took is given back once it is empty.
void spool_drop(Spool *spool, size_t size);

/// Releases it, and leaves it empty.
void spool_free(Spool *spool);
