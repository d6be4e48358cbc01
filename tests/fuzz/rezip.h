#ifndef NDFA_TESTS_FUZZ_REZIP_H
#define NDFA_TESTS_FUZZ_REZIP_H

#include "core/buffer.h"
#include "core/span.h"

/* Makes a sound zip of whatever members can be made out in a mutated one that is not compressed. */
ndfa_status rezip(ndfa_context *context, span mutated, buffer *archive);

#endif
