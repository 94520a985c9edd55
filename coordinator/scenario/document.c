#include "coordinator/scenario/document.h"

#include "coordinator/scenario/source.h"

#include <string.h>

// Bytes of a flag or a path that an error repeats, which leaves room for the reason.
#define LONGEST_CONTEXT 160

Node *document_node(Document *document, NodeKind kind, Place place)
{
    Node *node = memory_allocate(1, sizeof *node);
    *node = (Node){.kind = kind, .place = place};
    ARRAY_PUSH(&document->nodes, node);
    return node;
}

char *document_keep(Document *document, char *text)
{
    ARRAY_PUSH(&document->texts, text);
    return text;
}

void document_free(Document *document)
{
    ARRAY_EACH (Node *, node, &document->nodes) {
        ARRAY_FREE(&(*node)->children);
        free(*node);
    }
    ARRAY_EACH (char *, text, &document->texts)
        free(*text);
    ARRAY_FREE(&document->nodes);
    ARRAY_FREE(&document->texts);
}

Node *node_get(const Node *map, const char *key)
{
    if (!map || map->kind != NODE_MAP)
        return NULL;
    for (int i = 0; i < map->children.count; i++)
        if (strcmp(map->children.items[i]->key, key) == 0)
            return map->children.items[i];
    return NULL;
}

Node *node_item(const Node *list, int index)
{
    bool present = list && list->kind == NODE_LIST && index >= 0 && index < list->children.count;
    return present ? list->children.items[index] : NULL;
}

void node_add(Node *parent, const char *key, Node *child)
{
    child->parent = parent;
    child->key = key;
    ARRAY_PUSH(&parent->children, child);
}

// The dotted path of a node that has a parent.
static char *path_of(const Node *node)
{
    int index = 0;
    while (node->parent->children.items[index] != node)
        index++;
    char *step = node->key ? text_copy(node->key) : text_format("%d", index);
    if (!node->parent->parent)
        return step;
    char *above = path_of(node->parent);
    char *path = text_format("%s.%s", above, step);
    free(above);
    free(step);
    return path;
}

void node_locate(const Node *node, Error *error)
{
    if (!error)
        return;
    if (node->parent) {
        char *path = path_of(node);
        error_prefix(error, "%.*s", LONGEST_CONTEXT, path);
        free(path);
    }
    if (node->place.line > 0)
        error_prefix(error, "%s:%d", node->place.source, node->place.line);
    else
        error_prefix(error, "%.*s", LONGEST_CONTEXT, node->place.source);
    source_make_printable(error->message);
}
