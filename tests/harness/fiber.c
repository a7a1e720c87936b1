/* Coroutines on ucontext, which tell AddressSanitizer when they change stacks. */
#include "tests/harness/fiber.h"

#include <glib.h>
#include <stdint.h>
#include <ucontext.h>

enum { STACK_BYTES = 1 << 20 };

/* Weak, so that they are NULL in a build without the sanitizer. */
void __sanitizer_start_switch_fiber(void **saved, const void *bottom, size_t size)
    __attribute__((weak));
void __sanitizer_finish_switch_fiber(void *saved, const void **old_bottom, size_t *old_size)
    __attribute__((weak));

typedef struct {
    ucontext_t registers;
    const void *stack;
    size_t stack_size;
    void *sanitizer_state;
} side;

struct fiber {
    side inside, outside;
    void (*body)(void *argument);
    void *argument, *stack;
    bool returned;
};

static void arrive(side *here, side *from)
{
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(here->sanitizer_state, &from->stack, &from->stack_size);
}

/* Not swapcontext, about which the sanitizer warns however it is used. */
static void cross(side *from, side *to, bool for_good)
{
    volatile bool back = false;
    getcontext(&from->registers);
    if (back) {
        arrive(from, to);
        return;
    }
    back = true;
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(for_good ? NULL : &from->sanitizer_state, to->stack,
                                       to->stack_size);
    setcontext(&to->registers);
}

/* makecontext passes only integers. */
static void enter(unsigned high, unsigned low)
{
    fiber *self = (fiber *)(uintptr_t)((uint64_t)high << 32 | low);
    arrive(&self->inside, &self->outside);
    self->body(self->argument);
    self->returned = true;
    cross(&self->inside, &self->outside, true);
}

fiber *fiber_new(void (*body)(void *argument), void *argument)
{
    fiber *self = g_new0(fiber, 1);
    self->body = body;
    self->argument = argument;
    self->inside.stack = self->stack = g_malloc(STACK_BYTES);
    self->inside.stack_size = STACK_BYTES;
    getcontext(&self->inside.registers);
    self->inside.registers.uc_stack = (stack_t){.ss_sp = self->stack, .ss_size = STACK_BYTES};
    uint64_t address = (uintptr_t)self;
    makecontext(&self->inside.registers, (void (*)(void))enter, 2, (unsigned)(address >> 32),
                (unsigned)address);
    return self;
}

void fiber_free(fiber *self)
{
    g_free(self->stack);
    g_free(self);
}

bool fiber_resume(fiber *self)
{
    cross(&self->outside, &self->inside, false);
    return self->returned;
}

void fiber_yield(fiber *self)
{
    cross(&self->inside, &self->outside, false);
}
