// A document: a tree of maps, lists and scalars, in which every node knows where it was written.
#pragma once

#include "core/base/error.h"
#include "core/base/memory.h"

/// Where something was written.
typedef struct Place {
    const char *source; // a file's path, or a flag as it was typed
    int line;           // from 1; 0 in a flag
} Place;

typedef enum NodeKind {
    NODE_NULL,
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAP,
} NodeKind;

typedef struct Node {
    NodeKind kind;
    const char *text;              // a scalar's
    const char *key;               // its name in its parent, if that is a map
    Place place;                   // of its key, if it has one
    struct Node *parent;           // NULL for the root
    ARRAY(struct Node *) children; // a list's items or a map's values, in order
} Node;

/// Owns nodes and their texts. Zeroed, it is empty.
typedef struct Document {
    ARRAY(Node *) nodes;
    ARRAY(char *) texts;
} Document;

/// A new node with no parent.
Node *document_node(Document *document, NodeKind kind, Place place);

/// Takes over an allocated text, and returns it.
char *document_keep(Document *document, char *text);

/// Releases every node and text.
void document_free(Document *document);

/// The value under a key. NULL if there is none, or `map` is NULL or no map.
Node *node_get(const Node *map, const char *key);

/// The item at an index. NULL if there is none, or `list` is NULL or no list.
Node *node_item(const Node *list, int index);

/// Appends a child: with a key to a map, or with NULL to a list.
void node_add(Node *parent, const char *key, Node *child);

/// Writes "PLACE: PATH: " before the error's message, as in "town.yaml:7: vehicles.0.speed: ", and
/// makes the whole message printable.
void node_locate(const Node *node, Error *error);
