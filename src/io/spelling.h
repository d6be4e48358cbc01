/* Names that look alike, and are not the same. */
#ifndef NDFA_IO_SPELLING_H
#define NDFA_IO_SPELLING_H

#include "graph/dictionary.h"

void ndfa_warn_of_spellings(ndfa_context *context, const dictionary *known);

#endif
