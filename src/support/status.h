/* Failing with a message. */
#ifndef WG_STATUS_H
#define WG_STATUS_H

#include "wgrid.h"

#define WG_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

enum { WG_MESSAGE_SIZE = 1024 };

/* Sets the calling thread's message. The arguments may include the previous message. */
void wg_set_message(const char *format, ...) WG_PRINTF(1);

/* `status`, with its message set. Not for worker threads: raise errors after the loop. */
#define wg_fail(status, ...) (wg_set_message(__VA_ARGS__), (status))

/* Returns from the enclosing function if `call` fails. */
#define WG_TRY(call)                                                                               \
  do {                                                                                             \
    const wgrid_status tried = (call);                                                             \
    if (tried != WGRID_OK)                                                                         \
      return tried;                                                                                \
  } while (0)

#endif
