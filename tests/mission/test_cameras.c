// Whole flights with a calibrated lens, and among things that are known.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#define AIRCRAFT "speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40"
#define SIMULATION                                                                                 \
    "airspace: {floor: 60, ceiling: 120}\n"                                                        \
    "simulation:\n"                                                                                \
    "  noise: {position: 0.5, attitude: 0.2}\n"                                                    \
    "  detection: {probability: 0.9, clutter: 0.5}\n"                                              \
    "  hidden: [{cylinder: {center: [600, 4], radius: 20}, top: 200}]\n"

START_TEST(a_mast_is_avoided_through_the_edge_of_a_wide_lens)
{
    // Panned so far, the camera would put the mast five degrees out if it did not undistort.
    Trial trial = trial_open(
        SIMULATION "vehicles:\n"
                   "  - {id: a, start: {position: [0, 0, 80], heading: 90}, " AIRCRAFT ",\n"
                   "     end: {position: [1200, 0, 80], at: 65, then: exit},\n"
                   "     camera: {pan: 40, calibration: wide.yaml}}\n");
    draft_write(&trial.draft, "wide.yaml",
                "image_width: 1280\nimage_height: 720\ndistortion_model: plumb_bob\n"
                "camera_matrix: {rows: 3, cols: 3, data: [610, 0, 660, 0, 604, 349, 0, 0, 1]}\n"
                "distortion_coefficients: {data: [-0.31, 0.11, 0.0012, -0.0021, -0.012]}\n");
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out");
    assert_skein(&trial, 2, "plan", SCENARIO, "--out", "out", "--set", "vehicles.a.camera.fov=80");
    assert_says(trial.errors, "give 'fov' or 'calibration', not both");
    trial_close(&trial);
}
END_TEST

START_TEST(seeing_what_is_known_changes_nothing)
{
    Trial trial = trial_open(
        SIMULATION "vehicles:\n"
                   "  - {id: a, start: {position: [0, 0, 80], heading: 90}, " AIRCRAFT ",\n"
                   "     end: {position: [1200, 0, 80], then: exit}, camera: {}}\n"
                   "  - {id: b, start: {position: [1200, 90, 80], heading: 270}, " AIRCRAFT ",\n"
                   "     end: {position: [0, 90, 80], then: exit}, camera: {rate: 7}}\n"
                   "obstacles: [{polygon: [[700, -90], [760, -90], [760, -200]], top: 110}]\n"
                   "traffic: [{radius: 30, path: [[0, 900, 190, 90], [60, 0, 190, 90]]}]\n");
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "all");
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "hidden", "--set",
                 "simulation.detection.known=false");
    ck_assert(trial_files_match(&trial, "all/trajectories.csv", "hidden/trajectories.csv"));
    ck_assert(trial_files_match(&trial, "all/tracks.csv", "hidden/tracks.csv"));
    trial_close(&trial);
}
END_TEST

SUITE("cameras", a_mast_is_avoided_through_the_edge_of_a_wide_lens,
      seeing_what_is_known_changes_nothing)
