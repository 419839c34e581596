/* Two mornings' dispatch from C. `plan.h` comes from
 *
 *     matchplan plan examples/cabs.json -o cabs.plan
 *     matchplan export cabs.plan --format c --strip -o plan.h
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "matchplan.h"
#include "plan.h"

static const char *const resource_names[] = PLAN_NAMES_OF_RESOURCES;

static matchplan_plan plan;
static matchplan_dispatcher dispatcher;
static uint8_t state[PLAN_STATE_BYTES];

/* On a device these are two separately erased areas of flash. */
static uint8_t slots[2][PLAN_SNAPSHOT_BYTES];
static uint32_t sequence;

static void check(matchplan_status status) {
    if (status != MATCHPLAN_STATUS_OK) {
        printf("error: %s\n", matchplan_status_text(status));
        exit(EXIT_FAILURE);
    }
}

/* `today` counts the plan's days, which for a night shift do not start at midnight. */
static void boot(uint32_t today) {
    check(matchplan_plan_load(&plan, PLAN_BYTES, PLAN_SIZE));
    check(matchplan_start(&dispatcher, &plan, state, sizeof state, 7));
    bool fell_back;
    check(matchplan_resume_checked(&dispatcher, slots[0], slots[1], sizeof slots[0], &sequence, &fell_back));
    if (fell_back) puts("alarm: the last booking may be lost, so check which units are out");
    /* Units that are out stay out, until their busy time ends or they are released. */
    check(matchplan_carry_to_day(&dispatcher, today));
}

static void save(void) {
    check(matchplan_save(&dispatcher, sequence, slots[sequence % 2], sizeof slots[0]));
    sequence++;
}

/* Save first and act second, so that a reboot never sends a resource twice. */
static void act(const char *request, const matchplan_decision *decision) {
    save();
    bool served = decision->resource != MATCHPLAN_NONE;
    printf("%s: %s\n", request, served ? resource_names[decision->resource] : "declined");
}

int main(void) {
    const uint32_t today = 20808;
    matchplan_decision decision;
    boot(today);
    check(matchplan_dispatch(&dispatcher, PLAN_STEP_07_00, PLAN_REQUEST_TOWN, &decision));
    act("town", &decision);
    check(matchplan_dispatch(&dispatcher, PLAN_STEP_08_10, PLAN_REQUEST_GROUP, &decision));
    act("group", &decision);

    /* The power fails. Afterwards the van is still booked, until its match is cancelled. */
    memset(state, 0, sizeof state);
    boot(today);
    check(matchplan_dispatch(&dispatcher, PLAN_STEP_08_20, PLAN_REQUEST_GROUP, &decision));
    act("group", &decision);
    check(matchplan_release(&dispatcher, PLAN_RESOURCE_VAN, 0));
    save();

    /* A request that was not forecast, with its fares in cents. Where resources return, each needs
     * its busy time in steps, or it is booked for good. `matchplan_plan_busy_steps` converts seconds. */
    matchplan_candidate candidates[] = {{.resource = PLAN_RESOURCE_CAB_4, .busy = 3},
                                        {.resource = PLAN_RESOURCE_VAN, .busy = 4}};
    check(matchplan_plan_ticks(&plan, 1250, -2, &candidates[0].value));
    check(matchplan_plan_ticks(&plan, 8000, -2, &candidates[1].value));
    check(matchplan_offer(&dispatcher, PLAN_STEP_08_30, candidates, 2, &decision));
    act("wedding", &decision);

    /* The van is still out when the next day starts, until it reports back. */
    check(matchplan_carry_to_day(&dispatcher, today + 1));
    check(matchplan_dispatch(&dispatcher, PLAN_STEP_08_10, PLAN_REQUEST_GROUP, &decision));
    act("group", &decision);
    check(matchplan_release(&dispatcher, PLAN_RESOURCE_VAN, 0));
    check(matchplan_dispatch(&dispatcher, PLAN_STEP_08_10, PLAN_REQUEST_GROUP, &decision));
    act("group", &decision);
    return EXIT_SUCCESS;
}
