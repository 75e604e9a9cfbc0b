/* The members of the structs that a host shows as lists, described once for all hosts. */
#ifndef WG_RECORDS_MEMBERS_H
#define WG_RECORDS_MEMBERS_H

#include "support/status.h"

typedef enum wg_member_kind {
  WG_MEMBER_MATRIX,  /* wgrid_array */
  WG_MEMBER_VECTOR,  /* wgrid_array; with one column, a plain vector in R */
  WG_MEMBER_SAMPLES, /* wgrid_array of an observation: rows x channels x Stokes in a host */
  WG_MEMBER_PIXELS,  /* wgrid_array of an image: nx x ny x Stokes x bands in a host */
  WG_MEMBER_NUMBER,  /* double */
  WG_MEMBER_PAIR,    /* double[2] */
  WG_MEMBER_BANDS,   /* double; a host sees instead the wgrid_array at `partner`, if present */
  WG_MEMBER_COUNT,   /* int64_t; given to a host only if the name at `partner` is not empty */
  WG_MEMBER_NAME,    /* an array of char; from a host, of WGRID_NAME_SIZE */
  WG_MEMBER_REMARK,  /* the same, but absent when empty */
  WG_MEMBER_TEXT,    /* const char *, in UTF-8; for results only */
  WG_MEMBER_STOKES,  /* wgrid_stokes_list: a list of names in a host */
  WG_MEMBER_GROUP    /* a list within the list, of `members` of the same struct */
} wg_member_kind;

/* A table of these ends with a NULL name. */
typedef struct wg_member {
  const char *name;
  wg_member_kind kind;
  size_t offset, partner;
  const struct wg_member *members;
} wg_member;

#define WG_MEMBER(type, member, kind)                                                              \
  { #member, WG_MEMBER_##kind, offsetof(type, member), 0, NULL }

enum { WG_MOST_MEMBERS = 64 }; /* of one table; and of the two below together */

typedef struct wg_record_type {
  const wg_member *members;
  const char *class_name; /* in R; may be NULL */
  const char *maker;      /* of inputs, for messages: the calls that return one */
  int omits_absent;       /* an absent member is left out, rather than NULL or [] */
  size_t first_size;      /* of an input's struct in the first release */
} wg_record_type;

extern const wg_record_type wg_observation_type, wg_sky_image_type;

/* Every name in those two, once. A host need look at no other member of an argument. */
int wg_member_names(const char *names[WG_MOST_MEMBERS]);

#endif
