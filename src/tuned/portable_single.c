#define REAL_BYTES 4
#define VECTOR_BYTES 16
#define TABLE wg_portable_single
#include "tuned/instance.h"
