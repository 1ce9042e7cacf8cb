// A TCP relay on loopback that makes a server seem far away.
//
//     relay HOST PORT ROUND_TRIP_MICROSECONDS
//
// It prints the port that it listens on. Whatever it reads, it passes on half a round trip later,
// and it goes on reading meanwhile: like distance, it adds delay and does not limit throughput.
// It is in C because it shares the cores with what is being measured.

#define _GNU_SOURCE
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum { SECOND = 1000000000, LARGEST_READ = 65536 };

// Bytes on their way. An empty one stands for the end of the stream.
struct parcel {
    struct parcel *next;
    int64_t due;
    size_t length;
    char bytes[];
};

struct direction {
    int from;
    int to;
};

static struct addrinfo *server;
static int64_t one_way_nanoseconds;

static void fail(const char *what) {
    perror(what);
    exit(1);
}

static int64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (int64_t)time.tv_sec * SECOND + time.tv_nsec;
}

static struct parcel *receive(int from) {
    char bytes[LARGEST_READ];
    ssize_t count = read(from, bytes, sizeof bytes);
    size_t length = count > 0 ? (size_t)count : 0;
    struct parcel *parcel = malloc(sizeof *parcel + length);
    if (!parcel) fail("malloc");
    parcel->next = NULL;
    parcel->due = now() + one_way_nanoseconds;
    parcel->length = length;
    memcpy(parcel->bytes, bytes, length);
    return parcel;
}

// Carries one direction of a connection until it ends.
static void *carry(void *argument) {
    const struct direction *direction = argument;
    struct pollfd source = {.fd = direction->from, .events = POLLIN};
    struct parcel *first = NULL;
    struct parcel *last = NULL;
    while (first || source.fd >= 0) {
        int64_t left = first ? first->due - now() : 0;
        if (first && left <= 0) {
            // A failure needs no handling here: the other direction reads it as the end.
            send(direction->to, first->bytes, first->length, MSG_NOSIGNAL);
            struct parcel *sent = first;
            first = sent->next;
            free(sent);
            continue;
        }
        struct timespec patience = {.tv_sec = left / SECOND, .tv_nsec = left % SECOND};
        if (ppoll(&source, 1, first ? &patience : NULL, NULL) <= 0) continue;
        struct parcel *parcel = receive(source.fd);
        if (first) {
            last->next = parcel;
        } else {
            first = parcel;
        }
        last = parcel;
        // `ppoll` passes over a negative descriptor, and so only sleeps.
        if (parcel->length == 0) source.fd = -1;
    }
    shutdown(direction->to, SHUT_WR);
    return NULL;
}

static int connect_to_server(void) {
    for (const struct addrinfo *address = server; address; address = address->ai_next) {
        int far = socket(address->ai_family, SOCK_STREAM, 0);
        if (far < 0) continue;
        if (connect(far, address->ai_addr, address->ai_addrlen) == 0) return far;
        close(far);
    }
    fail("connect");
    return -1;
}

static void *serve(void *argument) {
    int near = (int)(intptr_t)argument;
    int far = connect_to_server();
    int yes = 1;
    setsockopt(near, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    setsockopt(far, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    struct direction out = {.from = near, .to = far};
    struct direction back = {.from = far, .to = near};
    pthread_t other;
    if (pthread_create(&other, NULL, carry, &back)) fail("pthread_create");
    carry(&out);
    pthread_join(other, NULL);
    close(near);
    close(far);
    return NULL;
}

int main(int count, char **arguments) {
    const struct addrinfo stream = {.ai_socktype = SOCK_STREAM};
    if (count != 4 || getaddrinfo(arguments[1], arguments[2], &stream, &server)) {
        fputs("usage: relay HOST PORT ROUND_TRIP_MICROSECONDS, with a host that resolves\n", stderr);
        return 2;
    }
    one_way_nanoseconds = atoll(arguments[3]) * 1000 / 2;
    // Linux otherwise lets each timer run 50 microseconds late. Threads inherit this.
    prctl(PR_SET_TIMERSLACK, 1UL);

    struct sockaddr_in own = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof own;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    if (bind(listener, (struct sockaddr *)&own, size) || listen(listener, SOMAXCONN)) fail("listen");
    getsockname(listener, (struct sockaddr *)&own, &size);
    printf("%d\n", ntohs(own.sin_port));
    fflush(stdout);

    for (;;) {
        int near = accept(listener, NULL, NULL);
        if (near < 0) fail("accept");
        pthread_t thread;
        if (pthread_create(&thread, NULL, serve, (void *)(intptr_t)near)) fail("pthread_create");
        pthread_detach(thread);
    }
}
