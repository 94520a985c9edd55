// The assignment solver, against trying every assignment.
#include "core/base/random.h"
#include "perception/fusion/association/matching.h"
#include "tests/support/suite.h"

#define SIDE 7

// The best total over all subsets of columns, a row at a time. A gain of 0 is no edge.
static double best_total(double gains[SIDE][SIDE], int rows)
{
    double best[1U << SIDE] = {0};
    for (int row = 0; row < rows; row++)
        for (unsigned set = (1U << SIDE) - 1; set > 0; set--)
            for (unsigned column = 0; column < SIDE; column++)
                if (set & (1U << column))
                    best[set] =
                        greatest(best[set], best[set ^ (1U << column)] + gains[row][column]);
    return best[(1U << SIDE) - 1];
}

START_TEST(the_total_is_the_greatest)
{
    Random *random = random_create(1, "matching", 0);
    Matching matching = {0};
    for (int trial = 0; trial < 1000; trial++) {
        double gains[SIDE][SIDE] = {0}, density = random_uniform(random, 0.1, 1), total = 0;
        int rows = 1 + random_below(random, SIDE), columns = random_below(random, SIDE + 1);
        matching_start(&matching, columns);
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                if (!random_chance(random, density))
                    continue;

                // Whole numbers make ties.
                gains[row][column] =
                    trial % 2 ? random_uniform(random, 0.1, 9) : 1 + random_below(random, 3);
                matching_offer(&matching, column, gains[row][column]);
            }
            matching_end_row(&matching);
        }
        for (int row = 0; row < rows; row++) {
            int column = matching_column(&matching, row);
            ck_assert(column < 0 || matching_row(&matching, column) == row);
            total += column < 0 ? 0 : gains[row][column];
        }
        ck_assert_double_eq_tol(total, best_total(gains, rows), 1e-9);
    }
    matching_free(&matching);
    random_destroy(random);
}
END_TEST

SUITE("matching", the_total_is_the_greatest)
