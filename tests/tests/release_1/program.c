/* Firmware written against release 1.0: it uses every item of that release's header, and of what
 * `export` wrote. `plan.h` is exported from the golden `returns.plan`: two vans and a bike. */
#undef NDEBUG
#include <assert.h>
#include <string.h>

#include "matchplan.h"
#include "plan.h"

#define OK(call) assert((call) == MATCHPLAN_STATUS_OK)
#define FAILS(call, status) assert((call) == MATCHPLAN_STATUS_##status)

enum { VAN = PLAN_RESOURCE_VAN, BIKE = PLAN_RESOURCE_BIKE };

/* The library must not write past the sizes that this header gives. */
#define GUARD 0x5aa5f00fu
static struct { matchplan_plan it; uint32_t guard; } plan = {{{0}}, GUARD};
static struct { matchplan_dispatcher it; uint32_t guard; } fleet = {{{0}}, GUARD};
static struct { matchplan_decision it; uint32_t guard; } decision = {{0}, GUARD};
static struct { matchplan_unit_state it; uint32_t guard; } unit = {{0}, GUARD};
static struct { matchplan_info it; uint32_t guard; } info = {{0}, GUARD};
static uint8_t state[PLAN_STATE_BYTES];

static void loading(void) {
    static uint8_t bytes[PLAN_SIZE];
    FAILS(matchplan_plan_load(NULL, PLAN_BYTES, PLAN_SIZE), BAD_ARGUMENT);
    FAILS(matchplan_plan_load(&plan.it, PLAN_BYTES, PLAN_SIZE - 1), TRUNCATED);
    FAILS(matchplan_plan_load(&plan.it, bytes, sizeof bytes), WRONG_MAGIC);
    memcpy(bytes, PLAN_BYTES, sizeof bytes);
    bytes[PLAN_SIZE / 2] ^= 1;
    FAILS(matchplan_plan_load(&plan.it, bytes, sizeof bytes), DAMAGED);
    OK(matchplan_plan_load(&plan.it, PLAN_BYTES, PLAN_SIZE));
}

static void describing(void) {
    const matchplan_info *is = &info.it;
    OK(matchplan_plan_info(&plan.it, &info.it));
    const matchplan_policy policy = is->policy;
    assert(policy == MATCHPLAN_POLICY_PRICES && policy != MATCHPLAN_POLICY_TWO_PICK);
    assert(is->format_version == 1 && is->checksum == 0x10adfa1au);
    assert(is->ids_fingerprint == PLAN_IDS_FINGERPRINT);
    assert(is->resources == PLAN_RESOURCES && is->units == PLAN_UNITS);
    assert(is->steps == PLAN_STEPS && is->requests == PLAN_REQUESTS);
    assert(is->tick_exponent == -6 && is->clock_start == 8 * 3600 && is->step_seconds == 600);
    assert(is->plan_bytes == PLAN_SIZE && is->snapshot_bytes == PLAN_SNAPSHOT_BYTES);
    assert(is->min_state_bytes == PLAN_MIN_STATE_BYTES && is->state_bytes == PLAN_STATE_BYTES);
    assert(is->returns && !is->prices_only && !is->replan);

    uint32_t capacity, ticks, step, steps;
    bool on_shift = false;
    OK(matchplan_plan_capacity(&plan.it, VAN, &capacity));
    OK(matchplan_plan_on_shift(&plan.it, VAN, 0, &on_shift));
    OK(matchplan_plan_ticks(&plan.it, 1250, -2, &ticks));
    OK(matchplan_plan_step_at(&plan.it, 8 * 3600 + 600, &step));
    OK(matchplan_plan_busy_steps(&plan.it, 1500, &steps));
    assert(capacity == 2 && on_shift && ticks == 12500000 && step == PLAN_STEP_08_10 && steps == 3);
    FAILS(matchplan_plan_step_at(&plan.it, 0, &step), UNKNOWN_STEP);
    assert(step == PLAN_STEP_08_10);

    const char *const resources[] = PLAN_NAMES_OF_RESOURCES;
    const char *const step_names[] = PLAN_NAMES_OF_STEPS;
    const char *const requests[] = PLAN_NAMES_OF_REQUESTS;
    assert(!strcmp(resources[BIKE], "bike") && !strcmp(step_names[step], "08:10"));
    assert(!strcmp(requests[PLAN_REQUEST_LONG], "long"));
}

static void deciding(void) {
    const matchplan_decision *got = &decision.it;
    uint32_t day, step;
    FAILS(matchplan_start(&fleet.it, &plan.it, state, 1, 7), STATE_TOO_SMALL);
    OK(matchplan_start(&fleet.it, &plan.it, state, sizeof state, 7));
    OK(matchplan_turn_to_day(&fleet.it, 5));
    OK(matchplan_get_time(&fleet.it, &day, &step));
    assert(day == 5 && step == MATCHPLAN_NONE);

    OK(matchplan_dispatch(&fleet.it, 0, PLAN_REQUEST_SHORT, &decision.it));
    assert(got->resource == BIKE && got->copy == 0 && got->reason == MATCHPLAN_REASON_BEST_SURPLUS);
    assert(got->value == 5000000 && got->price == 538395 && got->surplus == 4461605);

    const matchplan_candidate offered[] = {
        {.resource = BIKE, .value = 90000000, .busy = 2},
        {.resource = VAN, .value = 80000000, .busy = 3},
    };
    OK(matchplan_offer(&fleet.it, 1, offered, 1, &decision.it));
    assert(got->resource == MATCHPLAN_NONE && got->reason == MATCHPLAN_REASON_UNAVAILABLE);
    OK(matchplan_offer(&fleet.it, 1, offered, 2, &decision.it));
    OK(matchplan_get_unit(&fleet.it, got->resource, got->copy, &unit.it));
    assert(got->resource == VAN && unit.it.back_at == 4);

    FAILS(matchplan_dispatch(&fleet.it, 0, 0, &decision.it), BACK_IN_TIME);
    FAILS(matchplan_dispatch(&fleet.it, 1, PLAN_REQUESTS, &decision.it), UNKNOWN_REQUEST);
}

static bool bike_is(bool held, bool offline, uint32_t back_at) {
    OK(matchplan_get_unit(&fleet.it, BIKE, 0, &unit.it));
    return unit.it.held == held && unit.it.offline == offline && unit.it.back_at == back_at;
}

static void events_and_snapshots(void) {
    static uint8_t slots[2][PLAN_SNAPSHOT_BYTES];
    uint32_t sequence;
    FAILS(matchplan_hold(&fleet.it, BIKE, 1), UNKNOWN_RESOURCE);
    OK(matchplan_hold(&fleet.it, BIKE, 0));
    OK(matchplan_set_offline(&fleet.it, BIKE, 0));
    assert(bike_is(true, true, 0));
    OK(matchplan_set_online(&fleet.it, BIKE, 0));
    OK(matchplan_release(&fleet.it, BIKE, 0));
    assert(bike_is(false, false, 0));
    OK(matchplan_set_return(&fleet.it, BIKE, 0, 900));

    FAILS(matchplan_save(&fleet.it, 4, slots[0], 1), BUFFER_TOO_SMALL);
    OK(matchplan_save(&fleet.it, 4, slots[0], sizeof slots[0]));
    OK(matchplan_new_day(&fleet.it));
    assert(bike_is(false, false, 0));
    OK(matchplan_restore(&fleet.it, slots[0], sizeof slots[0], &sequence));
    assert(sequence == 4 && bike_is(false, false, 900));
    OK(matchplan_turn_to_day(&fleet.it, 6));
    assert(bike_is(false, false, 0));
    OK(matchplan_resume(&fleet.it, slots[0], slots[1], sizeof slots[0], &sequence));
    assert(sequence == 5 && bike_is(false, false, 900));
}

/* Each code of this header must still mean something to the library, and something different. */
static void codes(void) {
    const matchplan_status statuses[] = {
        MATCHPLAN_STATUS_OK,
        MATCHPLAN_STATUS_BAD_ARGUMENT,
        MATCHPLAN_STATUS_TRUNCATED,
        MATCHPLAN_STATUS_WRONG_MAGIC,
        MATCHPLAN_STATUS_UNSUPPORTED_VERSION,
        MATCHPLAN_STATUS_DAMAGED,
        MATCHPLAN_STATUS_MALFORMED,
        MATCHPLAN_STATUS_WRONG_POLICY,
        MATCHPLAN_STATUS_WRONG_PLAN,
        MATCHPLAN_STATUS_STATE_TOO_SMALL,
        MATCHPLAN_STATUS_BUFFER_TOO_SMALL,
        MATCHPLAN_STATUS_UNKNOWN_STEP,
        MATCHPLAN_STATUS_UNKNOWN_REQUEST,
        MATCHPLAN_STATUS_UNKNOWN_RESOURCE,
        MATCHPLAN_STATUS_BACK_IN_TIME,
        MATCHPLAN_STATUS_NEEDS_PRICES,
        MATCHPLAN_STATUS_NEEDS_VALUES,
        MATCHPLAN_STATUS_NEEDS_RETURNS,
        MATCHPLAN_STATUS_NEEDS_CLOCK,
        MATCHPLAN_STATUS_REPLAN_OVER,
    };
    for (size_t one = 0; one < sizeof statuses / sizeof *statuses; one++) {
        const char *text = matchplan_status_text(statuses[one]);
        assert((size_t)statuses[one] == one);
        assert(strcmp(text, matchplan_status_text(-1)));
        for (size_t other = 0; other < one; other++) {
            assert(strcmp(text, matchplan_status_text(statuses[other])));
        }
    }
}

/* Source that is compiled again meets today's header, whose numbers must be the same. */
static void numbers(void) {
    const matchplan_reason reasons[] = {
        MATCHPLAN_REASON_FIRST_PICK,
        MATCHPLAN_REASON_SECOND_PICK,
        MATCHPLAN_REASON_BEST_SURPLUS,
        MATCHPLAN_REASON_NOT_PLANNED,
        MATCHPLAN_REASON_UNAVAILABLE,
        MATCHPLAN_REASON_HELD_BACK,
        MATCHPLAN_REASON_BELOW_PRICE,
    };
    for (int number = 0; number < 7; number++) assert(reasons[number] == number);
    assert(MATCHPLAN_POLICY_TWO_PICK == 0 && MATCHPLAN_POLICY_PRICES == 1);
}

int main(void) {
    loading();
    describing();
    deciding();
    events_and_snapshots();
    codes();
    numbers();
    assert(plan.guard == GUARD && fleet.guard == GUARD && decision.guard == GUARD);
    assert(unit.guard == GUARD && info.guard == GUARD);
    return 0;
}
