// The reader: typed and validated values from a document's nodes.
//
// The first fault is kept and later ones are dropped, so a section reads as a plain list of its
// keys. Every function takes NULL for a node that is absent, and returns something harmless for a
// node that is absent or at fault.
#pragma once

#include "coordinator/scenario/document.h"
#include "core/curve/segment.h"
#include "core/world/geodesy.h"

typedef struct Reader {
    const char *path; // of the scenario file
    bool anchored;    // the scenario has an origin
    Geodetic origin;
    bool failed;
    Error *error; // the first fault
} Reader;

/// The numbers that a key takes.
typedef struct Range {
    double low, high; // both included
    double infinity;  // INFINITY or -INFINITY if that is taken too; otherwise 0
} Range;

// Beyond these a number is a mistake of units, and arithmetic on it would lose its precision.
#define FARTHEST 1e7  // m
#define LATEST 1e6    // s
#define FASTEST 1e3   // m/s
#define SMALLEST 1e-3 // m, s or m/s, of what must not be zero

#define BETWEEN(low, high) ((Range){low, high, 0})
#define OR_INFINITE(low, high) ((Range){low, high, INFINITY})
#define COORDINATE BETWEEN(-FARTHEST, FARTHEST)
#define LOWER_BOUND ((Range){-FARTHEST, FARTHEST, -INFINITY})
#define UPPER_BOUND OR_INFINITE(-FARTHEST, FARTHEST)
#define DISTANCE BETWEEN(0, FARTHEST)
#define SIZE BETWEEN(SMALLEST, FARTHEST)
#define MOMENT BETWEEN(0, LATEST)
#define DEADLINE OR_INFINITE(0, LATEST)
#define DURATION OR_INFINITE(SMALLEST, LATEST)

/// A list of words that ends in NULL.
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/// Records a fault at a node, unless there already is one.
void reader_fail(Reader *reader, const Node *node, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/// Of two nodes that contradict each other, the one to blame: `other` if a flag set it or `node`
/// is absent, and otherwise `node`.
const Node *reader_culprit(const Node *node, const Node *other);

/// The value under a key that the map must have.
const Node *reader_need(Reader *reader, const Node *map, const char *key);

/// Refuses a map that has both keys.
void reader_exclude(Reader *reader, const Node *map, const char *key, const char *other);

/// Refuses a key that is not supported yet, unless it is an empty list.
void reader_refuse(Reader *reader, const Node *map, const char *key);

/// The node, if it is a map with none but these keys. A key with no value counts as absent.
const Node *reader_map(Reader *reader, const Node *node, const char *const *keys);

/// The number of items in a list. A key with no value has none.
int reader_list(Reader *reader, const Node *node);

/// The number of items in a list of maps, no two of which have the same id.
int reader_entries(Reader *reader, const Node *node);

/// The node, if it is a list of `count` items. `form` shows them to the user, as in "[x, y]".
const Node *reader_tuple(Reader *reader, const Node *node, int count, const char *form);

/// A number in a range.
double reader_number(Reader *reader, const Node *node, Range range, double fallback);

/// A whole number from `low` to `high`.
long long reader_integer(Reader *reader, const Node *node, long long low, long long high,
                         long long fallback);

/// A pair [start, end] of numbers in their ranges, the second no less than the first.
Interval reader_interval(Reader *reader, const Node *node, Range start, Range end,
                         Interval fallback);

/// True or false; false if absent.
bool reader_flag(Reader *reader, const Node *node);

/// Printable text that is not blank. It belongs to the document.
const char *reader_text(Reader *reader, const Node *node, const char *fallback);

/// Text that is short enough to name something.
const char *reader_name(Reader *reader, const Node *node, const char *fallback);

/// The index of one of the words; 0 if absent.
int reader_choice(Reader *reader, const Node *node, const char *const *words);

/// The index of one of the `ids`, which end in NULL, of things called `what`; -1 if absent.
int reader_reference(Reader *reader, const Node *node, const char *what, const char *const *ids);

/// The name of a method; "auto" if absent. `built` gives the names in the methods' table, row by
/// row and then NULL.
const char *reader_method(Reader *reader, const Node *node, const char *(*built)(int row));
