#define REAL_BYTES 4
#define VECTOR_BYTES 32
#define TABLE wg_avx2_single
#include "tuned/instance.h"
