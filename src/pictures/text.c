#include "pictures/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "records/stokes.h"

/* Reads one character, and gives the number of its bytes. */
static int decode(const unsigned char *bytes, uint32_t *code) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const int length = bytes[0] < 0xc0 ? 1 : bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
  uint32_t value = bytes[0] & (0xffU >> length);
  int count = 1;
  for (; count < length && (bytes[count] & 0xc0) == 0x80; count++)
    value = value << 6 | (bytes[count] & 0x3fU);
  const int is_surrogate = value >= 0xd800 && value < 0xe000;
  const int is_valid =
      length > 1 && count == length && value >= least[length] && value < 0x110000 && !is_surrogate;
  *code = is_valid ? value : bytes[0];
  return is_valid ? length : 1;
}

static size_t encode(uint32_t code, unsigned char bytes[4]) {
  static const uint32_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
  const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  for (size_t k = length - 1; k > 0; k--, code >>= 6)
    bytes[k] = (unsigned char)(0x80 | (code & 0x3f));
  bytes[0] = (unsigned char)(leads[length] | code);
  return length;
}

/* Cairo and XML refuse Unicode's noncharacters. */
static int is_printable(uint32_t code) {
  const int is_control = (code < 0x20 && code != '\n') || (code >= 0x7f && code < 0xa0);
  return !is_control && (code & 0xfffe) != 0xfffe && (code < 0xfdd0 || code > 0xfdef);
}

void wg_append(wg_text *text, const char *format, ...) {
  char raw[WG_TEXT_SIZE + 4]; /* a character that is cut here would not have fitted */
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(raw, sizeof raw, format, arguments);
  va_end(arguments);
  size_t used = strlen(text->text);
  for (const unsigned char *at = (const unsigned char *)raw; *at;) {
    uint32_t code;
    unsigned char bytes[4];
    at += decode(at, &code);
    const size_t length = encode(is_printable(code) ? code : ' ', bytes);
    if (used + length >= WG_TEXT_SIZE)
      break;
    memcpy(text->text + used, bytes, length);
    used += length;
  }
  text->text[used] = '\0';
}

void wg_compose_title(wg_text *title, const char *object, const char *telescope,
                      const char *content) {
  wg_append(title, "%.*s%s%.*s", WGRID_NAME_SIZE, object, *object && *telescope ? ", " : "",
            WGRID_NAME_SIZE, telescope);
  wg_append(title, "%s%s", *title->text && *content ? ": " : "", content);
}

void wg_append_stokes(wg_text *title, const wgrid_stokes_list *stokes, int64_t slice) {
  const wgrid_stokes code = wg_stokes_at(stokes, (int)slice);
  if (stokes->count > 1 || code != WGRID_I)
    wg_append(title, ", %s%s", code > 0 ? "Stokes " : "", wg_stokes_name(code));
}
