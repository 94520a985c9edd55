// The ground of a search, as a grid of square cells. A cell is judged by its centre.
#pragma once

#include "coordinator/search/search.h"

typedef enum Patch {
    PATCH_OUTSIDE, // not part of the search
    PATCH_HIDDEN,  // it cannot be seen from any place where a vehicle may be
    PATCH_UNSEEN,
    PATCH_SEEN,
} Patch;

typedef struct Ground {
    Vec2 corner; // m, to the south-west
    double cell; // m
    int columns, rows;
    unsigned char *patches; // a `Patch` for each cell, row by row from the south
} Ground;

/// A run of rows or columns, both ends included. It may be empty.
typedef struct Cells {
    int first, last;
} Cells;

/// The square metres of a search. For a line, it counts twice what a bend covers twice.
double ground_area(const Search *search);

/// The metres along a line, or half of those round an area.
double ground_length(const Search *search);

/// Whether a grid that is fine enough for a search's narrowness can span it.
bool ground_fits(const Search *search);

/// A grid in which all of a search, which must fit, is unseen. Its cells are as near to `cell`
/// metres wide as its extent and its narrowness allow.
Ground ground_make(const Search *search, double cell);

/// Releases a grid and leaves it empty.
void ground_free(Ground *ground);

/// The centre of the cell of that index.
Vec2 ground_centre(const Ground *ground, int index);

/// The rows whose centres lie in a range of y.
Cells ground_rows(const Ground *ground, Interval range);

/// The columns whose centres lie in a range of x.
Cells ground_columns(const Ground *ground, Interval range);

/// How many cells are in one state.
int ground_count(const Ground *ground, Patch patch);
