/* The probe of `src/probe.rs` through the C API. With BASELINE defined it leaves the library out,
 * so the difference in size is the library's, with the memcpy and division that it brings. */
#include "matchplan.h"

#ifdef BASELINE
#define CALL(call) MATCHPLAN_STATUS_OK
#else
#define CALL(call) call
#endif

/* From the link's messages in `src/link.rs`, and from Arm's semihosting. */
enum { DISPATCH = 2, OFFER = 3 };
enum { OPEN = 0x01, WRITE = 0x05, READ = 0x06, EXIT = 0x18, EXIT_NORMALLY = 0x20026 };
enum { FOR_READING = 0, FOR_WRITING = 4 };

extern const uint8_t _plan_start[], _plan_end[], _stack_top[];

static matchplan_plan plan;
static matchplan_dispatcher dispatcher;
static matchplan_decision decision;
static matchplan_candidate candidates[256];
static uint8_t state[4608];

static uintptr_t host(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = operation, r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static uintptr_t host_with(uintptr_t operation, uintptr_t a, uintptr_t b, uintptr_t c) {
    uintptr_t arguments[] = {a, b, c};
    return host(operation, (uintptr_t)arguments);
}

/* When the host hangs up, the device powers off. */
static void receive(uintptr_t input, void *buffer, size_t size) {
    for (size_t missing = size; missing > 0;) {
        size_t left = host_with(READ, input, (uintptr_t)buffer + size - missing, missing);
        if (left >= missing) host(EXIT, EXIT_NORMALLY);
        missing = left;
    }
}

void reset(void) {
    uintptr_t input = host_with(OPEN, (uintptr_t) ":tt", FOR_READING, 3);
    uintptr_t output = host_with(OPEN, (uintptr_t) ":tt", FOR_WRITING, 3);
    bool failed = CALL(matchplan_plan_load(&plan, _plan_start, (size_t)(_plan_end - _plan_start))) ||
                  CALL(matchplan_start(&dispatcher, &plan, state, sizeof state, 0));
    uint32_t greeting[] = {failed, sizeof dispatcher, sizeof plan, sizeof state, 0, 0};
    host_with(WRITE, output, (uintptr_t)greeting, sizeof greeting);
    for (;;) {
        uint32_t message[4];
        receive(input, message, sizeof message);
        if (message[0] == DISPATCH) {
            failed = CALL(matchplan_dispatch(&dispatcher, message[1], message[2], &decision));
        } else if (message[0] == OFFER) {
            receive(input, candidates, message[2] * sizeof *candidates);
            failed = CALL(matchplan_offer(&dispatcher, message[1], candidates, message[2], &decision));
        } else {
            failed = CALL(matchplan_new_day(&dispatcher));
            decision.reason = -1;
        }
        uint32_t reply[] = {failed,        (uint32_t)decision.reason, decision.resource,
                            decision.copy, decision.value,            decision.price};
        host_with(WRITE, output, (uintptr_t)reply, sizeof reply);
    }
}

__attribute__((section(".vectors"), used)) static const struct {
    const void *stack;
    void (*reset)(void);
} vectors = {_stack_top, reset};
