#include "coordinator/assign/exact/precedents.h"

#include <string.h>

#define BUCKET_BITS 18U
#define MOST_PRECEDENTS (1 << 20) // four to a bucket, and at most about 150 MB with 13 passes each

// 2^64 over the golden ratio, which spreads neighbouring keys far apart (Knuth).
#define SPREAD 0x9E3779B97F4A7C15U

static size_t bucket_of(Position position)
{
    uint64_t key = position.visited * SPREAD + (uint64_t)position.vehicle;
    key = key * SPREAD + (uint64_t)(position.last + 1);
    return (key * SPREAD) >> (64U - BUCKET_BITS);
}

static bool same_position(Position a, Position b)
{
    return a.visited == b.visited && a.vehicle == b.vehicle && a.last == b.last;
}

static bool as_low(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++)
        if (a[i] > b[i])
            return false;
    return true;
}

bool precedents_dominate(Precedents *precedents, Position position, const DoubleArray *marks)
{
    if (!precedents->buckets)
        precedents->buckets = memory_allocate(1U << BUCKET_BITS, sizeof *precedents->buckets);
    int *bucket = &precedents->buckets[bucket_of(position)];

    // One that this branch dominates gives up its place.
    for (int link = *bucket; link > 0; link = precedents->all.items[link - 1].next) {
        const Precedent *precedent = &precedents->all.items[link - 1];
        double *earlier = &precedents->marks.items[precedent->marks];
        if (!same_position(precedent->position, position))
            continue;
        if (as_low(earlier, marks->items, marks->count))
            return true;
        if (as_low(marks->items, earlier, marks->count)) {
            memcpy(earlier, marks->items, (size_t)marks->count * sizeof *earlier);
            return false;
        }
    }

    if (precedents->all.count < MOST_PRECEDENTS) {
        ARRAY_PUSH(&precedents->all, (Precedent){position, precedents->marks.count, *bucket});
        *bucket = precedents->all.count;
        ARRAY_EACH (const double, mark, marks)
            ARRAY_PUSH(&precedents->marks, *mark);
    }
    return false;
}

void precedents_free(Precedents *precedents)
{
    free(precedents->buckets);
    ARRAY_FREE(&precedents->all);
    ARRAY_FREE(&precedents->marks);
    *precedents = (Precedents){0};
}
