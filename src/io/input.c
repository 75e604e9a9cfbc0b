#include "io/system.h"

#include "io/input.h"

#ifdef WGRID_HAVE_CFITSIO

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "support/numeric.h"

enum { FIRST_CHUNK = 1 << 16, PIECE = 1 << 16, GZIP_WINDOW = 16 + MAX_WBITS };

wgrid_status wg_input_failed(void) {
  return wg_fail(WGRID_ERROR_FILE, "could not be read to its end: it changed while it was being "
                                   "read, or its device failed; try again");
}

wgrid_status wg_input_poll(const wg_input *input) {
  return wg_run_poll(input->run, input->run->done);
}

static int read_plain(int descriptor, int64_t offset, int64_t count, unsigned char *bytes) {
  while (count > 0) {
    const ssize_t got = pread(descriptor, bytes, (size_t)wg_min(count, 1 << 30), (off_t)offset);
    if (got < 0 && errno == EINTR)
      continue;
    if (got <= 0)
      return 0;
    bytes += got, offset += got, count -= got;
  }
  return 1;
}

typedef struct place {
  int chunk;
  int64_t offset, room;
} place;

static place locate(int64_t offset) {
  int chunk = 0;
  for (; offset >= (int64_t)FIRST_CHUNK << chunk; chunk++)
    offset -= (int64_t)FIRST_CHUNK << chunk;
  return (place){chunk, offset, ((int64_t)FIRST_CHUNK << chunk) - offset};
}

int wg_input_read(const wg_input *input, int64_t offset, int64_t count, void *bytes) {
  if (offset < 0 || count > input->size - offset)
    return 0;
  if (!input->chunks[0])
    return read_plain(input->descriptor, offset, count, bytes);
  for (int64_t done = 0; done < count;) {
    const place at = locate(offset + done);
    const int64_t length = wg_min(at.room, count - done);
    memcpy((char *)bytes + done, input->chunks[at.chunk] + at.offset, (size_t)length);
    done += length;
  }
  return 1;
}

typedef struct inflation {
  z_stream stream;
  unsigned char *packed; /* PIECE bytes */
  int64_t packed_size, packed_read;
} inflation;

static void *allocate_for_zlib(void *arena, unsigned count, unsigned size) {
  return wg_allocate(arena, count, size);
}

static void release_for_zlib(void *arena, void *data) {
  wg_release(arena, data);
}

static wgrid_status supply_input(const wg_input *input, inflation *job) {
  if (job->stream.avail_in > 0)
    return WGRID_OK;
  const int64_t count = wg_min(PIECE, job->packed_size - job->packed_read);
  if (!read_plain(input->descriptor, job->packed_read, count, job->packed))
    return wg_input_failed();
  job->packed_read += count;
  job->stream.next_in = job->packed;
  job->stream.avail_in = (unsigned)count;
  return WGRID_OK;
}

static wgrid_status supply_room(wg_input *input, z_stream *stream) {
  const place at = locate(input->size);
  if (!input->chunks[at.chunk]) {
    WG_TRY(wg_require_memory((double)(input->size + at.room),
                             "inflating this gzip file (gunzip it to read it in blocks)"));
    WG_NEW(input->arena, input->chunks[at.chunk], at.room);
  }
  stream->next_out = input->chunks[at.chunk] + at.offset;
  stream->avail_out = (unsigned)wg_min(at.room, PIECE);
  return WGRID_OK;
}

static wgrid_status inflation_error(int code) {
  if (code == Z_MEM_ERROR)
    return WGRID_ERROR_MEMORY;
  return wg_fail(WGRID_ERROR_FILE, "is a %s gzip file; copy or download it again",
                 code == Z_BUF_ERROR ? "truncated" : "damaged");
}

/* A gzip file may be several members end to end, and may be padded. */
static wgrid_status inflate_members(wg_input *input, inflation *job) {
  z_stream *stream = &job->stream;
  for (int code = Z_OK;;) {
    WG_TRY(wg_run_poll(input->run, 0.8 * (double)job->packed_read / (double)job->packed_size));
    WG_TRY(supply_input(input, job));
    if (code == Z_STREAM_END) {
      if (stream->avail_in == 0 || stream->next_in[0] != 0x1f)
        return WGRID_OK;
      (void)inflateReset(stream);
    }
    WG_TRY(supply_room(input, stream));
    const unsigned room = stream->avail_out;
    code = inflate(stream, Z_NO_FLUSH);
    input->size += room - stream->avail_out;
    if (code != Z_OK && code != Z_STREAM_END)
      return inflation_error(code);
  }
}

/* zlib's memory is in the arena, so an early return leaks nothing. */
static wgrid_status inflate_file(wg_input *input) {
  inflation job = {
      .stream = {.zalloc = allocate_for_zlib, .zfree = release_for_zlib, .opaque = input->arena},
      .packed_size = input->size};
  WG_NEW(input->arena, job.packed, PIECE);
  const int code = inflateInit2(&job.stream, GZIP_WINDOW);
  if (code != Z_OK)
    return inflation_error(code);
  input->size = 0;
  WG_TRY(inflate_members(input, &job));
  (void)inflateEnd(&job.stream);
  return WGRID_OK;
}

static wgrid_status refuse_folder(int descriptor) {
  if (faccessat(descriptor, "table.dat", F_OK, 0) == 0)
    return wg_fail(WGRID_ERROR_FILE, "is the folder of a Measurement Set, not a FITS file; "
                                     "read it with wgrid_read_ms");
  if (faccessat(descriptor, "visdata", F_OK, 0) == 0)
    return wg_fail(WGRID_ERROR_FILE, "is the folder of a MIRIAD data set, not a UVFITS file; "
                                     "convert it with MIRIAD's fits op=uvout");
  return wg_fail(WGRID_ERROR_FILE, "is a folder, not a FITS file; name a file in it");
}

wgrid_status wg_input_open(wg_input *input, const char *file, wg_arena *arena, wg_run *run) {
  /* Without O_NONBLOCK, opening a pipe waits for its writer. */
  *input = (wg_input){
      .arena = arena, .run = run, .descriptor = open(file, O_RDONLY | O_NONBLOCK | O_CLOEXEC)};
  struct stat facts;
  if (input->descriptor < 0 || fstat(input->descriptor, &facts) != 0)
    return wg_fail(WGRID_ERROR_FILE, "cannot be opened: %s", strerror(errno));
  if (S_ISDIR(facts.st_mode))
    return refuse_folder(input->descriptor);
  if (!S_ISREG(facts.st_mode))
    return wg_fail(WGRID_ERROR_FILE, "is a pipe or a device; save its data as an ordinary file");
  input->size = facts.st_size;
  unsigned char magic[2];
  const int is_gzip = wg_input_read(input, 0, 2, magic) && magic[0] == 0x1f && magic[1] == 0x8b;
  return is_gzip ? inflate_file(input) : WGRID_OK;
}

void wg_input_close(wg_input *input) {
  if (input->descriptor >= 0)
    (void)close(input->descriptor);
  input->descriptor = -1;
}

#endif
