/* The files of rti/web/page, which `embed` turns into C. */
#ifndef RTI_WEB_FILES_H
#define RTI_WEB_FILES_H

#include <stddef.h>

typedef struct {
    const char *path; /* As in a URL, such as "/map.js" */
    const unsigned char *bytes;
    size_t size;
} page_file;

/* Ends with a row that has no path. */
extern const page_file page_files[];

#endif
