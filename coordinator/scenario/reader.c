#include "coordinator/scenario/reader.h"

#include "coordinator/scenario/source.h"

#include <errno.h>
#include <jansson.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define LONGEST_NAME 200 // bytes, so that a message about it still fits

void reader_fail(Reader *reader, const Node *node, const char *format, ...)
{
    if (reader->failed)
        return;
    reader->failed = true;

    Error reason;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason.message, sizeof reason.message, format, arguments);
    va_end(arguments);
    error_format(reader->error, "%s", reason.message);
    node_locate(node, reader->error);
}

// Records that a node is not what was expected, and says what it is.
static void mismatch(Reader *reader, const Node *node, const char *expected)
{
    if (node->kind == NODE_SCALAR)
        reader_fail(reader, node, "expected %s, found '%s'", expected, node->text);
    else if (node->kind == NODE_LIST)
        reader_fail(reader, node, "expected %s, found a list of %d", expected,
                    node->children.count);
    else
        reader_fail(reader, node, "expected %s, found %s", expected,
                    node->kind == NODE_MAP ? "a map" : "nothing");
}

static bool is_absent(const Node *node)
{
    return !node || (node->kind == NODE_NULL && node->key);
}

// A scalar's text; empty for any other node.
static const char *text_of(const Node *node)
{
    return node->kind == NODE_SCALAR ? node->text : "";
}

static int index_of(const char *word, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (strcmp(word, words[i]) == 0)
            return i;
    return -1;
}

static const char *nearest(const char *word, const char *const *words)
{
    const char *best = words[0];
    int fewest = INT_MAX;
    for (; *words; words++) {
        // A word with a part added or left out, such as "max_speed", is as near as one slip.
        int edits = source_spelling_distance(word, *words);
        bool part = strlen(word) > 2 && strlen(*words) > 2 &&
                    (strcasestr(word, *words) || strcasestr(*words, word));
        if (part && edits > 2)
            edits = 2;
        if (edits < fewest) {
            fewest = edits;
            best = *words;
        }
    }
    return best;
}

// The words with commas between them. Release it with `free`.
static char *join(const char *const *words)
{
    char *rest = words[1] ? join(words + 1) : NULL;
    char *joined = rest ? text_format("%s, %s", words[0], rest) : text_copy(words[0]);
    free(rest);
    return joined;
}

// Records that a key or a name is none of the known ones.
static void unknown(Reader *reader, const Node *node, const char *what, const char *word,
                    const char *const *known)
{
    char *all = join(known);
    reader_fail(reader, node, "unknown %s '%.60s'; did you mean '%s'? (one of: %s)", what, word,
                nearest(word, known), all);
    free(all);
}

const Node *reader_culprit(const Node *node, const Node *other)
{
    return !node || (other && other->place.line == 0) ? other : node;
}

const Node *reader_need(Reader *reader, const Node *map, const char *key)
{
    const Node *node = node_get(map, key);
    if (map && is_absent(node))
        reader_fail(reader, node ? node : map, "'%s' is missing", key);
    return node;
}

void reader_exclude(Reader *reader, const Node *map, const char *key, const char *other)
{
    const Node *first = node_get(map, key), *second = node_get(map, other);
    if (!is_absent(first) && !is_absent(second))
        reader_fail(reader, reader_culprit(second, first), "give '%s' or '%s', not both", key,
                    other);
}

// The value of one of YAML's words for true and false, or -1.
static int truth_of(const char *text)
{
    static const char *const TRUTHS[] = {"false", "true", "no", "yes", "off", "on"};
    for (int i = 0; i < COUNT_OF(TRUTHS); i++)
        if (strcasecmp(text, TRUTHS[i]) == 0)
            return i % 2;
    return -1;
}

// The value of a decimal number or of YAML's infinity, or NAN.
static double number_of(const char *text)
{
    if (strcasecmp(text + (*text == '-' || *text == '+'), ".inf") == 0)
        return *text == '-' ? -INFINITY : INFINITY;
    double number = 0;
    return source_number(text, &number) ? number : NAN;
}

void reader_refuse(Reader *reader, const Node *map, const char *key)
{
    const Node *node = node_get(map, key);
    if (!is_absent(node) && (node->kind != NODE_LIST || node->children.count > 0))
        reader_fail(reader, node, "not supported yet");
}

const Node *reader_map(Reader *reader, const Node *node, const char *const *keys)
{
    if (reader->failed || is_absent(node))
        return NULL;
    if (node->kind != NODE_MAP) {
        char *all = join(keys), *expected = text_format("a map {%s}", all);
        mismatch(reader, node, expected);
        free(expected);
        free(all);
        return NULL;
    }
    for (int i = 0; i < node->children.count; i++) {
        const Node *child = node->children.items[i];
        if (index_of(child->key, keys) < 0) {
            unknown(reader, child, "key", child->key, keys);
            return NULL;
        }
    }
    return node;
}

int reader_list(Reader *reader, const Node *node)
{
    if (reader->failed || is_absent(node))
        return 0;
    if (node->kind == NODE_LIST)
        return node->children.count;
    mismatch(reader, node, "a list");
    return 0;
}

int reader_entries(Reader *reader, const Node *node)
{
    // A JSON object serves as a hash table from each id to its index.
    int count = reader_list(reader, node);
    json_t *seen = json_object();
    for (int i = 0; i < count; i++) {
        const Node *id = node_get(node_item(node, i), "id");
        if (!id || id->kind != NODE_SCALAR)
            continue;
        const json_t *earlier = json_object_get(seen, id->text);
        if (earlier) {
            int index = (int)json_integer_value(earlier);
            reader_fail(reader, reader_culprit(id, node_get(node_item(node, index), "id")),
                        "items %d and %d have the same id, '%s'", index, i, id->text);
        }
        json_object_set_new_nocheck(seen, id->text, json_integer(i));
    }
    json_decref(seen);
    return count;
}

const Node *reader_tuple(Reader *reader, const Node *node, int count, const char *form)
{
    if (is_absent(node))
        return NULL;
    if (node->kind == NODE_LIST && node->children.count == count)
        return node;
    mismatch(reader, node, form);
    return NULL;
}

double reader_number(Reader *reader, const Node *node, Range range, double fallback)
{
    if (!node)
        return fallback;
    double number = number_of(text_of(node));
    if (isinf(number) ? number == range.infinity : number >= range.low && number <= range.high)
        return number;

    const char *infinity = range.infinity > 0 ? ", or .inf" : ", or -.inf";
    char *expected = text_format("a number from %.10g to %.10g%s", range.low, range.high,
                                 isinf(range.infinity) ? infinity : "");
    mismatch(reader, node, expected);
    free(expected);
    return fallback;
}

long long reader_integer(Reader *reader, const Node *node, long long low, long long high,
                         long long fallback)
{
    if (!node)
        return fallback;

    // Programs that write scenarios may well put "720.0".
    const char *text = text_of(node);
    char *end = NULL;
    errno = 0;
    long long number = strtoll(text, &end, 10);
    bool whole = errno == 0 && end != text && (*end == '\0' || strcmp(end, ".0") == 0);
    if (whole && number >= low && number <= high)
        return number;

    char *expected = text_format("a whole number from %lld to %lld", low, high);
    mismatch(reader, node, expected);
    free(expected);
    return fallback;
}

Interval reader_interval(Reader *reader, const Node *node, Range start, Range end,
                         Interval fallback)
{
    const Node *pair = reader_tuple(reader, node, 2, "[start, end]");
    Interval interval = fallback;
    interval.low = reader_number(reader, node_item(pair, 0), start, fallback.low);
    interval.high = reader_number(reader, node_item(pair, 1), end, fallback.high);
    if (interval.high < interval.low)
        reader_fail(reader, reader_culprit(node_item(pair, 1), node_item(pair, 0)),
                    "the end, %g, is before the start, %g", interval.high, interval.low);
    return interval;
}

bool reader_flag(Reader *reader, const Node *node)
{
    int truth = node ? truth_of(text_of(node)) : 0;
    if (truth < 0)
        mismatch(reader, node, "true or false");
    return truth > 0;
}

const char *reader_text(Reader *reader, const Node *node, const char *fallback)
{
    if (!node)
        return fallback;
    const char *text = text_of(node);
    if (text[strspn(text, " ")] == '\0')
        mismatch(reader, node, "some text");
    else if (!source_is_printable(text))
        mismatch(reader, node, "UTF-8 text with no control characters");
    else
        return text;
    return fallback;
}

const char *reader_name(Reader *reader, const Node *node, const char *fallback)
{
    if (node && strlen(text_of(node)) > LONGEST_NAME)
        reader_fail(reader, node, "longer than the limit of %d bytes", LONGEST_NAME);
    return reader_text(reader, node, fallback);
}

int reader_choice(Reader *reader, const Node *node, const char *const *words)
{
    const char *word = reader_text(reader, node, words[0]);
    int index = index_of(word, words);
    if (index >= 0)
        return index;
    unknown(reader, node, "value", word, words);
    return 0;
}

int reader_reference(Reader *reader, const Node *node, const char *what, const char *const *ids)
{
    const char *id = reader->failed ? NULL : reader_name(reader, node, NULL);
    int index = id ? index_of(id, ids) : -1;
    if (id && index < 0 && ids[0])
        reader_fail(reader, node, "unknown %s '%.60s'; did you mean '%s'?", what, id,
                    nearest(id, ids));
    else if (id && index < 0)
        reader_fail(reader, node, "unknown %s '%.60s'; the scenario has none", what, id);
    return index;
}

const char *reader_method(Reader *reader, const Node *node, const char *(*built)(int row))
{
    const char *name = reader_text(reader, node, "auto");
    ARRAY(const char *) names = {0};
    for (int row = 0; built(row); row++)
        ARRAY_PUSH(&names, built(row));
    ARRAY_PUSH(&names, NULL);

    if (node && index_of(name, names.items) < 0)
        unknown(reader, node, node->key, name, names.items);
    ARRAY_FREE(&names);
    return name;
}
