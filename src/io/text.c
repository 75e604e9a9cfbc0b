#include "io/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "support/run.h"

void wg_plain_name(char name[WGRID_NAME_SIZE], const char *text, size_t length) {
  size_t used = 0;
  for (size_t k = 0; k < length && text[k] && used + 1 < WGRID_NAME_SIZE; k++)
    if (used > 0 || text[k] != ' ')
      name[used++] = (char)(text[k] >= ' ' && text[k] <= '~' ? text[k] : '?');
  while (used > 0 && name[used - 1] == ' ')
    used--;
  memset(name + used, 0, WGRID_NAME_SIZE - used);
}

static int capital(char letter) {
  return letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
}

void wg_capitalise(char *name) {
  for (; *name; name++)
    *name = (char)capital(*name);
}

int wg_same_name(const char *a, const char *b) {
  while (*a && capital(*a) == capital(*b))
    a++, b++;
  return !*a && !*b;
}

void wg_list_add(wg_list *list, const char *format, ...) {
  char item[128];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(item, sizeof item, format, arguments);
  va_end(arguments);
  const size_t used = strlen(list->text), room = sizeof list->text - used;
  if (used >= 5 && strcmp(list->text + used - 5, ", ...") == 0)
    return;
  const int fits = strlen(item) + sizeof ", , ..." <= room;
  (void)snprintf(list->text + used, room, "%s%s", used ? ", " : "", fits ? item : "...");
}

wg_subject wg_file_subject(const char *file) {
  enum { LONGEST = 300 };
  const size_t length = strlen(file);
  const char *shown = length > LONGEST ? file + length - LONGEST : file;
  while (shown > file && (*shown & 0xc0) == 0x80) /* the middle of a UTF-8 character */
    shown++;
  wg_subject subject;
  (void)snprintf(subject.text, sizeof subject.text, "file \"%s%.300s\"", shown > file ? "..." : "",
                 shown);
  return subject;
}

wgrid_status wg_name_file(const char *file, wgrid_status status) {
  if (status == WGRID_ERROR_FILE)
    wg_set_message("%s %s", wg_file_subject(file).text, wgrid_message());
  return status;
}

void wg_warn(const wg_voice *voice, const char *format, ...) {
  if (!voice->callbacks)
    return;
  char predicate[WG_MESSAGE_SIZE / 2];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(predicate, sizeof predicate, format, arguments);
  va_end(arguments);
  wg_log(voice->callbacks, WGRID_WARNING, "%s %s", wg_file_subject(voice->file).text, predicate);
}
