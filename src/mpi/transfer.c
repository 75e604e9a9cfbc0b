/* Moves an array along the routes, a message of whole legs at a time. */
#include <string.h>

#include "mpi/routes.h"
#include "support/array.h"

/* One end of a transfer, and the legs that it has left with one rank. */
typedef struct port {
  const wg_terminal *terminal;
  const wgrid_array *array;
  const int64_t *column; /* of each channel; NULL if the legs are whole */
  int is_whole;          /* legs carry every column */
  wgrid_type wire;
  const wg_leg *next, *end;
} port;

static wg_channel_range channels_of(const port *side, const wg_leg *leg) {
  return side->is_whole ? (wg_channel_range){0, (int32_t)side->array->shape[1]} : leg->channels;
}

static int64_t leg_bytes(const port *side, const wg_leg *leg) {
  const wg_channel_range channels = channels_of(side, leg);
  return (channels.end - channels.first) * (int64_t)wg_type_size(side->wire);
}

static inline __attribute__((always_inline)) void
copy_elements(const port *side, const wg_leg *leg, char *wire, int is_packing, size_t size) {
  const wg_channel_range channels = channels_of(side, leg);
  char *row = (char *)side->array->data + wg_offset(side->array, leg->row, 0) * (int64_t)size;
  const int64_t step = side->array->stride[1] * (int64_t)size, *column = side->column;
  for (int64_t c = channels.first; c < channels.end; c++, wire += size) {
    char *element = row + (column ? column[c] : c) * step;
    memcpy(is_packing ? wire : element, is_packing ? element : wire, size);
  }
}

static void convert_elements(const port *side, const wg_leg *leg, char *wire, int is_packing) {
  const wg_channel_range channels = channels_of(side, leg);
  const wgrid_array line = wgrid_row_major(wire, side->wire, 1, channels.end - channels.first);
  for (int64_t c = channels.first; c < channels.end; c++) {
    const int64_t column = side->column ? side->column[c] : c;
    double value[2];
    if (is_packing) {
      wg_get_complex(side->array, leg->row, column, value);
      wg_set(&line, 0, c - channels.first, side->wire == WGRID_BOOL ? value[0] != 0 : value[0],
             value[1]);
    } else {
      wg_get_complex(&line, 0, c - channels.first, value);
      wg_set(side->array, leg->row, column, value[0], value[1]);
    }
  }
}

static void move_leg(const port *side, const wg_leg *leg, char *wire, int is_packing) {
  const size_t size = wg_type_size(side->wire);
  if (side->array->type != side->wire && (size > 1 || wg_type_size(side->array->type) > 1))
    convert_elements(side, leg, wire, is_packing);
  else if (size == 1)
    copy_elements(side, leg, wire, is_packing, 1);
  else if (size == 4)
    copy_elements(side, leg, wire, is_packing, 4);
  else if (size == 8)
    copy_elements(side, leg, wire, is_packing, 8);
  else
    copy_elements(side, leg, wire, is_packing, 16);
}

/* Passes the legs of the next message, moving them if there is a buffer. Returns their bytes. */
static int pass_message(port *side, int64_t chunk_bytes, char *buffer, int is_packing) {
  int64_t bytes = 0;
  for (; side->next < side->end; side->next++) {
    const int64_t more = leg_bytes(side, side->next);
    if (bytes > 0 && bytes + more > chunk_bytes)
      break;
    if (buffer)
      move_leg(side, side->next, buffer + bytes, is_packing);
    bytes += more;
  }
  return (int)bytes; /* a leg has at most 2^28 */
}

static void turn_to(port *side, int rank) {
  side->next = side->terminal->legs + side->terminal->start[rank];
  side->end = side->terminal->legs + side->terminal->start[rank + 1];
}

/* A rank that has stopped still sends each message, but empty, so that none is waited for. */
static wgrid_status trade(const wg_routes *routes, wg_team *team, port *from, port *to, int step,
                          wgrid_status status) {
  const int target = (team->rank + step) % team->size;
  const int sender = (team->rank + team->size - step) % team->size;
  turn_to(from, target);
  turn_to(to, sender);
  while (from->next < from->end || to->next < to->end) {
    status = status == WGRID_OK ? wg_team_poll(team) : status;
    char *outgoing = routes->buffers[0], *incoming = routes->buffers[step > 0];
    port ahead = *to;
    const int expected = pass_message(&ahead, team->chunk_bytes, NULL, 0);
    const int sent = pass_message(from, team->chunk_bytes, status == WGRID_OK ? outgoing : NULL, 1);
    if (step > 0)
      MPI_Sendrecv(outgoing, status == WGRID_OK ? sent : 0, MPI_BYTE, sent ? target : MPI_PROC_NULL,
                   WG_ROWS_TAG, incoming, expected, MPI_BYTE, expected ? sender : MPI_PROC_NULL,
                   WG_ROWS_TAG, team->comm, MPI_STATUS_IGNORE);
    pass_message(to, team->chunk_bytes, status == WGRID_OK ? incoming : NULL, 0);
  }
  return status;
}

wgrid_status wg_transfer(const wg_routes *routes, wg_team *team, wg_trip trip,
                         const wgrid_array *home, const wgrid_array *part) {
  const int is_whole = trip == WG_ROWS_OUT, is_back = trip == WG_SAMPLES_BACK;
  const int64_t *column = is_whole ? NULL : routes->column;
  port ports[2] = {{&routes->home, home, column, is_whole, part->type, NULL, NULL},
                   {&routes->part, part, column, is_whole, part->type, NULL, NULL}};
  wgrid_status status = WGRID_OK;
  for (int step = 0; step < team->size; step++)
    status = trade(routes, team, &ports[is_back], &ports[!is_back], step, status);
  return wg_agree(team, status);
}

wgrid_status wg_clear_unrouted(const wg_routes *routes, wg_team *team, const wgrid_array *vis) {
  for (int64_t row = 0; row < vis->shape[0]; row++) {
    if (row % 256 == 0)
      WG_TRY(wg_team_poll(team));
    for (int64_t c = 0; c < routes->routed[row].first; c++)
      wg_set(vis, row, routes->column[c], 0, 0);
    for (int64_t c = routes->routed[row].end; c < vis->shape[1]; c++)
      wg_set(vis, row, routes->column[c], 0, 0);
  }
  return WGRID_OK;
}
