/* The ring by itself. Both ends use one mapping, so ThreadSanitizer sees every access. */
#include "ambassador/link/ring.h"

#include <sched.h>
#include <stdlib.h>

#include "tests/link/fixture.h"

enum { FRAMES = 600, SEED = 7 };

static ring *ring_at(uint32_t position)
{
    ring *shared = memset(aligned_alloc(CACHE_LINE, sizeof *shared), 0, sizeof *shared);
    shared->written = shared->read = position;
    return shared;
}

static size_t size_of_frame(GRand *sizes, unsigned number)
{
    if (number % 100 == 99)
        return g_rand_int_range(sizes, RING_BYTES - 8, 3 * RING_BYTES);
    return g_rand_int_range(sizes, 1, number % 2 ? 16 : 5000);
}

static void *write_frames(void *context)
{
    g_autoptr(GRand) sizes = g_rand_new_with_seed(SEED);
    for (unsigned number = 0; number < FRAMES; number++) {
        size_t size = size_of_frame(sizes, number);
        g_autofree uint8_t *frame = pattern_new(size, number);
        while (ring_write(context, frame, size) == RING_AGAIN)
            sched_yield();
    }
    return NULL;
}

START_TEST(frames_cross_between_threads_while_the_positions_wrap)
{
    uint32_t start = UINT32_MAX - 3 * RING_BYTES;
    ring_writer writer = {ring_at(start), start};
    ring_reader reader = {writer.shared, start};
    pthread_t thread;
    pthread_create(&thread, NULL, write_frames, &writer);
    g_autoptr(GRand) sizes = g_rand_new_with_seed(SEED);
    for (unsigned number = 0; number < FRAMES; number++) {
        const uint8_t *frame = NULL;
        size_t size = 0;
        ring_result result;
        while ((result = ring_read(&reader, &frame, &size)) == RING_AGAIN)
            sched_yield();
        ck_assert(result == RING_DONE && size == size_of_frame(sizes, number));
        g_autofree uint8_t *expected = pattern_new(size, number);
        ck_assert(memcmp(frame, expected, size) == 0);
    }
    pthread_join(thread, NULL);
    ck_assert_uint_lt(reader.position, start);
    g_free(reader.frame);
    free(writer.shared);
}
END_TEST

START_TEST(a_frame_cannot_be_changed_once_it_is_read)
{
    ring_writer writer = {ring_at(0)};
    ring_reader reader = {writer.shared};
    const uint8_t *frame = NULL;
    ck_assert(ring_write(&writer, "checked", 8) == RING_DONE);
    ck_assert(ring_read(&reader, &frame, &(size_t){0}) == RING_DONE);
    memset(writer.shared->bytes, 'x', RING_BYTES);
    ck_assert_str_eq((const char *)frame, "checked");
    g_free(reader.frame);
    free(writer.shared);
}
END_TEST

START_TEST(a_full_ring_asks_once_to_be_told_of_room)
{
    ring_writer writer = {ring_at(0)};
    ring_reader reader = {writer.shared};
    g_autofree uint8_t *frame = pattern_new(RING_BYTES, 0);
    ck_assert(!ring_owes_room(&reader));
    ck_assert(ring_write(&writer, frame, RING_BYTES) == RING_AGAIN);
    ck_assert(ring_read(&reader, &(const uint8_t *){NULL}, &(size_t){0}) == RING_AGAIN);
    ck_assert(ring_owes_room(&reader));
    ck_assert(!ring_owes_room(&reader));
    ck_assert(ring_write(&writer, frame, RING_BYTES) == RING_DONE);
    g_free(reader.frame);
    free(writer.shared);
}
END_TEST

static const struct {
    uint32_t written, length;
} impossible[] = {
    {RING_BYTES + 1, 8}, {UINT32_MAX, 8}, {3, 8}, {8, 0}, {8, LINK_MAX_FRAME + 1}, {8, UINT32_MAX},
};

START_TEST(a_reader_rejects_what_no_writer_could_have_written)
{
    ring_reader reader = {ring_at(0)};
    reader.shared->written = impossible[_i].written;
    memcpy(reader.shared->bytes, &impossible[_i].length, sizeof(uint32_t));
    ck_assert(ring_read(&reader, &(const uint8_t *){NULL}, &(size_t){0}) == RING_CORRUPT);
    free(reader.shared);
}
END_TEST

START_TEST(a_writer_rejects_a_reader_that_is_ahead_of_it)
{
    ring_writer writer = {ring_at(0)};
    writer.shared->read = 1;
    ck_assert(ring_write(&writer, "x", 1) == RING_CORRUPT);
    free(writer.shared);
}
END_TEST

Suite *ring_suite(void)
{
    Suite *suite = suite_create("ring");
    TCase *tests = add_case(suite, "ring");
    tcase_add_test(tests, frames_cross_between_threads_while_the_positions_wrap);
    tcase_add_test(tests, a_frame_cannot_be_changed_once_it_is_read);
    tcase_add_test(tests, a_full_ring_asks_once_to_be_told_of_room);
    tcase_add_loop_test(tests, a_reader_rejects_what_no_writer_could_have_written, 0,
                        G_N_ELEMENTS(impossible));
    tcase_add_test(tests, a_writer_rejects_a_reader_that_is_ahead_of_it);
    return suite;
}
