#include "coordinator/scenario/calibration.h"

#include "coordinator/scenario/parser.h"
#include "coordinator/scenario/reader.h"
#include "coordinator/scenario/source.h"
#include "core/base/angle.h"

#include <ctype.h>
#include <string.h>

#define LARGEST_FILE 16        // MiB: OpenCV's samples also store every corner that they found
#define MOST_NUMBERS 14        // in a matrix: OpenCV's longest list of coefficients
#define MATRIX_NUMBERS 9       // in the camera matrix
#define FISHEYE_NUMBERS 4      // of coefficients
#define PLUMB_BOB_NUMBERS 5    // of coefficients
#define PIXEL_MIDDLE 0.5       // both formats count from the middle of the first pixel
#define NARROWEST radians(0.1) // field of view, as for a camera that is not calibrated
#define ENTRY BETWEEN(-1e9, 1e9)

// The spellings of each key, in lower case and without underscores.
#define MATRIX_KEYS                                                                                \
    WORDS("cameramatrix", "k", "intrinsicmatrix", "intrinsics", "intrinsic", "mtx", "m")
#define DISTORTION_KEYS                                                                            \
    WORDS("distortioncoefficients", "distortioncoeffs", "distcoeffs", "distcoeff", "distortion",   \
          "dist", "d")

/// The numbers of a matrix, row by row.
typedef struct Numbers {
    int count;
    double items[MOST_NUMBERS];
} Numbers;

// Overwrites with spaces each `start`, and what follows it up to any character of `until`.
static void blank(char *text, const char *start, const char *until)
{
    for (char *found = strstr(text, start); found; found = strstr(found, start))
        memset(found, ' ', strcspn(found, until));
}

// Returns OpenCV's dialect as YAML, and leaves other text meaning what it did. Release it with
// `free`.
static char *plain_yaml(const char *text)
{
    // Within braces it puts no space between a key and its list.
    char *plain = memory_allocate(2 * strlen(text) + 1, 1), *end = plain;
    for (; *text; text++) {
        *end++ = *text;
        if (text[0] == ':' && (text[1] == '[' || text[1] == '{'))
            *end++ = ' ';
    }

    // Its first line is no valid directive, and its tags say nothing that the keys do not.
    blank(plain, "%YAML", "\r\n");
    blank(plain, "!!opencv-", " \t\r\n{");
    return plain;
}

static bool is_spelling(const char *key, const char *spelling)
{
    for (; *key; key++)
        if (*key != '_' && tolower((unsigned char)*key) != *spelling++)
            return false;
    return *spelling == '\0';
}

// The value under a key that has any of the spellings, or NULL.
static const Node *find(Reader *reader, const Node *map, const char *const *spellings)
{
    const Node *found = NULL;
    for (int i = 0; i < map->children.count; i++) {
        const Node *node = map->children.items[i];
        for (const char *const *spelling = spellings; *spelling; spelling++) {
            if (!is_spelling(node->key, *spelling))
                continue;
            if (found)
                reader_fail(reader, node, "give '%s' or '%s', not both", found->key, node->key);
            found = node;
        }
    }
    return found;
}

// Appends the numbers of a list, or of a list of rows.
static void gather(Reader *reader, const Node *list, Numbers *numbers)
{
    int count = reader_list(reader, list);
    for (int i = 0; i < count; i++) {
        const Node *item = node_item(list, i);
        if (item->kind == NODE_LIST)
            gather(reader, item, numbers);
        else if (numbers->count < MOST_NUMBERS)
            numbers->items[numbers->count++] = reader_number(reader, item, ENTRY, 0);
        else
            reader_fail(reader, list, "expected at most %d numbers", MOST_NUMBERS);
    }
}

// Reads a plain list, or a map of `rows`, `cols` and `data`.
static Numbers read_numbers(Reader *reader, const Node *node)
{
    Numbers numbers = {0};
    if (node->kind == NODE_NULL)
        reader_fail(reader, node, "expected a list of numbers, found nothing");
    gather(reader, node->kind == NODE_MAP ? reader_need(reader, node, "data") : node, &numbers);
    const Node *rows = node_get(node, "rows"), *columns = node_get(node, "cols");
    long long stated = reader_integer(reader, rows, 0, MOST_NUMBERS, 0);
    stated *= reader_integer(reader, columns, 0, MOST_NUMBERS, 0);
    if (rows && columns && stated != numbers.count)
        reader_fail(reader, node, "'rows' and 'cols' call for %lld numbers, but 'data' has %d",
                    stated, numbers.count);
    return numbers;
}

static void read_matrix(Reader *reader, const Node *node, Lens *lens)
{
    Numbers numbers = read_numbers(reader, node);
    const double *k = numbers.items;
    if (numbers.count != MATRIX_NUMBERS || k[3] != 0 || k[6] != 0 || k[7] != 0 || k[8] != 1)
        reader_fail(reader, node, "expected the 9 numbers [fx, skew, cx, 0, fy, cy, 0, 0, 1]");
    if (k[0] <= 0 || k[4] <= 0)
        reader_fail(reader, node, "expected positive focal lengths, found %g and %g", k[0], k[4]);
    lens->focal = (Vec2){k[0], k[4]};
    lens->center = (Vec2){k[2] + PIXEL_MIDDLE, k[5] + PIXEL_MIDDLE};
    lens->skew = k[1];
}

// The model that the file names, or LENS_IDEAL if it names none.
static LensModel read_model(Reader *reader, const Node *root)
{
    static const LensModel MODELS[] = {LENS_RATIONAL, LENS_RATIONAL, LENS_RATIONAL,
                                       LENS_EQUIDISTANT, LENS_EQUIDISTANT};
    const Node *name = find(reader, root, WORDS("distortionmodel", "model"));
    const Node *fisheye = find(reader, root, WORDS("fisheyemodel"));
    if (name)
        return MODELS[reader_choice(
            reader, name,
            WORDS("plumb_bob", "rational_polynomial", "radtan", "equidistant", "fisheye"))];
    if (fisheye)
        return reader_integer(reader, fisheye, 0, 1, 0) ? LENS_EQUIDISTANT : LENS_RATIONAL;
    return LENS_IDEAL;
}

static void read_distortion(Reader *reader, const Node *root, const Node *node, Lens *lens)
{
    Numbers numbers = read_numbers(reader, node);
    LensModel named = read_model(reader, root);
    lens->model = named == LENS_IDEAL ? LENS_RATIONAL : named;
    memcpy(lens->coefficients, numbers.items, sizeof lens->coefficients);

    // Programs pad the list with zeros, so only the others must be the model's own.
    int used = numbers.count;
    while (used > 0 && numbers.items[used - 1] == 0)
        used--;
    int count = numbers.count;
    if (count > 0 && count < FISHEYE_NUMBERS)
        reader_fail(reader, node, "expected at least 4 coefficients, found %d", count);
    else if (named == LENS_IDEAL && count == FISHEYE_NUMBERS && used > 0)
        reader_fail(reader, node,
                    "4 coefficients may be a fisheye's or not; add the line "
                    "'distortion_model: equidistant' or 'distortion_model: plumb_bob'");
    else if (named == LENS_EQUIDISTANT && used > FISHEYE_NUMBERS)
        reader_fail(reader, node, "expected the 4 coefficients of a fisheye, found %d", count);
    else if (used > PLUMB_BOB_NUMBERS && count < LENS_COEFFICIENTS)
        reader_fail(reader, node, "expected 4, 5 or 8 coefficients, found %d", count);
    else if (used > LENS_COEFFICIENTS)
        reader_fail(reader, node, "the thin prism and tilted sensor terms are not supported");
}

// Reads one side of the image, which must agree with what the scenario has `given`, if not 0.
static int read_side(Reader *reader, const Node *root, const Node *node, int given)
{
    int side = (int)reader_integer(reader, node, 1, CALIBRATION_MOST_PIXELS, given);
    if (side == 0)
        reader_fail(reader, root,
                    "'image_width' or 'image_height' is missing; add it, or give the camera the "
                    "'resolution' that was calibrated");
    else if (given > 0 && side != given)
        reader_fail(reader, node, "it is %d, but the camera's 'resolution' has %d", side, given);
    return side;
}

static void read_size(Reader *reader, const Node *root, Camera *camera)
{
    const Node *pair = find(reader, root, WORDS("imagesize", "cameraresolution", "resolution"));
    const Node *width = find(reader, root, WORDS("imagewidth", "width"));
    const Node *height = find(reader, root, WORDS("imageheight", "height"));
    if (pair && !width && !height) {
        pair = reader_tuple(reader, pair, 2, "[width, height]");
        width = node_item(pair, 0);
        height = node_item(pair, 1);
    }
    camera->width = read_side(reader, root, width, camera->width);
    camera->height = read_side(reader, root, height, camera->height);

    // A ROS message may say that its images are not those that were calibrated.
    const Node *region = node_get(root, "roi");
    const Node *changes[] = {node_get(root, "binning_x"), node_get(root, "binning_y"),
                             node_get(region, "width"), node_get(region, "height")};
    const int unchanged[] = {1, 1, camera->width, camera->height};
    for (int i = 0; i < COUNT_OF(changes); i++) {
        long long value = reader_integer(reader, changes[i], 0, CALIBRATION_MOST_PIXELS, 0);
        if (value != 0 && value != unchanged[i])
            reader_fail(reader, changes[i], "binned and cropped images are not supported");
    }
}

static void read_root(Reader *reader, const Node *root, Camera *camera)
{
    const Node *matrix = root->kind == NODE_MAP ? find(reader, root, MATRIX_KEYS) : NULL;
    const Node *distortion = matrix ? find(reader, root, DISTORTION_KEYS) : NULL;
    if (!distortion) {
        reader_fail(reader, root, "'%s' is missing; expected a ROS or OpenCV calibration in YAML",
                    matrix ? "distortion_coefficients" : "camera_matrix");
        return;
    }
    read_matrix(reader, matrix, &camera->lens);
    read_distortion(reader, root, distortion, &camera->lens);
    read_size(reader, root, camera);
    if (reader->failed)
        return;

    Error error;
    if (!lens_measure(&camera->lens, &error) ||
        !lens_field(&camera->lens, camera->width, camera->height, &camera->fov, &error))
        reader_fail(reader, root, "%s", error.message);
    else if (camera->fov < NARROWEST)
        reader_fail(reader, matrix, "the field of view is under %g degrees", degrees(NARROWEST));
}

bool calibration_read(const char *path, Camera *camera, Error *error)
{
    char *source = source_read(path, LARGEST_FILE, error);
    if (!source)
        return false;
    char *text = plain_yaml(source);
    free(source);

    Document document = {0};
    Reader reader = {.path = path, .error = error};
    const Node *root = parser_read(&document, text, (Place){path, 1}, error);
    if (root)
        read_root(&reader, root, camera);
    document_free(&document);
    free(text);
    return root && !reader.failed;
}
