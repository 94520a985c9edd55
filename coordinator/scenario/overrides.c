#include "coordinator/scenario/overrides.h"

#include "coordinator/scenario/parser.h"

#include <limits.h>
#include <string.h>

// No key of a scenario lies deeper, and the bound keeps the tree shallow.
#define MOST_STEPS 16

// One flag at work on a document.
typedef struct Edit {
    Document *document;
    Place flag;
    Error *error;
} Edit;

// Puts the flag before the error's message, and is no node.
static Node *blame(const Edit *edit)
{
    node_locate(&(Node){.place = edit->flag}, edit->error);
    return NULL;
}

#define REJECT(edit, ...) (error_format((edit)->error, __VA_ARGS__), blame(edit))

static Edit edit_begin(Document *document, const char *flag, const char *argument, Error *error)
{
    const char *typed = document_keep(document, text_format("%s %s", flag, argument));
    return (Edit){document, {typed, 0}, error};
}

static Node *item_by_index(const Node *list, const char *step)
{
    bool digits = *step && step[strspn(step, "0123456789")] == '\0';
    long index = digits ? strtol(step, NULL, 10) : -1;
    return index <= INT_MAX ? node_item(list, (int)index) : NULL;
}

static Node *item_by_id(const Node *list, const char *step)
{
    for (int i = 0; i < list->children.count; i++) {
        const Node *id = node_get(list->children.items[i], "id");
        if (id && id->kind == NODE_SCALAR && strcmp(id->text, step) == 0)
            return list->children.items[i];
    }
    return NULL;
}

// A step names an item by its index or its id. "#2" is always an index, and "@2" always an id.
static Node *step_into_list(const Edit *edit, const Node *list, const char *step)
{
    Node *indexed = item_by_index(list, step + (*step == '#'));
    Node *named = item_by_id(list, step + (*step == '@'));
    if (indexed && named && indexed != named)
        return REJECT(edit,
                      "'%s' is one item's index and another's id; write #%s for the index "
                      "or @%s for the id",
                      step, step, step);
    if (!indexed && !named)
        return REJECT(edit, "no item has the id or index '%s' in a list of %d, counted from 0",
                      step, list->children.count);
    return indexed ? indexed : named;
}

// The child that one step of a path names. Missing maps and keys are made.
static Node *step_into(const Edit *edit, Node *node, const char *step)
{
    if (*step == '\0')
        return REJECT(edit, "expected a dotted path, such as airspace.floor, before the '='");
    if (node->kind == NODE_LIST)
        return step_into_list(edit, node, step);
    if (node->kind == NODE_SCALAR)
        return REJECT(edit, "'%s' is a single value, with no '%s' in it", node->text, step);

    node->kind = NODE_MAP;
    Node *child = node_get(node, step);
    if (!child) {
        child = document_node(edit->document, NODE_NULL, edit->flag);
        node_add(node, step, child);
    }
    return child;
}

// The node at the first `length` bytes of a dotted path.
static Node *follow(const Edit *edit, Node *node, const char *path, size_t length)
{
    char *rest = document_keep(edit->document, text_format("%.*s", (int)length, path));
    for (int steps = 0; node && rest; steps++) {
        if (steps == MOST_STEPS)
            return REJECT(edit, "the path has more than %d steps", MOST_STEPS);
        node = step_into(edit, node, strsep(&rest, "."));
    }
    return node;
}

// Gives a node the content of another, where it stands in the tree.
static void replace(Node *node, const Node *value)
{
    node->kind = value->kind;
    node->text = value->text;
    node->place = value->place;
    node->children.count = 0;
    for (int i = 0; i < value->children.count; i++)
        node_add(node, value->children.items[i]->key, value->children.items[i]);
}

static bool apply_setting(Document *document, Node *root, const char *setting, Error *error)
{
    Edit edit = edit_begin(document, "--set", setting, error);
    const char *equals = strchr(setting, '=');
    if (!equals || equals[1] == '\0') {
        REJECT(&edit, "expected KEY=VALUE");
        return false;
    }
    const Node *value = parser_read(document, equals + 1, edit.flag, error);
    Node *node = value ? follow(&edit, root, setting, (size_t)(equals - setting)) : NULL;
    if (node)
        replace(node, value);
    return node != NULL;
}

// Applies a flag that stands for one key, if it was given. Its argument is plain text.
static bool apply_flag(Document *document, Node *map, const char *path, const char *flag,
                       const char *argument, Error *error)
{
    if (!argument)
        return true;
    Edit edit = edit_begin(document, flag, argument, error);
    Node *node = follow(&edit, map, path, strlen(path));
    if (node)
        replace(node, &(Node){.kind = NODE_SCALAR, .text = argument, .place = edit.flag});
    return node != NULL;
}

bool overrides_apply(const Overrides *overrides, Document *document, Node *root, Error *error)
{
    for (int i = 0; i < overrides->settings.count; i++)
        if (!apply_setting(document, root, overrides->settings.items[i], error))
            return false;

    // What is not a map is left for the vehicles' reader to refuse.
    const Node *vehicles = node_get(root, "vehicles");
    for (int i = 0; node_item(vehicles, i); i++) {
        Node *vehicle = node_item(vehicles, i);
        if (vehicle->kind == NODE_MAP &&
            !apply_flag(document, vehicle, "planner", "--planner", overrides->planner, error))
            return false;
    }
    return apply_flag(document, root, "seed", "--seed", overrides->seed, error) &&
           apply_flag(document, root, "mission.assigner", "--assigner", overrides->assigner,
                      error) &&
           apply_flag(document, root, "mission.time_limit", "--time-limit", overrides->time_limit,
                      error);
}
