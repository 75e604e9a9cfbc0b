/* Gregorian dates and Modified Julian Dates. */
#ifndef WG_CALENDAR_H
#define WG_CALENDAR_H

#include <stdint.h>

#define WG_DAY 86400.0               /* seconds */
#define WG_JULIAN_DAY_ZERO 2400000.5 /* the Julian Date of Modified Julian Date 0 */

/* The Modified Julian Date at which a day starts, for years from 1. */
static inline int64_t wg_day_number(int64_t year, int64_t month, int64_t day) {
  const int64_t years = year - (month < 3), months = (month + 9) % 12; /* since March of year 0 */
  return 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day -
         678882;
}

/* Its inverse: year, month and day. */
static inline void wg_calendar_date(int64_t day_number, int date[3]) {
  int year = (int)((day_number + 678882) / 366), month = 1;
  while (wg_day_number(year + 1, 1, 1) <= day_number)
    year++;
  while (month < 12 && wg_day_number(year, month + 1, 1) <= day_number)
    month++;
  date[0] = year;
  date[1] = month;
  date[2] = (int)(day_number - wg_day_number(year, month, 0));
}

#endif
