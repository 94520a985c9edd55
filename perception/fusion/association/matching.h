// The assignment problem on a sparse graph, solved exactly by shortest augmenting paths.
#pragma once

#include "core/base/memory.h"

/// A row and a column that may be matched.
typedef struct MatchEdge {
    int row, column;
    double gain; // of matching them, over leaving both alone
} MatchEdge;

/// A column during the search.
typedef struct MatchColumn {
    double price;    // the dual variable
    double distance; // from the row being added
    int edge;        // that holds it, or -1
    int reached_by;  // an edge, or -1
} MatchColumn;

/// Zeroed, it is ready. It keeps its memory from one problem to the next.
typedef struct Matching {
    ARRAY(MatchEdge) edges;     // by row; each row ends with an edge to a column of its own
    IntArray starts;            // the first edge of each row, and one past the last
    IntArray chosen;            // the edge that each row holds
    ARRAY(MatchColumn) columns; // those of the problem, then one for each row
    IntArray reached;           // columns
    int width;                  // how many columns the problem has
} Matching;

/// Starts a problem with no rows.
void matching_start(Matching *matching, int columns);

/// Lets the row being written be matched with a column.
void matching_offer(Matching *matching, int column, double gain);

/// Ends the row being written, and matches the rows so far for the greatest total gain.
void matching_end_row(Matching *matching);

/// The column of a row, or -1.
int matching_column(const Matching *matching, int row);

/// The row of a column, or -1.
int matching_row(const Matching *matching, int column);

/// The gain of matching a row with a column. Zero if that was not offered, or the column is -1.
double matching_gain(const Matching *matching, int row, int column);

/// Releases the memory.
void matching_free(Matching *matching);
