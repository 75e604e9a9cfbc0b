#define REAL_BYTES 8
#define VECTOR_BYTES 16
#define TABLE wg_portable_double
#include "tuned/instance.h"
