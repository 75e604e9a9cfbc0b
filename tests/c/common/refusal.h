/* Checks on a refusal's status and message. */
#ifndef REFUSAL_H
#define REFUSAL_H

#include <ctype.h>

#include "expect.h"

/* As whole words, so that "row 7" is not found in "row 71". */
static inline int mentions(const char *text, const char *words) {
  for (const char *at = strstr(text, words); at; at = strstr(at + 1, words))
    if ((at == text || !isalnum((unsigned char)at[-1])) &&
        !isalnum((unsigned char)at[strlen(words)]))
      return 1;
  return 0;
}

static inline void check_refusal(wgrid_status got, wgrid_status wanted, const char *const *words,
                                 const char *file, int line) {
  if (check_status(got, wanted, file, line))
    for (; *words; words++)
      check_report(mentions(wgrid_message(), *words), file, line, "\"%s\" lacks \"%s\"",
                   wgrid_message(), *words);
}

/* After the status come the words that the message must hold. */
#define CHECK_REFUSAL(call, wanted, ...)                                                           \
  check_refusal(call, wanted, (const char *const[]){__VA_ARGS__, NULL}, __FILE__, __LINE__)

/* In bytes, the largest amount such as "1.5 MiB" in the message, or 0. */
static inline double largest_amount_mentioned(void) {
  static const char *const units[] = {" bytes", " KiB", " MiB", " GiB", " TiB", " PiB", " EiB"};
  double largest = 0;
  for (const char *at = wgrid_message(); *at; at++) {
    if (!isdigit((unsigned char)*at))
      continue;
    char *end;
    const double number = strtod(at, &end);
    for (int k = 0; k < LENGTH(units); k++)
      if (strncmp(end, units[k], strlen(units[k])) == 0)
        largest = fmax(largest, ldexp(number, 10 * k));
    at = end - 1;
  }
  return largest;
}

#endif
