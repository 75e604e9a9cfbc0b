#define REAL_BYTES 4
#define VECTOR_BYTES 64
#define TABLE wg_avx512_single
#include "tuned/instance.h"
