/* HTTP requests, through libcurl. */
#ifndef HAULPLAN_FORMATS_ROADS_HTTP_H
#define HAULPLAN_FORMATS_ROADS_HTTP_H

#include "haulplan/base/error.h"

#include <stdint.h>

typedef struct HttpClient HttpClient;

/* NULL if libcurl is not installed. */
HttpClient *http_open(double timeout_s, Error *error);
void http_close(HttpClient *client);

/* Its texts last until the client's next request. */
typedef struct HttpReply {
    int32_t status;   /* 0 if no whole reply came */
    const char *body; /* or, without a status, what went wrong */
    int32_t length;
    bool may_pass;        /* without a status: trying again could help */
    double retry_after_s; /* as the server asks, or 0 */
} HttpReply;

/* Redirects are not followed. */
HttpReply http_get(HttpClient *client, const char *url);

#endif
