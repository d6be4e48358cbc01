#include <ndfa/ndfa.h>
