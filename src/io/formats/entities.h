/* Characters that are spelt as in HTML: &#235;, &#xEB; or &euml;. */
#ifndef NDFA_IO_FORMATS_ENTITIES_H
#define NDFA_IO_FORMATS_ENTITIES_H

#include "core/buffer.h"
#include "core/span.h"

/* If the text has an ampersand, points it to a decoded copy. What is no entity stays as typed, and
 * so do the named ones unless `with_names`. */
ndfa_status ndfa_decode_entities(ndfa_context *context, bool with_names, span *text,
                                 buffer *decoded);

#endif
