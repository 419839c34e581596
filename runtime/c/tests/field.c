/* What a replay does not reach in the C API: lookups, refusals, the clock, new plans, bad flash, and
 * the day plans' journal. CITY is the plan of examples/city, SERVICE one with priorities and
 * needs, TOWN runtime/town.plan, and PLAN the day plan of examples/cabs.json. */
#include "city.h"
#include "flash.h"
#include "plan.h"
#include "service.h"
#include "town.h"

#define GIVES(call, status) assert((call) == MATCHPLAN_STATUS_##status)
#define OK(call) GIVES(call, OK)

enum { NOON = 1738584000, WORDS = MATCHPLAN_ROLLING_WORDS(CITY_VEHICLES, CITY_PLACES) };

static matchplan_rolling_plan city, town;
static matchplan_rolling fleet;
static matchplan_rolling_decision decision;
static matchplan_rolling_vehicle_state cab;
static uint32_t memory[WORDS];
static const matchplan_rolling_trip trip = {CITY_PLACE_STATION, CITY_PLACE_AIRPORT, 90000, -2, 1800, NULL, 0};

static matchplan_status boot(const matchplan_flash *chip) {
    OK(matchplan_rolling_start(&fleet, &city, memory, WORDS));
    return matchplan_rolling_open(&fleet, chip, NULL, NULL);
}

/* A request that fails must wipe the booking that its result held. */
static matchplan_status failed_request(uint32_t now, const matchplan_rolling_trip *asked) {
    matchplan_rolling_decision stale = {.vehicle = 1, .job = 1};
    matchplan_status status = matchplan_rolling_request(&fleet, now, asked, &stale);
    assert(stale.vehicle == MATCHPLAN_NONE && stale.job == MATCHPLAN_NONE);
    assert(stale.reason == MATCHPLAN_ROLLING_REASON_FAILED);
    return status;
}

static void ids_are_found_by_name_and_by_coordinates(void) {
    matchplan_rolling_info info;
    uint32_t id;
    GIVES(matchplan_rolling_plan_load(&city, PLAN_BYTES, PLAN_SIZE), WRONG_POLICY);
    GIVES(matchplan_rolling_plan_info(&city, &info), BAD_ARGUMENT);
    OK(matchplan_rolling_plan_load(&city, CITY_BYTES, CITY_SIZE));
    OK(matchplan_rolling_plan_load(&town, TOWN_BYTES, TOWN_SIZE));
    assert(!matchplan_rolling_plan_info(&city, &info) && info.memory_words == WORDS && info.max_wait == 600);
    assert(!matchplan_rolling_plan_vehicle(&city, "cab-2", &id) && id == CITY_VEHICLE_CAB_2);
    assert(!matchplan_rolling_plan_stand(&city, id, &id) && id == CITY_PLACE_PARKSIDE);
    assert(matchplan_rolling_plan_vehicle(&city, "\xff", &id) && id == MATCHPLAN_NONE);
    assert(!matchplan_rolling_plan_place(&city, "airport", &id) && id == CITY_PLACE_AIRPORT);
    assert(!matchplan_rolling_plan_place_at(&city, 50014400, 9965000, &id) && id == CITY_PLACE_PARKSIDE);
    assert(matchplan_rolling_plan_place_at(&city, 0, 0, &id) && id == MATCHPLAN_NONE);
    int32_t north, east;
    assert(!matchplan_rolling_plan_centre(&city, CITY_PLACE_PARKSIDE, &north, &east) && north == 50014400 && east == 9965000);
    GIVES(matchplan_rolling_plan_centre(&city, CITY_PLACES, &north, &east), UNKNOWN_PLACE);
}

static void priorities_and_needs_are_found_as_they_are_exported(void) {
    matchplan_rolling_plan service;
    uint32_t id;
    OK(matchplan_rolling_plan_load(&service, SERVICE_BYTES, SERVICE_SIZE));
    assert(!matchplan_rolling_plan_priority(&service, "urgent", &id) && id == SERVICE_PRIORITY_URGENT);
    assert(!matchplan_rolling_plan_priority(&service, "routine", &id) && id == SERVICE_PRIORITY_ROUTINE);
    assert(!matchplan_rolling_plan_need(&service, "van", &id) && id == SERVICE_NEED_VAN);
    assert(!matchplan_rolling_plan_need(&service, "wheelchair", &id) && id == SERVICE_NEED_WHEELCHAIR);
    GIVES(matchplan_rolling_plan_priority(&service, "van", &id), UNKNOWN_PRIORITY);
    GIVES(matchplan_rolling_plan_need(&service, "urgent", &id), UNKNOWN_NEED);
    assert(id == MATCHPLAN_NONE);
}

static void a_failed_call_sends_nothing(void) {
    matchplan_rolling_trip far = trip;
    matchplan_rolling_move advice = {0};
    matchplan_flash bad = flash;
    GIVES(failed_request(NOON, &trip), BAD_ARGUMENT);
    GIVES(matchplan_rolling_start(&fleet, &city, memory, WORDS - 1), STATE_TOO_SMALL);
    bad.size = PAGE;
    GIVES(boot(&bad), FLASH_LAYOUT);
    GIVES(failed_request(NOON, &trip), BAD_ARGUMENT);
    bad.erase = NULL;
    GIVES(boot(&bad), BAD_ARGUMENT);

    erase_all();
    OK(boot(&flash));
    GIVES(matchplan_rolling_set_longest_gap(&fleet, 60), BAD_ARGUMENT);
    far.to += 1 << 16;
    GIVES(failed_request(NOON, &far), UNKNOWN_PLACE);
    GIVES(failed_request(NOON, NULL), BAD_ARGUMENT);
    GIVES(matchplan_rolling_idle(&fleet, NOON, 1 << 16, &advice), UNKNOWN_VEHICLE);
    assert(advice.to == MATCHPLAN_NONE);
    flash_fails = true;
    GIVES(failed_request(NOON, &trip), FLASH_FAILED);
    flash_fails = false;
}

static void fields_left_unset_or_wrong_are_refused(void) {
    matchplan_rolling_note note = MATCHPLAN_ROLLING_NOTE_TAKEN;
    matchplan_rolling_order urgent = {.has_priority = true}, lost = {.needs = MATCHPLAN_NONE};
    matchplan_rolling_news news[] = {
        {.job = 1}, {.event = 99, .job = 1}, {.event = MATCHPLAN_ROLLING_EVENT_FREE}, {.event = MATCHPLAN_ROLLING_EVENT_POSITION}};
    GIVES(matchplan_rolling_book(&fleet, NOON, &urgent, &decision, &note), UNKNOWN_PRIORITY);
    assert(note == MATCHPLAN_ROLLING_NOTE_NONE);
    GIVES(matchplan_rolling_book(&fleet, NOON, &lost, &decision, NULL), UNKNOWN_NEED);
    GIVES(matchplan_rolling_assign(&fleet, NOON, MATCHPLAN_NONE, &(matchplan_rolling_order){0}, &decision, NULL), UNKNOWN_VEHICLE);
    for (size_t n = 0; n < sizeof news / sizeof *news; n++) GIVES(matchplan_rolling_tell(&fleet, NOON, &news[n], NULL), BAD_ARGUMENT);
}

/* Hails a cab, and gives the job's number. */
static uint32_t hail(uint32_t vehicle, matchplan_status expected) {
    matchplan_rolling_order order = {.from = CITY_PLACE_STATION};
    assert(matchplan_rolling_assign(&fleet, NOON, vehicle, &order, &decision, NULL) == expected);
    return decision.job;
}

static bool holds(uint32_t vehicle, uint32_t job) { return !matchplan_rolling_get_vehicle(&fleet, vehicle, &cab) && cab.job == job; }

static void a_failed_open_leaves_a_live_dispatcher_as_it_was(void) {
    matchplan_flash odd = flash;
    odd.size = PAGE;
    OK(matchplan_rolling_start(&fleet, &city, memory, WORDS));
    assert(hail(0, MATCHPLAN_STATUS_OK) == 1);
    GIVES(matchplan_rolling_open(&fleet, &odd, NULL, NULL), FLASH_LAYOUT);
    GIVES(matchplan_rolling_open(&fleet, NULL, NULL, NULL), BAD_ARGUMENT);
    memset(cells, 0x55, sizeof cells);
    assert(matchplan_rolling_open(&fleet, &flash, NULL, NULL) != MATCHPLAN_STATUS_OK);
    erase_all();
    assert(holds(0, 1) && hail(1, MATCHPLAN_STATUS_OK) == 2);

    erase_all();
    GIVES(boot(&odd), FLASH_LAYOUT);
    OK(matchplan_rolling_open(&fleet, &flash, NULL, NULL));
    assert(hail(0, MATCHPLAN_STATUS_OK) == 1);
    GIVES(matchplan_rolling_open(&fleet, &flash, NULL, NULL), BAD_ARGUMENT);
    assert(hail(1, MATCHPLAN_STATUS_OK) == 2);
    OK(boot(&flash));
    assert(holds(0, 1) && holds(1, 2));
}

static int32_t flash_error(void) {
    int32_t code;
    OK(matchplan_rolling_take_flash_error(&fleet, &code));
    return code;
}

static void each_fault_of_flash_has_its_name(void) {
    flash_fails = true;
    hail(2, MATCHPLAN_STATUS_FLASH_FAILED);
    assert(flash_error() == DRIVER_ERROR);
    flash_fails = false, writes_are_ignored = true;
    hail(3, MATCHPLAN_STATUS_FLASH_FAILED);
    assert(flash_error() == 0);
    writes_are_ignored = false;

    memset(cells, erased_byte = 0, sizeof cells);
    GIVES(boot(&flash), FLASH_ERASES_TO_ZERO);
    erased_byte = 0xff;
}

static void the_journal_moves_away_from_a_bad_page(void) {
    static matchplan_flash first, second;
    first = second = flash;
    second.start += first.size = second.size = SIZE / 2;
    erase_all();
    OK(boot(&first));
    assert(hail(0, MATCHPLAN_STATUS_OK) == 1);
    /* The other half of the range is needed at the next change of plans. */
    cells[START + SIZE / 4 + PAGE / 2] = 0;
    erases_are_ignored = true;
    OK(matchplan_rolling_switch_plan(&fleet, &city, NULL, NULL));
    hail(1, MATCHPLAN_STATUS_FLASH_BAD_PAGE);
    erases_are_ignored = false;
    GIVES(matchplan_rolling_move_journal(&fleet, START + PAGE, SIZE / 2), FLASH_LAYOUT);
    OK(matchplan_rolling_move_journal(&fleet, second.start, second.size));
    uint32_t job = hail(2, MATCHPLAN_STATUS_OK);
    OK(boot(&second));
    assert(holds(0, 1) && holds(2, job));
}

static void erasing_ahead_spares_the_next_call(void) {
    OK(matchplan_rolling_switch_plan(&fleet, &city, NULL, NULL));
    for (bool erased = true; erased;) OK(matchplan_rolling_erase_ahead(&fleet, &erased));
    int before = erases;
    hail(3, MATCHPLAN_STATUS_OK);
    assert(erases == before);
}

static void a_plan_that_is_too_large_is_found_out_first(void) {
    erase_all();
    OK(matchplan_rolling_start(&fleet, &town, memory, MATCHPLAN_ROLLING_WORDS(TOWN_VEHICLES, TOWN_PLACES)));
    OK(matchplan_rolling_open(&fleet, &flash, NULL, NULL));
    assert(!matchplan_rolling_assign(&fleet, NOON, 0, &(matchplan_rolling_order){0}, &decision, NULL));
    GIVES(matchplan_rolling_check_plan(&fleet, &city), STATE_TOO_SMALL);
    OK(matchplan_rolling_check_plan(&fleet, &town));
    assert(holds(0, decision.job));
}

static void a_booking_outlasts_reboots_and_bad_clocks(void) {
    erase_all();
    OK(boot(&flash));
    assert(!matchplan_rolling_request(&fleet, NOON, &trip, &decision) && decision.job == 1);
    OK(boot(&flash));
    GIVES(failed_request(NOON + 400 * 86400, &trip), CLOCK_JUMP);
    OK(matchplan_rolling_correct_time(&fleet, NOON + 7200));
    OK(matchplan_rolling_get_vehicle(&fleet, decision.vehicle, &cab));
    assert(cab.job == 1 && cab.place == trip.to && cab.free_at == NOON + 7200 + decision.wait + trip.seconds);
}

static void count(void *counts, matchplan_rolling_change change, uint32_t vehicle) {
    (void)vehicle;
    ((int *)counts)[change]++;
}

static void a_new_plan_keeps_the_vehicles_that_it_shares(void) {
    int changes[3] = {0};
    uint32_t id;
    OK(matchplan_rolling_report(&fleet, NOON + 7200, CITY_VEHICLE_CAB_1, MATCHPLAN_NONE, MATCHPLAN_NONE, 777));
    OK(matchplan_rolling_switch_plan(&fleet, &town, count, changes));
    assert(changes[MATCHPLAN_ROLLING_CHANGE_REMOVED] - changes[MATCHPLAN_ROLLING_CHANGE_ADDED] == CITY_VEHICLES - TOWN_VEHICLES);
    GIVES(matchplan_rolling_get_vehicle(&fleet, TOWN_VEHICLES, &cab), UNKNOWN_VEHICLE);
    OK(matchplan_rolling_plan_vehicle(&town, "cab-1", &id));
    assert(!matchplan_rolling_get_vehicle(&fleet, id, &cab) && cab.free_at == NOON + 7977);
    OK(matchplan_rolling_switch_plan(&fleet, &city, NULL, NULL));
    assert(!matchplan_rolling_get_vehicle(&fleet, CITY_VEHICLE_CAB_1, &cab) && cab.free_at == NOON + 7977);
}

static void damage_stops_service_until_vehicles_are_heard_from(void) {
    damage();
    GIVES(boot(&flash), JOURNAL_DAMAGED);
    GIVES(failed_request(NOON + 7200, &trip), JOURNAL_NOT_OPEN);
    OK(matchplan_rolling_recover(&fleet));
    OK(boot(&flash));
    for (uint32_t id = 0; id < CITY_VEHICLES; id++) assert(!matchplan_rolling_get_vehicle(&fleet, id, &cab) && cab.offline);
}

static matchplan_dispatcher day;

static matchplan_status boot_day(void) {
    static matchplan_plan plan;
    static matchplan_journal journal;
    static uint8_t state[PLAN_STATE_BYTES], buffer[PLAN_SNAPSHOT_BYTES];
    OK(matchplan_plan_load(&plan, PLAN_BYTES, PLAN_SIZE));
    OK(matchplan_start(&day, &plan, state, sizeof state, 7));
    return matchplan_journal_open(&day, &journal, &flash, buffer, sizeof buffer);
}

static uint32_t serve_group(matchplan_status expected) {
    matchplan_decision served = {0};
    assert(matchplan_dispatch(&day, PLAN_STEP_08_10, PLAN_REQUEST_GROUP, &served) == expected);
    return served.resource;
}

static void a_day_plan_is_recorded_before_it_answers(void) {
    GIVES(boot_day(), JOURNAL_INCOMPATIBLE);
    erase_all();
    OK(boot_day());
    assert(serve_group(MATCHPLAN_STATUS_OK) == PLAN_RESOURCE_VAN);
    OK(boot_day());
    GIVES(matchplan_journal_open(&day, NULL, &flash, NULL, 0), BAD_ARGUMENT);
    assert(serve_group(MATCHPLAN_STATUS_OK) == MATCHPLAN_NONE);
    OK(matchplan_release(&day, PLAN_RESOURCE_VAN, 0));
    damage();
    GIVES(boot_day(), JOURNAL_DAMAGED);
    assert(serve_group(MATCHPLAN_STATUS_JOURNAL_NOT_OPEN) == MATCHPLAN_NONE);
    OK(matchplan_journal_recover(&day, true));
    assert(serve_group(MATCHPLAN_STATUS_OK) == MATCHPLAN_NONE);
    OK(matchplan_release(&day, PLAN_RESOURCE_VAN, 0));
    OK(boot_day());
    assert(serve_group(MATCHPLAN_STATUS_OK) == PLAN_RESOURCE_VAN);
}

int main(void) {
    ids_are_found_by_name_and_by_coordinates();
    priorities_and_needs_are_found_as_they_are_exported();
    a_failed_call_sends_nothing();
    fields_left_unset_or_wrong_are_refused();
    a_failed_open_leaves_a_live_dispatcher_as_it_was();
    each_fault_of_flash_has_its_name();
    the_journal_moves_away_from_a_bad_page();
    erasing_ahead_spares_the_next_call();
    a_plan_that_is_too_large_is_found_out_first();
    a_booking_outlasts_reboots_and_bad_clocks();
    a_new_plan_keeps_the_vehicles_that_it_shares();
    damage_stops_service_until_vehicles_are_heard_from();
    a_day_plan_is_recorded_before_it_answers();
    return 0;
}
