#include "perception/fusion/association/matching.h"

#include <math.h>

static void add_column(Matching *matching)
{
    ARRAY_PUSH(&matching->columns, (MatchColumn){.edge = -1, .reached_by = -1});
}

void matching_start(Matching *matching, int columns)
{
    matching->edges.count = matching->starts.count = 0;
    matching->chosen.count = matching->columns.count = 0;
    matching->width = columns;
    ARRAY_PUSH(&matching->starts, 0);
    for (int i = 0; i < columns; i++)
        add_column(matching);
}

void matching_offer(Matching *matching, int column, double gain)
{
    ARRAY_PUSH(&matching->edges, (MatchEdge){matching->chosen.count, column, gain});
}

// Reaches the columns of a row that is `distance` away. Columns within `settled` are final.
static void relax(Matching *matching, int row, double distance, double settled)
{
    for (int i = matching->starts.items[row]; i < matching->starts.items[row + 1]; i++) {
        const MatchEdge *edge = &matching->edges.items[i];
        MatchColumn *column = &matching->columns.items[edge->column];
        double through = distance - edge->gain - column->price;
        if (column->reached_by < 0)
            ARRAY_PUSH(&matching->reached, edge->column);
        else if (column->distance <= settled || column->distance <= through)
            continue;
        column->distance = through > settled ? through : settled;
        column->reached_by = i;
    }
}

// Moves the nearest of the reached columns from `place` on to that place.
static MatchColumn *settle(Matching *matching, int place)
{
    int *reached = matching->reached.items, nearest = place;
    MatchColumn *columns = matching->columns.items;
    for (int i = place + 1; i < matching->reached.count; i++)
        if (columns[reached[i]].distance < columns[reached[nearest]].distance)
            nearest = i;
    int column = reached[nearest];
    reached[nearest] = reached[place];
    reached[place] = column;
    return &columns[column];
}

void matching_end_row(Matching *matching)
{
    int row = matching->chosen.count;
    matching_offer(matching, matching->columns.count, 0);
    add_column(matching);
    ARRAY_PUSH(&matching->starts, matching->edges.count);
    ARRAY_PUSH(&matching->chosen, -1);

    // Dijkstra's search for the cheapest way to a free column. The row's own is one.
    matching->reached.count = 0;
    relax(matching, row, 0, -INFINITY);
    int settled = 0;
    MatchColumn *end = settle(matching, settled++);
    for (; end->edge >= 0; end = settle(matching, settled++)) {
        const MatchEdge *held = &matching->edges.items[end->edge];
        relax(matching, held->row, end->distance + held->gain + end->price, end->distance);
    }

    // Each row on the way takes the next column.
    for (int edge = end->reached_by; edge >= 0;) {
        const MatchEdge *taken = &matching->edges.items[edge];
        int before = matching->chosen.items[taken->row];
        matching->chosen.items[taken->row] = matching->columns.items[taken->column].edge = edge;
        edge = before < 0
                   ? -1
                   : matching->columns.items[matching->edges.items[before].column].reached_by;
    }
    for (int i = 0; i < matching->reached.count; i++) {
        MatchColumn *column = &matching->columns.items[matching->reached.items[i]];
        if (i < settled)
            column->price += column->distance - end->distance;
        column->reached_by = -1;
    }
}

int matching_column(const Matching *matching, int row)
{
    int column = matching->edges.items[matching->chosen.items[row]].column;
    return column < matching->width ? column : -1;
}

int matching_row(const Matching *matching, int column)
{
    int edge = matching->columns.items[column].edge;
    return edge < 0 ? -1 : matching->edges.items[edge].row;
}

double matching_gain(const Matching *matching, int row, int column)
{
    for (int i = matching->starts.items[row]; i < matching->starts.items[row + 1]; i++)
        if (matching->edges.items[i].column == column)
            return matching->edges.items[i].gain;
    return 0;
}

void matching_free(Matching *matching)
{
    ARRAY_FREE(&matching->edges);
    ARRAY_FREE(&matching->starts);
    ARRAY_FREE(&matching->chosen);
    ARRAY_FREE(&matching->columns);
    ARRAY_FREE(&matching->reached);
}
