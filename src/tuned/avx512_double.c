#define REAL_BYTES 8
#define VECTOR_BYTES 64
#define TABLE wg_avx512_double
#include "tuned/instance.h"
