// The layout of every struct that travels in a message.
#pragma once

#include "proto/codec/form.h"

/// The layout of the member of `Message` that a kind uses.
const Layout *layout_of(MessageKind kind);
