/* Shared memory and the door, as both ends of a link use them. */
#include "ambassador/link/segment.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* An end that rings without pause cannot hold the other in door_drain. */
enum { MOST_RINGS_AT_ONCE = 8 };

socklen_t door_address(const char *door, struct sockaddr_un *address)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    int length = g_snprintf(address->sun_path + 1, sizeof address->sun_path - 1, "treaty-%.*s",
                            LINK_NAME_BYTES, door);
    return offsetof(struct sockaddr_un, sun_path) + 1 + length;
}

pid_t door_owner(int socket)
{
    struct ucred owner;
    socklen_t size = sizeof owner;
    if (getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &owner, &size) < 0 || owner.uid != geteuid())
        return -1;
    return owner.pid;
}

void door_ring(int socket, _Atomic uint32_t *asleep)
{
    /* A full socket is already ringing, and a closed one is noticed by its hang-up. */
    if (atomic_load(asleep) && atomic_exchange(asleep, 0))
        (void)send(socket, "", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

bool door_drain(int socket)
{
    char byte;
    struct iovec sink = {&byte, 1};
    struct mmsghdr rings[MOST_RINGS_AT_ONCE];
    for (size_t i = 0; i < G_N_ELEMENTS(rings); i++)
        rings[i] = (struct mmsghdr){.msg_hdr = {.msg_iov = &sink, .msg_iovlen = 1}};
    int count = recvmmsg(socket, rings, G_N_ELEMENTS(rings), MSG_DONTWAIT, NULL);
    if (count < 0)
        return errno == EAGAIN || errno == EINTR;
    return count > 0 && rings[count - 1].msg_len > 0;
}

bool process_has_ended(pid_t process)
{
    if (process <= 0)
        return false;
    int descriptor = syscall(SYS_pidfd_open, process, 0);
    if (descriptor < 0)
        return errno == ESRCH;
    bool ended = poll(&(struct pollfd){descriptor, POLLIN}, 1, 0) > 0;
    close(descriptor);
    return ended;
}

void *shared_memory_new(size_t size, int *descriptor)
{
    *descriptor = memfd_create("treaty", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (*descriptor < 0)
        return NULL;
    void *memory = NULL;
    if (ftruncate(*descriptor, size) == 0 &&
        fcntl(*descriptor, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0)
        memory = shared_memory_map(*descriptor, size);
    if (!memory) {
        int cause = errno;
        close(*descriptor);
        *descriptor = -1;
        errno = cause;
    }
    return memory;
}

void *shared_memory_map(int descriptor, size_t size)
{
    struct stat about;
    int seals = fcntl(descriptor, F_GET_SEALS);
    if (seals < 0 || !(seals & F_SEAL_SHRINK) || fstat(descriptor, &about) < 0 ||
        (size_t)about.st_size != size) {
        errno = EINVAL;
        return NULL;
    }
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    return memory == MAP_FAILED ? NULL : memory;
}
