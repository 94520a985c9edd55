// Reading BEARINGS.csv, and through it any sheet.
#include "coordinator/fuse/logbook.h"
#include "core/base/angle.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

#define HEADER "t,sensor,x,y,z,dx,dy,dz,sigma,label\n"
#define ROW "1.5,a b,-2.5,0,3,0,2,0,0.25,boat\n"

static bool read_bytes(const char *bytes, size_t size, Logbook *logbook, Error *error)
{
    Draft draft = {0};
    bool good = logbook_read(draft_write_bytes(&draft, "b.csv", bytes, size), logbook, error);
    draft_remove(&draft);
    return good;
}

static void assert_reads_the_row(const char *bytes, size_t size)
{
    Logbook logbook;
    Error error = {""};
    ck_assert_msg(read_bytes(bytes, size, &logbook, &error), "%s", error.message);
    ck_assert_int_eq(logbook.bearings.count, 1);
    const Bearing *bearing = logbook.bearings.items;
    ck_assert_double_eq(bearing->time, 1.5);
    ck_assert_double_eq(bearing->sigma, radians(0.25));
    assert_near(bearing->origin, ((Vec3){-2.5, 0, 3}), 0);
    assert_near(bearing->direction, ((Vec3){0, 1, 0}), 0);
    ck_assert_str_eq(logbook.sensors.items[bearing->sensor], "a b");
    ck_assert_str_eq(logbook.labels.items[bearing->label - 1], "boat");
    logbook_free(&logbook);
}

START_TEST(files_are_read_as_people_save_them)
{
    const char *const texts[] = {
        (HEADER ROW),
        ("\xEF\xBB\xBF" HEADER "\r\n,,,\r\n# a remark\r" ROW HEADER " \n"),
        ("Flight of 3 May, camera x\n\n" HEADER ROW),
        ("sep=;\r\nt;sensor;x;y;z;dx;dy;dz;sigma;label\r\n1,5;a b;-2,5;0;3;0;2;0;0,25;boat\r\n"),
        ("Label\tSigma [deg]\tT (s)\tSensor\tX\tY\tZ\tnote\tDX\tDY\tDZ\tPosition Sigma\n"
         "boat\t2.5e-1\t1.5\ta b\t-2.5\t0\t3\tfine, really\t0\t2\t0\t"),
        (HEADER "\"1,5\", \"a\xC2\xA0\x62\" ,\"\xE2\x88\x92\x32,5\", 0 "
                ",3,0,+2,0,\"0,25\",boat\xC2\xA0,,\n"),
    };
    for (int i = 0; i < COUNT_OF(texts); i++)
        assert_reads_the_row(texts[i], strlen(texts[i]));

    char wide[2 * sizeof(HEADER ROW)] = "\xFF\xFE";
    for (size_t i = 0; texts[0][i]; i++)
        wide[2 + 2 * i] = texts[0][i];
    assert_reads_the_row(wide, sizeof wide);
}
END_TEST

START_TEST(faults_are_named_with_their_place)
{
    const char *const cases[][2] = {
        {"", "b.csv:1: no column is named t; expected a header with t,sensor,x,y,z,dx,dy,dz,sigma"},
        {"\nt,sensor,x,y,z,dx,dy,sigma\n", "b.csv:2: no column is named dz"},
        {"t,sensor,x,y,z,dx,dy,dz,sigma,X\n", "columns 3 and 10 are both named x"},
        {"t,sensor,x,y,z,dx,dy,dz,sigma,lable\n", "did you mean label?"},
        {"t,sensor,x,y,z,dx,dy,dz,sigma (rad)\n", "column 9 (sigma): expected the unit deg"},
        {HEADER ROW "nan,a,0,0,0,0,1,0,1\n", "b.csv:3: column 1 (t): expected a number"},
        {HEADER "0,,0,0,0,0,1,0,1\n", "column 2 (sensor): expected a printable name"},
        {HEADER "0,a,0,0,0,0,1,0,1,\x1B[2J\n", "not \"?[2J\""},
        {HEADER "0,a,1e9,0,0,0,1,0,1\n", "column 3 (x): expected a number from -1e+08 to 1e+08"},
        {HEADER "0,a,0,0,0,0,0,0,1\n", "column 6 (dx): expected a direction"},
        {HEADER "0,a,0,0,0,0,1,0,0\n", "column 9 (sigma): expected an error of more than 0"},
        {HEADER "0,a,0,0,0,0,1\n", "column 8 (dz): expected a number"},
        {HEADER "0,a,0,5,0,0,0,1,0,1,b\n", "b.csv:2: expected 10 cells as in the header, not 11"},
        {HEADER ROW "0,a,\"1,200\",0,0,0,1,0,1\n", "expected the decimal mark '.' as on line 2"},
        {HEADER ROW "0,\"a,0,0,0,0,1,0,1\n", "b.csv:3: expected a closing quote"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Logbook logbook;
        Error error;
        ck_assert(!read_bytes(cases[i][0], strlen(cases[i][0]), &logbook, &error));
        assert_says(error.message, cases[i][1]);
        logbook_free(&logbook);
    }
}
END_TEST

SUITE("logbook", files_are_read_as_people_save_them, faults_are_named_with_their_place)
