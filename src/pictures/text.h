/* The words of a picture. */
#ifndef WG_PICTURES_TEXT_H
#define WG_PICTURES_TEXT_H

#include "pictures/picture.h"

#define WG_MICRO "\xc2\xb5"

/* Appends what fits. Bytes that are not UTF-8 are read as Latin-1, and control characters other
 * than the newline become spaces. */
void wg_append(wg_text *text, const char *format, ...) WG_PRINTF(2);

/* "M87, VLBA: dirty image". Any part may be empty; the names have WGRID_NAME_SIZE bytes. */
void wg_compose_title(wg_text *title, const char *object, const char *telescope,
                      const char *content);

/* ", Stokes Q" or ", XX". Nothing for a lone I. */
void wg_append_stokes(wg_text *title, const wgrid_stokes_list *stokes, int64_t slice);

#endif
