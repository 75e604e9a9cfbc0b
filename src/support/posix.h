/* Included first by files that call the operating system, so that they build under -std=c11. */
#ifndef WG_POSIX_H
#define WG_POSIX_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#endif
