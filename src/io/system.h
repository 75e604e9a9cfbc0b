/* Included first by files that open files: POSIX, with 64-bit offsets on every machine. */
#ifndef WG_SYSTEM_H
#define WG_SYSTEM_H

#ifndef _FILE_OFFSET_BITS
#define _FILE_OFFSET_BITS 64
#endif

#include "support/posix.h"

#endif
