/* A row for each community, and the graph between communities. */
#ifndef NDFA_COMMUNITIES_H
#define NDFA_COMMUNITIES_H

#include <ndfa/io.h>

#endif
