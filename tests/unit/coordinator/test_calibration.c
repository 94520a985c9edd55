// Calibration files, as ROS, OpenCV and people write them.
#include "coordinator/scenario/calibration.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

#define SIZE_KEYS "image_width: 1280\nimage_height: 720\n"
#define MATRIX "[610, 0, 652, 0, 604, 349, 0, 0, 1]"
#define START SIZE_KEYS "K: " MATRIX "\n"
#define OPENCV_MATRIX                                                                              \
    " !!opencv-matrix\n   rows: 3\n   cols: 3\n   dt: d\n"                                         \
    "   data: [ 610., 0., 6.5200000000000000e+02, 0., 604.,\n       349., 0., 0., 1. ]\n"

static bool read_text(const char *text, Camera *camera, Error *error)
{
    Draft draft = {0};
    bool read = calibration_read(draft_write(&draft, "lens.yaml", text), camera, error);
    draft_remove(&draft);
    return read;
}

START_TEST(every_spelling_gives_the_same_lens)
{
    static const char *const FILES[] = {
        SIZE_KEYS "camera_name: nose\ncamera_matrix: {rows: 3, cols: 3, data: " MATRIX "}\n"
                  "distortion_model: plumb_bob\n"
                  "distortion_coefficients: {rows: 1, cols: 5, data: [-0.2, 0.1, 0, 0.001, 0]}\n"
                  "projection_matrix: {rows: 3, cols: 4, data: [9,0,9,0,0,9,9,0,0,0,1,0]}\n",
        "height: 720\nwidth: 1280\ndistortion_model: \"rational_polynomial\"\n"
        "D: [-0.2, 0.1, 0, 0.001, 0, 0, 0, 0]\nK: " MATRIX "\nbinning_x: 0\nroi: {width: 0}\n---\n",
        "%YAML:1.0\n---\n" SIZE_KEYS "camera_matrix:" OPENCV_MATRIX
        "distortion_coefficients: !!opencv-matrix\n   rows: 5\n   cols: 1\n   dt: d\n"
        "   data: [ -2.0e-01, 1.0e-01, 0., 1.0e-03, 0. ]\nviews:\n   - { x:1, y:[ 1, 2 ] }\n",
        "%YAML:1.0\r\ncameraResolution: [ 1280, 720 ]\r\ncameraMatrix:" OPENCV_MATRIX
        "distCoeffs: [-0.2, 0.1, 0, 0.001, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]\r\n",
        SIZE_KEYS "mtx: [[610, 0, 652], [0, 604, 349], [0, 0, 1]]\n"
                  "dist: [[-0.2, 0.1, 0, 0.001, 0]]\n",
    };
    for (int i = 0; i < COUNT_OF(FILES); i++) {
        Camera camera = {0};
        Error error = {0};
        ck_assert_msg(read_text(FILES[i], &camera, &error), "%s", error.message);
        const Lens *lens = &camera.lens;
        ck_assert(camera.width == 1280 && camera.height == 720 && lens->model == LENS_RATIONAL);
        ck_assert(lens->focal.x == 610 && lens->focal.y == 604);
        ck_assert(lens->center.x == 652.5 && lens->center.y == 349.5);
        ck_assert(lens->coefficients[0] == -0.2 && lens->coefficients[3] == 0.001);
        ck_assert_double_gt(camera.fov, 2 * atan(640 / 610.0));
    }
}
END_TEST

START_TEST(a_fisheye_is_named_either_way_and_the_scenario_may_give_the_size)
{
    static const char *const FILES[] = {"K: " MATRIX
                                        "\nD: [0.1, 0, 0, 0]\ndistortion_model: equidistant\n",
                                        "K: " MATRIX "\nD: [0.1, 0, 0, 0]\nfisheye_model: 1\n"};
    for (int i = 0; i < COUNT_OF(FILES); i++) {
        Camera camera = {.width = 1280, .height = 720};
        ck_assert(read_text(FILES[i], &camera, NULL));
        ck_assert_int_eq(camera.lens.model, LENS_EQUIDISTANT);
    }
}
END_TEST

START_TEST(a_faulty_file_is_refused_with_the_reason)
{
    static const char *const FAULTS[][2] = {
        {"", "'camera_matrix' is missing"},
        {"<opencv_storage/>", "calibration in YAML"},
        {START, "'distortion_coefficients' is missing"},
        {START "D:\n", "expected a list"},
        {"K: " MATRIX "\nD: []\n", "'image_width' or 'image_height' is missing"},
        {"K: " MATRIX "\nD: []\nwidth: 640\nheight: 480\n", "the camera's 'resolution' has 1280"},
        {"K: " MATRIX "\nD: []\nheight: 300\n", "principal point is outside"},
        {SIZE_KEYS "K: [610, 0, 0, 0, 604, 0, 652, 349, 1]\nD: []\n", "lens.yaml:3: K: expected"},
        {SIZE_KEYS "K: [0, 0, 0, 0, 0, 0, 0, 0, 1]\nD: []\n", "positive focal lengths"},
        {START "camera_matrix: " MATRIX "\nD: []\n", "not both"},
        {START "D: [0.1, 0, 0, 0]\n", "may be a fisheye's or not"},
        {START "D: [0.1, 0]\n", "at least 4"},
        {START "D: [0, 0, 0, 0, 0, 1]\n", "4, 5 or 8"},
        {START "D: [0, 0, 0, 0, 1]\nfisheye_model: 1\n", "4 coefficients of a fisheye"},
        {START "D: [0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]\n", "thin prism"},
        {START "D: {rows: 1, cols: 5, data: [0, 0, 0, 0]}\n", "call for 5 numbers"},
        {START "D: [.nan, 0, 0, 0, 0]\n", "expected a number"},
        {START "D: []\ndistortion_model: omni\n", "'omni'"},
        {START "D: []\nbinning_x: 2\n", "binned"},
        {START "D: [-9, 0, 0, 0, 0]\n", "folds the image over"},
    };
    for (int i = 0; i < COUNT_OF(FAULTS); i++) {
        Camera camera = {.width = 1280};
        Error error = {0};
        ck_assert_msg(!read_text(FAULTS[i][0], &camera, &error), "%s", FAULTS[i][0]);
        assert_says(error.message, FAULTS[i][1]);
    }
}
END_TEST

SUITE("calibration", every_spelling_gives_the_same_lens,
      a_fisheye_is_named_either_way_and_the_scenario_may_give_the_size,
      a_faulty_file_is_refused_with_the_reason)
