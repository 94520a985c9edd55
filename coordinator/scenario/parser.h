// The parser: YAML, and so JSON, into a document. Aliases and merge keys are expanded into copies,
// so that the result is a plain tree and a change to one node changes no other.
#pragma once

#include "coordinator/scenario/document.h"

/// Parses UTF-8 text that starts at `place`, and returns its root: a null node if the text is
/// empty, or NULL on failure.
Node *parser_read(Document *document, const char *text, Place place, Error *error);
