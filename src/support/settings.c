#include "support/settings.h"

#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/array.h"
#include "support/numeric.h"

enum { LONGEST_NAME = 64 };

static size_t size_of(const void *fields) {
  return *(const size_t *)fields;
}

void wg_settings_init(void *fields, size_t size, const void *defaults, size_t full_size) {
  if (!fields || size < sizeof size)
    return;
  memset(fields, 0, size);
  memcpy(fields, defaults, size < full_size ? size : full_size);
  *(size_t *)fields = size;
}

wgrid_status wg_settings_adopt(const char *name, void *full, size_t least_size, const void *given) {
  if (!given)
    return WGRID_OK;
  const size_t full_size = size_of(full), size = size_of(given);
  if (size < least_size || size > full_size)
    return wg_fail(WGRID_ERROR_VALUE,
                   "%s has size %zu, not %zu: it was not initialised, or the library is older "
                   "than its header",
                   name, size, full_size);
  memcpy(full, given, size);
  *(size_t *)full = full_size;
  return WGRID_OK;
}

static int is_same_letter(char typed, char known) {
  return tolower((unsigned char)typed) == known;
}

/* Levenshtein's, ignoring letter case; swapping two neighbours is one edit. */
static int64_t edit_distance(const char *typed, const char *known) {
  int64_t rows[3][LONGEST_NAME + 1] = {{0}};
  const int64_t length = wg_min((int64_t)strlen(known), LONGEST_NAME);
  int64_t i = 0;
  for (int64_t j = 0; j <= length; j++)
    rows[0][j] = j;
  for (; typed[i]; i++) {
    const int64_t *older = rows[(i + 2) % 3], *old = rows[i % 3];
    int64_t *row = rows[(i + 1) % 3];
    row[0] = i + 1;
    for (int64_t j = 1; j <= length; j++) {
      const int64_t replaced = old[j - 1] + !is_same_letter(typed[i], known[j - 1]);
      row[j] = wg_min(replaced, wg_min(old[j], row[j - 1]) + 1);
      if (i > 0 && j > 1 && is_same_letter(typed[i], known[j - 2]) &&
          is_same_letter(typed[i - 1], known[j - 1]))
        row[j] = wg_min(row[j], older[j - 2] + 1);
    }
  }
  return rows[i % 3][length];
}

/* In half edits, or -1 if the names are not close. They are close within an edit for every three
 * letters of the longer, if one holds the other, or if they start with the same four letters. */
static int64_t unlikeness(const char *typed, const char *known) {
  const int64_t distance = edit_distance(typed, known);
  const int64_t lengths[2] = {(int64_t)strlen(typed), (int64_t)strlen(known)};
  if (distance > 1 && wg_min(lengths[0], lengths[1]) >= 3 &&
      (strstr(known, typed) || strstr(typed, known)))
    return strstr(known, typed) ? 3 : 5;
  const int is_close = 3 * distance <= wg_max(lengths[0], lengths[1]) || !strncmp(typed, known, 4);
  return is_close ? 2 * distance : -1;
}

void wg_suggest(wg_suggestion *best, const char *typed, const char *known) {
  const int64_t distance = unlikeness(typed, known);
  if (distance >= 0 && (!best->name || distance < best->distance))
    *best = (wg_suggestion){known, distance};
}

static wgrid_status convert_choice(const wg_setting *setting, const wgrid_array *value,
                                   int *field) {
  char words[WG_MESSAGE_SIZE / 2] = "";
  const char *text = value->type == WGRID_STRING ? value->data : NULL;
  for (int k = 0; setting->choices[k]; k++) {
    if (text && edit_distance(text, setting->choices[k]) == 0) {
      *field = k;
      return WGRID_OK;
    }
    const char *separator = k == 0 ? "" : setting->choices[k + 1] ? ", " : " or ";
    const size_t used = strlen(words);
    (void)snprintf(words + used, sizeof words - used, "%s\"%s\"", separator, setting->choices[k]);
  }
  if (!text)
    return wg_fail(WGRID_ERROR_TYPE, "%s is not text; it must be %s", setting->name, words);
  return wg_fail(WGRID_ERROR_VALUE, "%s is \"%.64s\"; it must be %s", setting->name, text, words);
}

static wgrid_status check_number(const wg_setting *setting, double number) {
  const wg_setting_kind kind = setting->kind;
  const int is_whole = number == floor(number) && fabs(number) < 0x1p63;
  const char *needed = NULL;
  if (kind == WG_FLAG && number != 0 && number != 1)
    needed = "true or false";
  else if ((kind == WG_INT || kind == WG_INT64 || kind == WG_INT64_PAIR) && !is_whole)
    needed = "a whole number below 2^63";
  else if (kind == WG_POSITIVE && !(number > 0))
    needed = "above zero";
  else if (isnan(number))
    needed = "a number";
  if (needed)
    return wg_fail(WGRID_ERROR_VALUE, "%s is %.15g; it must be %s", setting->name, number, needed);
  return WGRID_OK;
}

static wgrid_status read_numbers(const wg_setting *setting, const wgrid_array *value,
                                 double numbers[2]) {
  const wg_setting_kind kind = setting->kind;
  const int least = kind == WG_TWO ? 2 : 1;
  const int most = kind == WG_TWO || kind == WG_PAIR || kind == WG_INT64_PAIR ? 2 : 1;
  wgrid_array vector;
  WG_TRY(wg_view_vector(setting->name, value, WG_REAL_INPUT, &vector));
  const int64_t length = vector.shape[0];
  if (length < least || length > most)
    return wg_fail(WGRID_ERROR_SHAPE, "%s has %" PRId64 " values; it must have %s", setting->name,
                   length, least == 2 ? "two" : (most == 2 ? "one or two" : "one"));
  for (int k = 0; k < 2; k++) {
    numbers[k] = wg_get(&vector, wg_min(k, length - 1), 0);
    WG_TRY(check_number(setting, numbers[k]));
  }
  return WGRID_OK;
}

wgrid_status wg_setting_convert(const wg_setting *setting, const wgrid_array *value, void *field) {
  if (!wg_is_present(value))
    return WGRID_OK;
  if (setting->kind == WG_CHOICE)
    return convert_choice(setting, value, field);
  if (setting->kind == WG_ARRAY) {
    *(wgrid_array *)field = *value;
    return WGRID_OK;
  }
  double numbers[2];
  WG_TRY(read_numbers(setting, value, numbers));
  if (setting->kind == WG_FLAG || setting->kind == WG_INT)
    *(int *)field = (int)wg_clamp((int64_t)numbers[0], INT_MIN, INT_MAX);
  else if (setting->kind == WG_INT64)
    *(int64_t *)field = (int64_t)numbers[0];
  else if (setting->kind == WG_INT64_PAIR)
    memcpy(field, (int64_t[2]){(int64_t)numbers[0], (int64_t)numbers[1]}, 2 * sizeof(int64_t));
  else if (setting->kind == WG_PAIR || setting->kind == WG_TWO)
    memcpy(field, numbers, sizeof numbers);
  else
    *(double *)field = numbers[0];
  return WGRID_OK;
}

/* Whether the caller's struct, which may be of an older release, has this setting. */
static int has_setting(const wg_settings *each, const wg_setting *setting) {
  return each->fields && setting->offset < size_of(each->fields);
}

static wgrid_status refuse_name(const wg_settings *structs, int count, const char *name) {
  wg_suggestion nearest = {0};
  char names[WG_MESSAGE_SIZE] = "";
  for (const wg_settings *each = structs; each < structs + count; each++)
    for (const wg_setting *setting = each->table; setting->name; setting++) {
      const size_t used = strlen(names);
      if (!has_setting(each, setting))
        continue;
      wg_suggest(&nearest, name, setting->name);
      (void)snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", setting->name);
    }
  if (!*names)
    return wg_fail(WGRID_ERROR_VALUE, "options is NULL or was not initialised");
  if (nearest.name)
    return wg_fail(WGRID_ERROR_OPTION, "unknown option \"%.64s\"; did you mean \"%s\"?", name,
                   nearest.name);
  return wg_fail(WGRID_ERROR_OPTION, "unknown option \"%.64s\"; the options are %s", name, names);
}

wgrid_status wg_settings_set(const wg_settings *structs, int count, const char *name,
                             const wgrid_array *value) {
  if (!name)
    return wg_fail(WGRID_ERROR_OPTION, "an option's name is NULL");
  for (const wg_settings *each = structs; each < structs + count; each++)
    for (const wg_setting *setting = each->table; setting->name; setting++)
      if (has_setting(each, setting) && strcmp(name, setting->name) == 0)
        return wg_setting_convert(setting, value, (char *)each->fields + setting->offset);
  return refuse_name(structs, count, name);
}
