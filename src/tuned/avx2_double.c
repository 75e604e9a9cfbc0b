#define REAL_BYTES 8
#define VECTOR_BYTES 32
#define TABLE wg_avx2_double
#include "tuned/instance.h"
