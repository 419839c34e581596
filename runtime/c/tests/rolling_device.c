/* The C API for rolling plans behind the firmware's link, so that its answers can be compared with
 * Rust's. `runtime/firmware/src/rolling.rs` defines the messages. */
#include <stdio.h>

#include "flash.h"

enum { REQUEST, IDLE, REPORT, SET_OFFLINE, SET_ONLINE, CONFIRM_TIME };

static uint8_t bytes[1 << 22];
static uint32_t memory[MATCHPLAN_ROLLING_WORDS(512, 4096)];
static uint16_t except[512];
static matchplan_rolling fleet;

static bool receive(uint32_t *words, size_t count) { return fread(words, sizeof *words, count, stdin) == count; }

static void send(matchplan_status status, int32_t reason, uint32_t subject, uint32_t job, uint32_t wait, int32_t surplus) {
    uint32_t reply[] = {status != MATCHPLAN_STATUS_OK, (uint32_t)reason, subject, job, wait, (uint32_t)surplus};
    fwrite(reply, sizeof reply, 1, stdout);
    fflush(stdout);
}

static void done(matchplan_status status) { send(status, -1, 0, 0, 0, 0); }

static void boot(void) {
    matchplan_rolling_plan plan;
    uint32_t setup[2];
    memset(memory, 0xa5, sizeof memory);
    memset(&fleet, 0xa5, sizeof fleet);
    assert(!matchplan_rolling_plan_load(&plan, bytes, sizeof bytes));
    done(matchplan_rolling_start(&fleet, &plan, memory, sizeof memory / sizeof *memory));
    assert(receive(setup, 2) && !matchplan_rolling_set_wait_for_reports(&fleet, setup[1]));
    if (setup[0]) erase_all();
    done(matchplan_rolling_open(&fleet, &flash, NULL, NULL));
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    assert(file && fread(bytes, 1, sizeof bytes, file) > 0);
    boot();
    for (uint32_t word[9]; receive(word, 9);) {
        uint32_t now = word[1], subject = word[2], place = word[3], seconds = word[4], number = word[5];
        if (word[0] == REQUEST) {
            matchplan_rolling_trip trip = {subject, place, (int32_t)number, (int8_t)word[6], seconds, except, word[8]};
            matchplan_rolling_decision it;
            for (uint32_t n = 0, vehicle; n < word[8] && receive(&vehicle, 1); n++) except[n] = (uint16_t)vehicle;
            matchplan_status status = matchplan_rolling_request(&fleet, now, &trip, &it);
            assert(status || it.surplus_exponent == (int8_t)word[7]);
            send(status, it.reason, it.vehicle, it.job, it.wait, it.surplus);
        } else if (word[0] == IDLE) {
            matchplan_rolling_move advice;
            matchplan_status status = matchplan_rolling_idle(&fleet, now, subject, &advice);
            send(status, advice.reason, advice.to, 0, 0, 0);
        } else if (word[0] == REPORT) {
            done(matchplan_rolling_report(&fleet, now, subject, number ? number : MATCHPLAN_NONE, place, seconds));
        } else if (word[0] == SET_OFFLINE) {
            done(matchplan_rolling_set_offline(&fleet, now, subject));
        } else if (word[0] == SET_ONLINE) {
            done(matchplan_rolling_set_online(&fleet, now, subject));
        } else if (word[0] == CONFIRM_TIME) {
            done(matchplan_rolling_confirm_time(&fleet, now));
        } else {
            boot();
        }
    }
    return 0;
}
