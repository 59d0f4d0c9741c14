/* gzip, tar and zip, unpacked in memory. */
#ifndef IO_ARCHIVE_H
#define IO_ARCHIVE_H

#include "io/buffer.h"

enum { MAX_UNPACKED = 1 << 30, MAX_MEMBERS = 1000 };

struct member {
    char *name; /* empty for a file that was only compressed */
    struct buffer content;
};

/* The regular files of an archive, without hidden ones. */
struct members {
    struct source *source;
    int64_t count;
    struct member *list;
};

/* A member as a source of its own. */
struct opened {
    struct source source;
    char name[FAULT_SIZE / 4];
};

bool is_archive(const struct source *source);

/* Whatever follows, call members_free. */
bool members_unpack(struct members *members, struct source *source);
void members_free(struct members *members);

const struct member *find_member(const struct members *members, const char *name);

/* Whatever follows, call member_close, which also takes one that is all zeros. */
bool member_open(const struct members *members, const struct member *member, struct opened *opened);
void member_close(struct opened *opened);

#endif
