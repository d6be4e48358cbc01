/* Covers: communities that may overlap. */
#ifndef NDFA_COVER_H
#define NDFA_COVER_H

#include <ndfa/io.h>

#endif
