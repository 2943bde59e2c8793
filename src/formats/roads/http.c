/* libcurl brings some thirty other libraries with it, so it is loaded only when it is wanted, and
 * never by the daemon. */
#include "formats/roads/http.h"

#include "haulplan/base/memory.h"

#include <curl/curl.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

enum { BODY_BYTES_MAX = 64 * 1024 * 1024, CONNECT_MS_MAX = 10000 };

typedef struct CurlCalls {
    CURL *(*init)(void);
    CURLcode (*set)(CURL *, CURLoption, ...);
    CURLcode (*perform)(CURL *);
    CURLcode (*get)(CURL *, CURLINFO, ...);
    const char *(*explain)(CURLcode);
    void (*clean_up)(CURL *);
} CurlCalls;

struct HttpClient {
    CurlCalls curl;
    CURL *handle;
    char trouble[CURL_ERROR_SIZE];
    char *body;
    int32_t length, capacity;
};

static size_t take_bytes(char *bytes, size_t size, size_t count, void *context) {
    HttpClient *client = context;
    if (size * count > (size_t)(BODY_BYTES_MAX - client->length)) {
        return 0;
    }
    RESERVE(client->body, client->capacity, client->length + (int64_t)(size * count));
    memcpy(client->body + client->length, bytes, size * count);
    client->length += (int32_t)(size * count);
    return size * count;
}

static bool load_calls(CurlCalls *curl) {
    void *library = dlopen("libcurl.so.4", RTLD_NOW);
    library = library ? library : dlopen("libcurl-gnutls.so.4", RTLD_NOW);
    return library && (curl->init = dlsym(library, "curl_easy_init")) &&
           (curl->set = dlsym(library, "curl_easy_setopt")) &&
           (curl->perform = dlsym(library, "curl_easy_perform")) &&
           (curl->get = dlsym(library, "curl_easy_getinfo")) &&
           (curl->explain = dlsym(library, "curl_easy_strerror")) &&
           (curl->clean_up = dlsym(library, "curl_easy_cleanup"));
}

HttpClient *http_open(double timeout_s, Error *error) {
    CurlCalls curl;
    CURL *handle = load_calls(&curl) ? curl.init() : NULL;
    if (!handle) {
        error_set(error, ERROR_SYSTEM, "--osrm needs libcurl; install the package libcurl4");
        return NULL;
    }
    HttpClient *client = NEW_ARRAY(HttpClient, 1);
    client->curl = curl;
    client->handle = handle;
    long timeout_ms = (long)(timeout_s * 1000);
    curl.set(handle, CURLOPT_WRITEFUNCTION, take_bytes);
    curl.set(handle, CURLOPT_WRITEDATA, client);
    curl.set(handle, CURLOPT_ERRORBUFFER, client->trouble);
    curl.set(handle, CURLOPT_TIMEOUT_MS, timeout_ms);
    curl.set(handle, CURLOPT_CONNECTTIMEOUT_MS,
             timeout_ms < CONNECT_MS_MAX ? timeout_ms : CONNECT_MS_MAX);
    curl.set(handle, CURLOPT_ACCEPT_ENCODING, "");
    curl.set(handle, CURLOPT_USERAGENT, "haulplan/" HAULPLAN_VERSION);
    return client;
}

void http_close(HttpClient *client) {
    client->curl.clean_up(client->handle);
    free(client->body);
    free(client);
}

HttpReply http_get(HttpClient *client, const char *url) {
    const CurlCalls *curl = &client->curl;
    client->length = 0;
    *client->trouble = '\0';
    curl->set(client->handle, CURLOPT_URL, url);
    CURLcode result = curl->perform(client->handle);
    if (result != CURLE_OK) {
        return (HttpReply){.body = *client->trouble ? client->trouble : curl->explain(result),
                           .may_pass = result != CURLE_URL_MALFORMAT &&
                                       result != CURLE_WRITE_ERROR &&
                                       result != CURLE_PEER_FAILED_VERIFICATION};
    }
    long status = 0;
    curl_off_t retry_after = 0;
    curl->get(client->handle, CURLINFO_RESPONSE_CODE, &status);
    curl->get(client->handle, CURLINFO_RETRY_AFTER, &retry_after);
    return (HttpReply){.status = (int32_t)status,
                       .body = client->body ? client->body : "",
                       .length = client->length,
                       .retry_after_s = (double)retry_after};
}
