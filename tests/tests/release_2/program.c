/* Firmware written against release 2: it uses every item that release added to the header. It is
 * built with each later release's header, so it assumes no size of memory or of an opaque struct.
 * The plans are exported from golden ones: CABS is `stay`, SITE is `site`, and DAY is `returns`. */
#undef NDEBUG
#include <assert.h>
#include <string.h>

#include "cabs.h"
#include "day.h"
#include "matchplan.h"
#include "site.h"

#define ENDS(status, call) assert((call) == MATCHPLAN_STATUS_##status)
#define NONE MATCHPLAN_NONE

enum { CAB = CABS_VEHICLE_CAB_1, NOON = 1735819200, PAGE = 2048, PAGES = 8 };

static struct chip { uint8_t cells[PAGES * PAGE]; int32_t failure; } chip;

static int32_t chip_read(void *context, uint32_t offset, uint8_t *bytes, size_t size) {
    memcpy(bytes, ((struct chip *)context)->cells + offset, size);
    return 0;
}

static int32_t chip_write(void *context, uint32_t offset, const uint8_t *bytes, size_t size) {
    struct chip *it = context;
    if (!it->failure) memcpy(it->cells + offset, bytes, size);
    return it->failure;
}

static int32_t chip_erase(void *context, uint32_t offset) {
    memset(((struct chip *)context)->cells + offset, 0xff, PAGE);
    return 0;
}

static const matchplan_flash flash = {
    .context = &chip, .read = chip_read, .write = chip_write, .erase = chip_erase,
    .word_bytes = 4, .page_bytes = PAGE, .start = 0, .size = PAGES * PAGE,
};

static matchplan_rolling_plan cabs, site;
static matchplan_rolling fleet;
static uint32_t memory[MATCHPLAN_ROLLING_WORDS(CABS_VEHICLES, CABS_PLACES)];
static const size_t words = sizeof memory / sizeof *memory;
static uint32_t stand;

static void numbers_stay(void) {
    const matchplan_status statuses[] = {
        MATCHPLAN_STATUS_UNKNOWN_VEHICLE, MATCHPLAN_STATUS_UNKNOWN_PLACE, MATCHPLAN_STATUS_NO_WAY_BACK,
        MATCHPLAN_STATUS_CLOCK_JUMP, MATCHPLAN_STATUS_FLASH_FAILED, MATCHPLAN_STATUS_FLASH_LAYOUT,
        MATCHPLAN_STATUS_FLASH_TOO_SMALL, MATCHPLAN_STATUS_JOURNAL_DAMAGED,
        MATCHPLAN_STATUS_JOURNAL_INCOMPATIBLE, MATCHPLAN_STATUS_JOURNAL_NOT_OPEN};
    const matchplan_rolling_reason reasons[] = {
        MATCHPLAN_ROLLING_REASON_BEST_SURPLUS, MATCHPLAN_ROLLING_REASON_NEVER_DECLINES,
        MATCHPLAN_ROLLING_REASON_BELOW_PRICE, MATCHPLAN_ROLLING_REASON_UNAVAILABLE,
        MATCHPLAN_ROLLING_REASON_BETTER_ELSEWHERE, MATCHPLAN_ROLLING_REASON_BEST_HERE,
        MATCHPLAN_ROLLING_REASON_BUSY, MATCHPLAN_ROLLING_REASON_OFF_DUTY, MATCHPLAN_ROLLING_REASON_FAILED};
    const matchplan_rolling_change changes[] = {
        MATCHPLAN_ROLLING_CHANGE_REMOVED, MATCHPLAN_ROLLING_CHANGE_ADDED, MATCHPLAN_ROLLING_CHANGE_DISPLACED};
    for (int n = 0; n < 10; n++) assert(statuses[n] == 20 + n);
    for (int n = 0; n < 9; n++) assert(reasons[n] == n);
    for (int n = 0; n < 3; n++) assert(changes[n] == n);
}

static void a_plan_describes_itself(void) {
    static const char *const vehicles[] = CABS_NAMES_OF_VEHICLES, *const places[] = CABS_NAMES_OF_PLACES;
    matchplan_rolling_info info;
    uint32_t id;
    ENDS(WRONG_POLICY, matchplan_rolling_plan_load(&cabs, DAY_BYTES, DAY_SIZE));
    ENDS(OK, matchplan_rolling_plan_load(&cabs, CABS_BYTES, CABS_SIZE));
    ENDS(OK, matchplan_rolling_plan_load(&site, SITE_BYTES, SITE_SIZE));
    ENDS(OK, matchplan_rolling_plan_info(&cabs, &info));
    assert(info.checksum == 0xeddd8a37u && info.vehicles == 3 && info.places == 5 && info.max_wait == 600);
    assert(info.memory_words <= words && !info.returns && !info.never_declines && info.has_prices);
    ENDS(OK, matchplan_rolling_plan_vehicle(&cabs, vehicles[1], &id));
    assert(id == CABS_VEHICLE_CAB_2);
    ENDS(UNKNOWN_VEHICLE, matchplan_rolling_plan_vehicle(&cabs, "van", &id));
    ENDS(OK, matchplan_rolling_plan_place(&cabs, places[4], &id));
    assert(id == 4);
    ENDS(OK, matchplan_rolling_plan_place_at(&cabs, 59920000, 10750000, &id));
    assert(id == CABS_PLACE_59_920N_10_750E);
    ENDS(UNKNOWN_PLACE, matchplan_rolling_plan_place_at(&cabs, 0, 0, &id));
    ENDS(OK, matchplan_rolling_plan_stand(&cabs, CAB, &stand));
}

static void start(void) {
    ENDS(OK, matchplan_rolling_start(&fleet, &cabs, memory, words));
    ENDS(OK, matchplan_rolling_set_wait_for_reports(&fleet, true));
    ENDS(OK, matchplan_rolling_set_longest_gap(&fleet, 3600));
}

static matchplan_rolling_vehicle_state cab(void) {
    matchplan_rolling_vehicle_state state;
    ENDS(OK, matchplan_rolling_get_vehicle(&fleet, CAB, &state));
    return state;
}

static void a_job_outlasts_a_reboot(void) {
    const uint16_t others[] = {CABS_VEHICLE_CAB_2, CABS_VEHICLE_CAB_3};
    /* In order, as firmware may have written it. The fare is far above any in the plan's log. */
    matchplan_rolling_trip trip = {0, 0, 90000, -2, 600, others, 2};
    matchplan_rolling_decision decision;
    matchplan_rolling_move advice;
    trip.from = trip.to = stand;
    assert(trip.value == 90000 && trip.exponent == -2 && trip.seconds == 600);
    assert(trip.except == others && trip.except_count == 2);
    memset(chip.cells, 0xff, sizeof chip.cells);
    ENDS(STATE_TOO_SMALL, matchplan_rolling_start(&fleet, &cabs, memory, 1));
    start();
    ENDS(OK, matchplan_rolling_open(&fleet, &flash, NULL, NULL));
    ENDS(OK, matchplan_rolling_request(&fleet, NOON, &trip, &decision));
    assert(decision.vehicle == CAB && decision.job == 1 && decision.wait == 0);
    assert(decision.reason == MATCHPLAN_ROLLING_REASON_BEST_SURPLUS);
    assert(decision.surplus > 0 && decision.surplus_exponent == -2);

    start();
    ENDS(OK, matchplan_rolling_open(&fleet, &flash, NULL, NULL));
    assert(cab().place == stand && cab().free_at == NOON + 600 && cab().job == 1 && cab().held);
    ENDS(OK, matchplan_rolling_idle(&fleet, NOON, CAB, &advice));
    assert(advice.to == NONE && advice.reason == MATCHPLAN_ROLLING_REASON_BUSY);
    ENDS(CLOCK_JUMP, matchplan_rolling_request(&fleet, NOON + 7200, &trip, &decision));
    assert(decision.vehicle == NONE && decision.reason == MATCHPLAN_ROLLING_REASON_FAILED);
    ENDS(OK, matchplan_rolling_correct_time(&fleet, NOON + 7200));
    assert(cab().free_at == NOON + 7800);
    ENDS(OK, matchplan_rolling_report(&fleet, NOON + 7500, CAB, 1, 4, 60));
    assert(cab().place == 4 && cab().free_at == NOON + 7560);
    ENDS(OK, matchplan_rolling_confirm_time(&fleet, NOON + 20000));
}

static void a_failed_flash_is_recovered_from(void) {
    chip.failure = -1;
    ENDS(FLASH_FAILED, matchplan_rolling_set_offline(&fleet, NOON + 20000, CAB));
    chip.failure = 0;
    start();
    ENDS(OK, matchplan_rolling_open(&fleet, &flash, NULL, NULL));
    ENDS(OK, matchplan_rolling_recover(&fleet));
    assert(cab().offline);
    ENDS(OK, matchplan_rolling_set_online(&fleet, NOON + 20000, CAB));
    assert(!cab().offline);
}

static void tally(void *context, matchplan_rolling_change change, uint32_t vehicle) {
    int *removed_and_added = context;
    if (change == MATCHPLAN_ROLLING_CHANGE_REMOVED) removed_and_added[0]++;
    if (change == MATCHPLAN_ROLLING_CHANGE_ADDED && vehicle < SITE_VEHICLES) removed_and_added[1]++;
}

static void a_new_plan_says_what_it_does_not_share(void) {
    const matchplan_rolling_listener listener = tally;
    int counts[2] = {0, 0};
    ENDS(OK, matchplan_rolling_switch_plan(&fleet, &site, listener, counts));
    assert(counts[0] == CABS_VEHICLES && counts[1] == SITE_VEHICLES);
}

static void a_day_plan_carries_its_bookings(void) {
    static matchplan_plan plan;
    static matchplan_dispatcher vans;
    static matchplan_journal journal;
    static uint8_t state[DAY_STATE_BYTES], saved[DAY_SNAPSHOT_BYTES], blank[DAY_SNAPSHOT_BYTES];
    matchplan_unit_state van;
    uint32_t sequence;
    bool fell_back;
    ENDS(OK, matchplan_plan_load(&plan, DAY_BYTES, DAY_SIZE));
    ENDS(OK, matchplan_start(&vans, &plan, state, sizeof state, 1));
    ENDS(JOURNAL_INCOMPATIBLE, matchplan_journal_open(&vans, &journal, &flash, saved, sizeof saved));
    ENDS(JOURNAL_NOT_OPEN, matchplan_new_day(&vans));
    ENDS(OK, matchplan_journal_recover(&vans, true));
    ENDS(OK, matchplan_carry_to_day(&vans, 1));

    static uint8_t slot[DAY_SNAPSHOT_BYTES];
    ENDS(OK, matchplan_save(&vans, 4, slot, sizeof slot));
    ENDS(OK, matchplan_start(&vans, &plan, state, sizeof state, 1));
    ENDS(OK, matchplan_resume_checked(&vans, slot, blank, sizeof slot, &sequence, &fell_back));
    ENDS(OK, matchplan_get_unit(&vans, DAY_RESOURCE_VAN, 0, &van));
    assert(sequence == 5 && !fell_back && van.held);
}

int main(void) {
    numbers_stay();
    a_plan_describes_itself();
    a_job_outlasts_a_reboot();
    a_failed_flash_is_recovered_from();
    a_new_plan_says_what_it_does_not_share();
    a_day_plan_carries_its_bookings();
    return 0;
}
