/* The text of a Python dict, such as {'color': 'red', 'weight': np.float64(1.5)}. */
#ifndef NDFA_IO_FORMATS_PYTHON_DICT_H
#define NDFA_IO_FORMATS_PYTHON_DICT_H

#include "core/span.h"

/* Takes an entry off `rest`, which starts as the whole dict. Keys and values come without quotes or
 * NumPy's wrapping. When it returns false, `rest` is "}" unless the text is malformed. */
bool ndfa_next_dict_entry(span *rest, span *key, span *value);

#endif
