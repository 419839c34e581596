/* The C API behind the firmware's link, so that its decisions can be compared with Rust's.
 * Before serving, it checks that the API refuses what it should. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "matchplan.h"
#include "other.h"

enum { SEED, NEW_DAY, DISPATCH, OFFER, RELEASE, HOLD, SET_RETURN, SET_OFFLINE, SET_ONLINE };

static uint8_t bytes[1 << 22], state[1 << 16], snapshot[1 << 17];
static matchplan_candidate candidates[4096];
static matchplan_plan plan;
static matchplan_dispatcher device;

static void check_refusals(size_t size) {
    matchplan_decision decision;
    matchplan_info info;
    matchplan_unit_state unit;
    uint32_t number, step;
    bool on_shift;
    assert(matchplan_new_day(NULL) == MATCHPLAN_STATUS_BAD_ARGUMENT);
    assert(matchplan_new_day(&device) == MATCHPLAN_STATUS_BAD_ARGUMENT);
    assert(matchplan_plan_load(&plan, NULL, size) == MATCHPLAN_STATUS_BAD_ARGUMENT);
    assert(matchplan_plan_load(&plan, bytes, size - 1) == MATCHPLAN_STATUS_TRUNCATED);
    bytes[size - 1] ^= 1;
    assert(matchplan_plan_load(&plan, bytes, size) == MATCHPLAN_STATUS_DAMAGED);
    assert(matchplan_plan_info(&plan, &info) == MATCHPLAN_STATUS_BAD_ARGUMENT);
    bytes[size - 1] ^= 1;
    assert(!matchplan_plan_load(&plan, bytes, sizeof bytes) && !matchplan_plan_info(&plan, &info));
    assert(info.plan_bytes == size && info.format_version == 1);
    assert(!matchplan_plan_capacity(&plan, 0, &number) && number >= 1);
    assert(matchplan_plan_capacity(&plan, info.resources, &number) == MATCHPLAN_STATUS_UNKNOWN_RESOURCE);
    assert(!matchplan_plan_on_shift(&plan, info.resources, 0, &on_shift) && !on_shift);
    assert(info.policy != MATCHPLAN_POLICY_PRICES || (!matchplan_plan_ticks(&plan, -150, -2, &number) && number == 0));
    if (matchplan_plan_busy_steps(&plan, 0, &number) == MATCHPLAN_STATUS_OK) {
        assert(number == 1 && info.step_seconds > 0);
    } else {
        assert(matchplan_plan_step_at(&plan, 0, &number) == MATCHPLAN_STATUS_NEEDS_CLOCK);
    }

    assert(matchplan_start(&device, &plan, state, info.min_state_bytes - 1, 0) == MATCHPLAN_STATUS_STATE_TOO_SMALL);
    assert(!matchplan_start(&device, &plan, state, info.state_bytes, 0));
    assert(matchplan_dispatch(&device, 0, 0, NULL) == MATCHPLAN_STATUS_BAD_ARGUMENT);
    assert(matchplan_dispatch(&device, info.steps, 0, &decision) == MATCHPLAN_STATUS_UNKNOWN_STEP);
    assert(!matchplan_turn_to_day(&device, 9) && !matchplan_hold(&device, 0, 0));
    assert(matchplan_start(&device, &plan, state, info.min_state_bytes - 1, 0) == MATCHPLAN_STATUS_STATE_TOO_SMALL);
    assert(!matchplan_turn_to_day(&device, 9) && !matchplan_get_unit(&device, 0, 0, &unit) && unit.held);
    assert(!matchplan_get_time(&device, &number, &step) && number == 9 && (step == MATCHPLAN_NONE) != info.replan);
    assert(matchplan_save(&device, 0, snapshot, info.snapshot_bytes - 1) == MATCHPLAN_STATUS_BUFFER_TOO_SMALL);
    assert(matchplan_turn_to_day(&device, 8) == MATCHPLAN_STATUS_BACK_IN_TIME);
    assert(matchplan_resume(&device, snapshot, snapshot, 0, &number) == MATCHPLAN_STATUS_BUFFER_TOO_SMALL);
    assert(matchplan_restore(&device, bytes, size, &number) == MATCHPLAN_STATUS_WRONG_MAGIC);

    /* A dispatcher does not outlive its plan. */
    assert(matchplan_plan_load(&plan, bytes, 0) == MATCHPLAN_STATUS_TRUNCATED);
    assert(matchplan_new_day(&device) == MATCHPLAN_STATUS_BAD_ARGUMENT);
    assert(!matchplan_plan_load(&plan, OTHER_BYTES, OTHER_SIZE));
    assert(matchplan_dispatch(&device, 0, 0, &decision) == MATCHPLAN_STATUS_BAD_ARGUMENT);
    assert(!matchplan_plan_info(&plan, &info) && info.ids_fingerprint == OTHER_IDS_FINGERPRINT);
    assert(!matchplan_plan_load(&plan, bytes, size));
}

/* A failed call overwrites the last decision, and leaves a number that the caller may have preset. */
static void check_results_of_failures(void) {
    matchplan_plan empty = {{0}};
    matchplan_decision sent = {.reason = MATCHPLAN_REASON_BEST_SURPLUS, .surplus = 1}, decision = sent;
    uint32_t number = 7;
    assert(matchplan_dispatch(&device, MATCHPLAN_NONE, 0, &decision) && decision.resource == MATCHPLAN_NONE);
    decision = sent;
    assert(matchplan_offer(NULL, 0, NULL, 0, &decision) && decision.resource == MATCHPLAN_NONE);
    assert(decision.copy == MATCHPLAN_NONE && decision.reason == MATCHPLAN_REASON_NOT_PLANNED && !decision.surplus);
    assert(matchplan_plan_step_at(&empty, 1, &number) && matchplan_plan_busy_steps(&empty, 1, &number));
    assert(matchplan_restore(&device, NULL, 0, &number) && number == 7);

    /* The comparison is of mixed signs, as it is in the programs that keep a resource in an int. */
    int kept = (int)decision.resource;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-compare"
    assert(kept == MATCHPLAN_NONE);
#pragma GCC diagnostic pop
}

static void check_midnight_and_damaged_slots(void) {
    static uint8_t slots[2][sizeof snapshot];
    matchplan_info info;
    matchplan_unit_state unit;
    uint32_t sequence;
    bool fell_back;
    assert(!matchplan_plan_info(&plan, &info) && !matchplan_start(&device, &plan, state, sizeof state, 0));
    assert(!matchplan_carry_to_day(&device, 9) && !matchplan_hold(&device, 0, 0));
    assert(matchplan_carry_to_day(&device, 10) == (info.replan ? MATCHPLAN_STATUS_REPLAN_OVER : MATCHPLAN_STATUS_OK));
    assert(!matchplan_get_unit(&device, 0, 0, &unit) && unit.held);

    assert(!matchplan_save(&device, 0, slots[0], sizeof snapshot) && !matchplan_save(&device, 1, slots[1], sizeof snapshot));
    assert(!matchplan_resume_checked(&device, slots[0], slots[1], sizeof snapshot, &sequence, &fell_back));
    assert(sequence == 2 && !fell_back);
    slots[1][20] ^= 1;
    assert(!matchplan_resume_checked(&device, slots[0], slots[1], sizeof snapshot, &sequence, &fell_back));
    assert(sequence == 1 && fell_back);
}

static matchplan_status reboot(void) {
    uint32_t sequence;
    assert(!matchplan_save(&device, 41, snapshot, sizeof snapshot));
    assert(!matchplan_start(&device, &plan, state, sizeof state, 0));
    matchplan_status status = matchplan_restore(&device, snapshot, sizeof snapshot, &sequence);
    assert(sequence == 41);
    return status;
}

static matchplan_status serve(const uint32_t message[4], matchplan_decision *decision) {
    uint32_t a = message[1], b = message[2];
    switch (message[0]) {
    case SEED: return matchplan_start(&device, &plan, state, sizeof state, (uint64_t)b << 32 | a);
    case NEW_DAY: return matchplan_new_day(&device);
    case DISPATCH: return matchplan_dispatch(&device, a, b, decision);
    case OFFER:
        assert(b <= 4096 && fread(candidates, sizeof *candidates, b, stdin) == b);
        return matchplan_offer(&device, a, candidates, b, decision);
    case RELEASE: return matchplan_release(&device, a, b);
    case HOLD: return matchplan_hold(&device, a, b);
    case SET_RETURN: return matchplan_set_return(&device, a, b, message[3]);
    case SET_OFFLINE: return matchplan_set_offline(&device, a, b);
    case SET_ONLINE: return matchplan_set_online(&device, a, b);
    default: return reboot();
    }
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    if (!file) return EXIT_FAILURE;
    check_refusals(fread(bytes, 1, sizeof bytes, file));
    check_results_of_failures();
    check_midnight_and_damaged_slots();
    assert(!matchplan_start(&device, &plan, state, sizeof state, 0));
    uint32_t message[4] = {NEW_DAY};
    do {
        matchplan_decision d = {.reason = -1};
        uint32_t refused = serve(message, &d) != MATCHPLAN_STATUS_OK;
        uint32_t reply[] = {refused, (uint32_t)d.reason, d.resource, d.copy, d.value, d.price};
        fwrite(reply, sizeof reply, 1, stdout);
        fflush(stdout);
    } while (fread(message, sizeof message, 1, stdin) == 1);
    return EXIT_SUCCESS;
}
