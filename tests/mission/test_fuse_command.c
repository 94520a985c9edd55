// `skein fuse`, run as a user would.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#include <stdio.h>

#define HEADER "t,track,x,y,z,vx,vy,vz,cxx,cxy,cxz,cyy,cyz,czz\n"

// Writes rows `first` to `last`, in that order, of two masts' bearings to two cars. One has a
// label.
static void write_bearings(const char *path, int first, int last, const char *label)
{
    FILE *file = fopen(path, "we");
    ck_assert_ptr_nonnull(file);
    fputs("t,sensor,x,y,z,dx,dy,dz,sigma,label\n", file);
    for (int i = 0; i <= abs(last - first); i++) {
        int row = last < first ? first - i : first + i, mast = row % 2, car = row / 2 % 2,
            frame = row / 4;
        double time = frame / 10.0 + 0.03 * mast;
        fprintf(file, "%.2f,mast %d,%d,0,50,%f,%d,-50,0.1,%s\n", time, mast, 200 * mast,
                100 + 5 * time - 200 * mast, 100 + 80 * car, car ? "" : label);
    }
    fclose(file);
}

// The x of the row that starts so.
static double x_in(const char *output, const char *start)
{
    assert_says(output, start);
    return strtod(strstr(output, start) + strlen(start), NULL);
}

START_TEST(tracks_are_named_causal_and_blind_to_order)
{
    Trial trial = trial_open("");
    write_bearings("all.csv", 0, 199, "\"track-1,\"\"b\"");
    write_bearings("reversed.csv", 199, 0, "\"track-1,\"\"b\"");
    write_bearings("half.csv", 0, 99, "\"track-1,\"\"b\"");
    assert_skein(&trial, 0, "fuse", "all.csv");
    const char *all = trial.output;
    ck_assert_mem_eq(all, HEADER, strlen(HEADER));
    ck_assert_double_eq_tol(x_in(all, "\n4.000000,\"track-1,\"\"b\","), 120, 0.1);
    ck_assert_double_eq_tol(x_in(all, "\n4.000000,track--2,"), 120, 0.1);

    assert_skein(&trial, 0, "fuse", "reversed.csv");
    ck_assert(strcmp(trial.output, all) == 0);
    assert_skein(&trial, 0, "fuse", "half.csv");
    assert_says(trial.output, "\n2.500000,");
    ck_assert(strncmp(trial.output, all, strstr(trial.output, "\n2.500000,") - trial.output) == 0);

    // The step chooses rows, and changes none.
    assert_skein(&trial, 0, "fuse", "all.csv", "--step", "2");
    ck_assert_ptr_null(strstr(trial.output, "\n3.000000,"));
    ck_assert_double_eq(x_in(trial.output, "\n4.000000,track--2,"),
                        x_in(all, "\n4.000000,track--2,"));
    trial_close(&trial);
}
END_TEST

START_TEST(one_ray_needs_the_ground)
{
    Trial trial = trial_open("");
    write_bearings("one.csv", 0, 0, "car");
    ck_assert_ptr_nonnull(freopen("one.csv", "r", stdin));
    assert_skein(&trial, 0, "fuse", "-");
    ck_assert_str_eq(trial.output, HEADER);
    assert_says(trial.errors, "--ground");
    assert_skein(&trial, 0, "fuse", "one.csv", "--ground", "-25");
    ck_assert_double_eq_tol(x_in(trial.output, "\n0.000000,car,"), 150, 0.01);
    trial_close(&trial);
}
END_TEST

START_TEST(bad_input_prints_no_rows)
{
    Trial trial = trial_open("");
    write_bearings("bad.csv", 0, 20, "a,b");
    assert_skein(&trial, 2, "fuse", "bad.csv");
    ck_assert_str_eq(trial.output, "");
    assert_says(trial.errors, "bad.csv:2:");
    assert_skein(&trial, 2, "fuse");
    assert_says(trial.errors, "expected a file of bearings");
    assert_skein(&trial, 2, "fuse", "bad.csv", "--ground", "low");
    assert_says(trial.errors, "--ground: expected metres");
    assert_skein(&trial, 2, "fuse", "bad.csv", "--ground-sigma", "1");
    assert_says(trial.errors, "needs --ground");
    trial_close(&trial);
}
END_TEST

SUITE("fuse command", tracks_are_named_causal_and_blind_to_order, one_ray_needs_the_ground,
      bad_input_prints_no_rows)
