#include "coordinator/scenario/parser.h"

#include <string.h>
#include <yaml.h>

// Limits far above real use, which keep a mistaken or hostile file from taking the machine.
#define MOST_NODES 2000000 // with aliases expanded
#define MOST_LEVELS 32
#define MOST_KEYS 100 // in one map
#define MOST_ANCHORS 10000
#define LONGEST_SCALAR 4096 // bytes

#define MERGE_KEY "<<"
#define NO_BREAK_SPACE "\xC2\xA0"

typedef struct Anchor {
    const char *name;
    const Node *node;
} Anchor;

typedef struct Parser {
    yaml_parser_t yaml;
    yaml_event_t event; // the latest
    const char *text;   // all of the input
    Place place;        // of the latest event
    ARRAY(Anchor) anchors;
    Document *document;
    Error *error;
} Parser;

static Node *parse_node(Parser *parser, int level);

// Puts the current place before the error's message, and is false.
static bool locate(const Parser *parser)
{
    node_locate(&(Node){.place = parser->place}, parser->error);
    return false;
}

#define REJECT(parser, ...) (error_format((parser)->error, __VA_ARGS__), locate(parser))

// Moves to a line as libyaml counts them, from 0. A flag has no lines.
static void move_to(Parser *parser, size_t line)
{
    if (parser->place.line > 0)
        parser->place.line = (int)line + 1;
}

// Whether a line, counted from 0, holds a character that the user cannot see.
static bool line_holds(const char *text, size_t line, const char *character)
{
    for (; line > 0 && *text; text++)
        line -= *text == '\n';
    return memmem(text, strcspn(text, "\n"), character, strlen(character)) != NULL;
}

static bool reject_syntax(Parser *parser)
{
    // A forbidden character comes with an offset in place of a line.
    const yaml_parser_t *yaml = &parser->yaml;
    size_t line = yaml->problem_mark.line;
    for (size_t i = 0; yaml->error == YAML_READER_ERROR && i < yaml->problem_offset; i++)
        line += parser->text[i] == '\n';
    move_to(parser, line);

    const char *problem = yaml->problem ? yaml->problem : "out of memory";
    if (line_holds(parser->text, line, "\t") && strstr(problem, "cannot start any token"))
        return REJECT(parser, "not valid YAML: %s; indent with spaces, not tabs", problem);

    // A no-break space after a colon hides the key, which may show only on the next line.
    for (size_t suspect = line > 0 ? line - 1 : 0; suspect <= line; suspect++)
        if (line_holds(parser->text, suspect, NO_BREAK_SPACE))
            return REJECT(parser, "not valid YAML: %s; line %zu has a no-break space", problem,
                          suspect + 1);
    if (yaml->context && yaml->context_mark.line != line)
        return REJECT(parser, "not valid YAML: %s, %s from line %zu", problem, yaml->context,
                      yaml->context_mark.line + 1);
    return REJECT(parser, "not valid YAML: %s", problem);
}

static bool advance(Parser *parser)
{
    yaml_event_delete(&parser->event);
    if (!yaml_parser_parse(&parser->yaml, &parser->event))
        return reject_syntax(parser);
    move_to(parser, parser->event.start_mark.line);
    return true;
}

static const char *keep(Parser *parser, const yaml_char_t *text)
{
    return text ? document_keep(parser->document, text_copy((const char *)text)) : NULL;
}

static bool has_room(Parser *parser, int level)
{
    if (level > MOST_LEVELS)
        return REJECT(parser, "nested deeper than the limit of %d levels", MOST_LEVELS);
    if (parser->document->nodes.count >= MOST_NODES)
        return REJECT(parser, "more than the limit of %d values, with aliases expanded",
                      MOST_NODES);
    return true;
}

static Node *copy_node(Parser *parser, const Node *original, int level)
{
    if (!has_room(parser, level))
        return NULL;
    Node *copy = document_node(parser->document, original->kind, original->place);
    copy->text = original->text;
    for (int i = 0; i < original->children.count; i++) {
        Node *child = copy_node(parser, original->children.items[i], level + 1);
        if (!child)
            return NULL;
        node_add(copy, original->children.items[i]->key, child);
    }
    return copy;
}

static Node *parse_alias(Parser *parser, int level)
{
    const char *name = (const char *)parser->event.data.alias.anchor;
    for (int i = parser->anchors.count - 1; i >= 0; i--)
        if (strcmp(parser->anchors.items[i].name, name) == 0)
            return copy_node(parser, parser->anchors.items[i].node, level);
    REJECT(parser, "the alias *%s has no complete anchor before it", name);
    return NULL;
}

static bool parse_scalar(Parser *parser, Node *node)
{
    static const char *const NULLS[] = {"", "~", "null", "Null", "NULL"};
    const char *text = keep(parser, parser->event.data.scalar.value);
    if (!text || strlen(text) != parser->event.data.scalar.length)
        return REJECT(parser, "text may not hold a zero character");
    if (strlen(text) > LONGEST_SCALAR)
        return REJECT(parser, "a value is longer than the limit of %d bytes", LONGEST_SCALAR);

    node->text = text;
    node->kind = NODE_SCALAR;
    for (int i = 0; i < COUNT_OF(NULLS); i++)
        if (parser->event.data.scalar.plain_implicit && strcmp(text, NULLS[i]) == 0)
            node->kind = NODE_NULL;
    return true;
}

static bool parse_list(Parser *parser, Node *list, int level)
{
    list->kind = NODE_LIST;
    while (advance(parser)) {
        if (parser->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        Node *item = parse_node(parser, level + 1);
        if (!item)
            return false;
        node_add(list, NULL, item);
    }
    return false;
}

static bool add_value(Parser *parser, Node *map, const char *key, Node *value)
{
    if (map->children.count >= MOST_KEYS)
        return REJECT(parser, "more than the limit of %d keys in one map", MOST_KEYS);
    node_add(map, key, value);
    return true;
}

// Gives `map` the keys that it lacks from a map, or from each of a list of maps in turn.
static bool merge(Parser *parser, Node *map, const Node *source)
{
    if (source->kind != NODE_MAP && source->kind != NODE_LIST)
        return REJECT(parser, "expected a map, or a list of maps, after " MERGE_KEY);
    for (int i = 0; i < source->children.count; i++) {
        Node *child = source->children.items[i];
        bool merged = source->kind == NODE_LIST
                          ? merge(parser, map, child)
                          : node_get(map, child->key) || add_value(parser, map, child->key, child);
        if (!merged)
            return false;
    }
    return true;
}

// Reads a key and its value. What the merge key holds goes to `merges`, not into the map.
static bool parse_pair(Parser *parser, Node *map, Node *merges, int level)
{
    if (parser->event.type != YAML_SCALAR_EVENT)
        return REJECT(parser, "expected a word as a key");
    const Node *key = parse_node(parser, level + 1);
    if (!key)
        return false;
    Node *owner = strcmp(key->text, MERGE_KEY) == 0 ? merges : map;
    if (node_get(owner, key->text))
        return REJECT(parser, "the key '%s' is given twice", key->text);

    Node *value = advance(parser) ? parse_node(parser, level + 1) : NULL;
    if (!value)
        return false;
    value->place = key->place;
    return add_value(parser, owner, key->text, value);
}

static bool parse_map(Parser *parser, Node *map, int level)
{
    map->kind = NODE_MAP;
    Node *merges = document_node(parser->document, NODE_MAP, parser->place);
    while (advance(parser)) {
        // Merge last, as a map's own keys win wherever they stand.
        if (parser->event.type == YAML_MAPPING_END_EVENT) {
            const Node *source = node_get(merges, MERGE_KEY);
            return !source || merge(parser, map, source);
        }
        if (!parse_pair(parser, map, merges, level))
            return false;
    }
    return false;
}

// Reads the anchor and the tag with which a scalar, a list or a map may start.
static bool parse_properties(Parser *parser, const char **anchor)
{
    const yaml_event_t *event = &parser->event;
    const yaml_char_t *tag = NULL;
    if (event->type == YAML_SCALAR_EVENT) {
        *anchor = keep(parser, event->data.scalar.anchor);
        tag = event->data.scalar.tag;
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        *anchor = keep(parser, event->data.sequence_start.anchor);
        tag = event->data.sequence_start.tag;
    } else {
        *anchor = keep(parser, event->data.mapping_start.anchor);
        tag = event->data.mapping_start.tag;
    }

    // The key decides a value's type, so the plain types' tags add nothing. Others would.
    static const char *const PLAIN[] = {YAML_STR_TAG,  YAML_INT_TAG, YAML_FLOAT_TAG,
                                        YAML_BOOL_TAG, YAML_SEQ_TAG, YAML_MAP_TAG};
    bool plain = !tag;
    for (int i = 0; !plain && i < COUNT_OF(PLAIN); i++)
        plain = strcmp((const char *)tag, PLAIN[i]) == 0;
    if (!plain)
        return REJECT(parser, "unknown tag '%s'", (const char *)tag);
    if (*anchor && parser->anchors.count >= MOST_ANCHORS)
        return REJECT(parser, "more than the limit of %d anchors", MOST_ANCHORS);
    return true;
}

static bool parse_content(Parser *parser, Node *node, int level)
{
    if (parser->event.type == YAML_SCALAR_EVENT)
        return parse_scalar(parser, node);
    if (parser->event.type == YAML_SEQUENCE_START_EVENT)
        return parse_list(parser, node, level);
    return parse_map(parser, node, level);
}

// Reads the node that starts with the latest event, up to its last event.
static Node *parse_node(Parser *parser, int level)
{
    if (parser->event.type == YAML_ALIAS_EVENT)
        return parse_alias(parser, level);

    const char *anchor = NULL;
    if (!has_room(parser, level) || !parse_properties(parser, &anchor))
        return NULL;
    Node *node = document_node(parser->document, NODE_NULL, parser->place);
    if (!parse_content(parser, node, level))
        return NULL;

    // An anchor counts only once its node is complete, so no node can hold itself.
    if (anchor)
        ARRAY_PUSH(&parser->anchors, (Anchor){anchor, node});
    return node;
}

// Reads the stream's one document. Empty ones, as a final "---" makes, do not count.
static Node *parse_stream(Parser *parser)
{
    Node *root = document_node(parser->document, NODE_NULL, parser->place);
    while (advance(parser)) {
        if (parser->event.type == YAML_STREAM_END_EVENT)
            return root;
        if (parser->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        Node *next = advance(parser) ? parse_node(parser, 1) : NULL;
        if (!next)
            return NULL;
        if (root->kind == NODE_NULL) {
            root = next;
        } else if (next->kind != NODE_NULL) {
            parser->place = next->place;
            REJECT(parser, "expected one document, found a second");
            return NULL;
        }
    }
    return NULL;
}

Node *parser_read(Document *document, const char *text, Place place, Error *error)
{
    Parser parser = {.text = text, .place = place, .document = document, .error = error};
    if (!yaml_parser_initialize(&parser.yaml))
        abort(); // out of memory
    yaml_parser_set_input_string(&parser.yaml, (const unsigned char *)text, strlen(text));
    Node *root = parse_stream(&parser);
    yaml_event_delete(&parser.event);
    yaml_parser_delete(&parser.yaml);
    ARRAY_FREE(&parser.anchors);
    return root;
}
