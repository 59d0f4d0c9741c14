#include "io/archive.h"

#include <stdlib.h>
#include <string.h>

#ifdef HAVE_ARCHIVES
#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>
#endif

static bool is_container(const void *bytes, size_t size)
{
    enum { TAR_MAGIC = 257 };
    return (size >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "PK\5\6", 4) == 0)) ||
           (size >= TAR_MAGIC + 5 && memchr(bytes, 0, TAR_MAGIC) &&
            memcmp((const char *)bytes + TAR_MAGIC, "ustar", 5) == 0);
}

static bool is_gzip(const struct source *source)
{
    return source_starts_with(source, "\x1f\x8b");
}

bool is_archive(const struct source *source)
{
    return is_gzip(source) || is_container(source->head, source->head_size);
}

#ifdef HAVE_ARCHIVES

enum { CHUNK = 1 << 14 };

static bool within_limit(const struct source *source, double size)
{
    return size <= MAX_UNPACKED ||
           REJECT_AT(source, 0, "it unpacks to more than the limit of %s; unpack it first",
                     size_text(MAX_UNPACKED).text);
}

static bool keep(const struct source *source, struct buffer *to, const void *bytes, size_t size)
{
    return within_limit(source, (double)(to->size + size)) &&
           buffer_append(to, bytes, size, source);
}

static bool copy_all(struct source *source, struct buffer *to)
{
    char chunk[CHUNK];
    for (size_t size; (size = source_read(source, chunk, sizeof chunk)) > 0;)
        if (!keep(source, to, chunk, size))
            return false;
    return source->fault->outcome == OUTCOME_OK;
}

/* With zlib, since libarchive does not compare gzip's checksum. Streams may follow one another. */
static bool gunzip(struct source *source, struct buffer *to)
{
    enum { GZIP_WINDOW = 16 + MAX_WBITS };
    unsigned char in[CHUNK];
    unsigned char out[CHUNK];
    z_stream z = {0};
    if (inflateInit2(&z, GZIP_WINDOW) != Z_OK)
        return OUT_OF_MEMORY(source->fault);
    int status = Z_OK;
    bool done = true;
    while (done && (status == Z_OK || status == Z_STREAM_END)) {
        if (z.avail_in == 0) {
            z.next_in = in;
            z.avail_in = (uInt)source_read(source, in, sizeof in);
        }
        if (status == Z_STREAM_END && (z.avail_in == 0 || *z.next_in == 0))
            break;
        if (status == Z_STREAM_END)
            inflateReset(&z);
        z.next_out = out;
        z.avail_out = sizeof out;
        status = inflate(&z, Z_NO_FLUSH);
        done = keep(source, to, out, sizeof out - z.avail_out);
    }
    done = done && (status != Z_MEM_ERROR || OUT_OF_MEMORY(source->fault)) &&
           (status == Z_STREAM_END ||
            REJECT_AT(source, 0, "damaged gzip data: %s", z.msg ? z.msg : "truncated"));
    inflateEnd(&z);
    return done;
}

static bool damaged(const struct members *m, struct archive *archive)
{
    const char *cause = archive_error_string(archive);
    return REJECT_AT(m->source, 0, "cannot unpack the archive: %s",
                     cause ? cause : "it is damaged");
}

static bool add_member(struct members *m, const char *name)
{
    if (m->count == MAX_MEMBERS)
        return REJECT_AT(m->source, 0, "the archive has more than the limit of %d members",
                         MAX_MEMBERS);
    m->list[m->count].name = strdup(name);
    return m->list[m->count++].name || OUT_OF_MEMORY(m->source->fault);
}

static bool take_members(struct members *m, struct archive *archive)
{
    char chunk[CHUNK];
    double total = 0;
    struct archive_entry *entry = NULL;
    for (int status; (status = archive_read_next_header(archive, &entry)) != ARCHIVE_EOF;) {
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            return damaged(m, archive);
        const char *name = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "?";
        const char *slash = strrchr(name, '/');
        if (archive_entry_filetype(entry) != AE_IFREG || (slash ? slash[1] : *name) == '.')
            continue;
        if (!within_limit(m->source, total + (double)archive_entry_size(entry)) ||
            !add_member(m, name))
            return false;
        for (la_ssize_t size; (size = archive_read_data(archive, chunk, sizeof chunk)) != 0;) {
            if (size < 0)
                return damaged(m, archive);
            total += (double)size;
            if (!within_limit(m->source, total) ||
                !buffer_append(&m->list[m->count - 1].content, chunk, (size_t)size, m->source))
                return false;
        }
    }
    return true;
}

static bool open_container(struct members *m, const struct buffer *whole)
{
    struct archive *archive = archive_read_new();
    if (!archive)
        return OUT_OF_MEMORY(m->source->fault);
    const bool done =
        archive_read_support_format_tar(archive) == ARCHIVE_OK &&
                archive_read_support_format_zip_seekable(archive) == ARCHIVE_OK &&
                archive_read_open_memory(archive, whole->bytes, whole->size) == ARCHIVE_OK
            ? take_members(m, archive)
            : damaged(m, archive);
    archive_read_free(archive);
    return done;
}

bool members_unpack(struct members *m, struct source *source)
{
    struct buffer whole = {0};
    *m = (struct members){source, 0, calloc(MAX_MEMBERS, sizeof *m->list)};
    if (!m->list)
        return OUT_OF_MEMORY(source->fault);
    bool done = (is_gzip(source) ? gunzip : copy_all)(source, &whole);
    if (done && !is_container(whole.bytes, whole.size)) {
        m->list[0].content = whole;
        return add_member(m, "");
    }
    done = done && open_container(m, &whole);
    free(whole.bytes);
    return done;
}

#else

bool members_unpack(struct members *m, struct source *source)
{
    *m = (struct members){.source = source};
    return REJECT_AT(
        source, 0,
        "this is gzip, tar or zip, and the tool was built without libarchive: unpack it first");
}

#endif

void members_free(struct members *m)
{
    for (int64_t i = 0; i < m->count; i++) {
        free(m->list[i].name);
        free(m->list[i].content.bytes);
    }
    free(m->list);
}

const struct member *find_member(const struct members *m, const char *name)
{
    for (int64_t i = 0; i < m->count; i++)
        if (strcmp(m->list[i].name, name) == 0)
            return &m->list[i];
    return NULL;
}

bool member_open(const struct members *m, const struct member *member, struct opened *opened)
{
    const struct source *outer = m->source;
    const struct buffer *content = &member->content;
    snprintf(opened->name, sizeof opened->name, "%s%s%s", outer->name, *member->name ? ": " : "",
             member->name);
    opened->source = (struct source){
        .file = fmemopen(content->size ? content->bytes : opened->name, content->size, "rb"),
        .name = opened->name,
        .memory = outer->memory,
        .layout = outer->layout,
        .fault = outer->fault};
    return opened->source.file ? source_open(&opened->source) : OUT_OF_MEMORY(outer->fault);
}

void member_close(struct opened *opened)
{
    source_close(&opened->source);
    if (opened->source.file)
        fclose(opened->source.file);
}
