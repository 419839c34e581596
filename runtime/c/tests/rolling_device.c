/* The C API for rolling plans behind the firmware's link, so that its answers can be compared with
 * Rust's. `runtime/firmware/src/rolling/messages.rs` defines the messages. */
#include <stdio.h>

#include "flash.h"

/* The codes between REQUEST and ASSIGN are those of `matchplan_rolling_event`. */
enum { REQUEST = 0, ASSIGN = 7, IDLE, STATUS, CONFIRM_TIME };
enum { VEHICLES = 512 };

typedef struct { uint32_t code, now, vehicle, job, place, seconds; } message;

static uint8_t bytes[1 << 22];
static uint32_t memory[MATCHPLAN_ROLLING_WORDS(VEHICLES, 4096)];
static matchplan_rolling fleet;

#define SEND(...) send((uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}))

static void send(const uint32_t *words, size_t size) {
    fwrite(words, size, 1, stdout);
    fflush(stdout);
}

static uint32_t receive(void) {
    uint32_t word;
    assert(fread(&word, sizeof word, 1, stdin) == 1);
    return word;
}

static void reply(matchplan_status status, int32_t reason, int32_t note, uint32_t place) {
    SEND(status != MATCHPLAN_STATUS_OK, (uint32_t)reason, (uint32_t)note, place, 0, 0);
}

static void done(matchplan_status status) { reply(status, -1, 0, MATCHPLAN_NONE); }

static void boot(void) {
    matchplan_rolling_plan plan;
    memset(memory, 0xa5, sizeof memory);
    memset(&fleet, 0xa5, sizeof fleet);
    assert(!matchplan_rolling_plan_load(&plan, bytes, sizeof bytes));
    done(matchplan_rolling_start(&fleet, &plan, memory, sizeof memory / sizeof *memory));
    if (receive()) erase_all();
    assert(!matchplan_rolling_set_wait_for_reports(&fleet, receive()));
    done(matchplan_rolling_open(&fleet, &flash, NULL, NULL));
}

static void decide(message m) {
    uint16_t except[VEHICLES];
    matchplan_rolling_eta etas[VEHICLES];
    matchplan_rolling_order order = {.to = m.place, .seconds = m.seconds, .except = except, .etas = etas};
    order.has_to = m.place != MATCHPLAN_NONE;
    order.has_seconds = m.seconds != MATCHPLAN_NONE;
    order.from = receive();
    order.has_value = receive();
    order.value = (int32_t)receive();
    order.exponent = (int8_t)receive();
    order.key = receive();
    order.key |= (uint64_t)receive() << 32;
    order.needs = receive();
    order.priority = receive();
    order.has_priority = order.priority != MATCHPLAN_NONE;
    order.waited = receive();
    order.except_count = receive();
    order.eta_count = receive();
    for (size_t n = 0; n < order.except_count; n++) except[n] = (uint16_t)receive();
    for (size_t n = 0; n < order.eta_count; n++) {
        etas[n].vehicle = (uint16_t)receive();
        etas[n].seconds = (uint16_t)receive();
    }

    matchplan_rolling_decision it;
    matchplan_rolling_note note;
    matchplan_status status = m.code == ASSIGN ? matchplan_rolling_assign(&fleet, m.now, m.vehicle, &order, &it, &note)
                                               : matchplan_rolling_book(&fleet, m.now, &order, &it, &note);
    reply(status, it.reason, note, MATCHPLAN_NONE);
    if (!status) SEND(it.vehicle, it.job, it.wait, (uint32_t)it.surplus, (uint32_t)it.surplus_exponent);
}

static void tell(message m) {
    matchplan_rolling_news news = {(int32_t)m.code, m.vehicle, m.job ? m.job : MATCHPLAN_NONE,
                                   m.place != MATCHPLAN_NONE, m.place, m.seconds != MATCHPLAN_NONE, m.seconds};
    matchplan_rolling_note note;
    matchplan_status status = matchplan_rolling_tell(&fleet, m.now, &news, &note);
    reply(status, -1, note, MATCHPLAN_NONE);
}

static void describe(uint32_t vehicle) {
    matchplan_rolling_vehicle_state state;
    matchplan_rolling_schedule schedule;
    assert(!matchplan_rolling_get_vehicle(&fleet, vehicle, &state));
    done(matchplan_rolling_get_schedule(&fleet, vehicle, &schedule));
    SEND(state.place, state.free_at, state.job, state.offline, state.held);
    SEND(schedule.last_place, schedule.last_seen, schedule.moving_to, schedule.job_count);
    for (matchplan_rolling_job *it = schedule.jobs; it < schedule.jobs + schedule.job_count; it++) {
        SEND(it->job, (uint32_t)it->key, (uint32_t)(it->key >> 32), it->from, it->to, it->pickup, it->ends, it->aboard);
    }
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    assert(file && fread(bytes, 1, sizeof bytes, file) > 0);
    boot();
    for (message m; fread(&m, sizeof m, 1, stdin) == 1;) {
        if (m.code == REQUEST || m.code == ASSIGN) {
            decide(m);
        } else if (m.code < ASSIGN) {
            tell(m);
        } else if (m.code == IDLE) {
            matchplan_rolling_move advice;
            matchplan_status status = matchplan_rolling_idle(&fleet, m.now, m.vehicle, &advice);
            reply(status, advice.reason, 0, advice.to);
        } else if (m.code == STATUS) {
            describe(m.vehicle);
        } else if (m.code == CONFIRM_TIME) {
            done(matchplan_rolling_confirm_time(&fleet, m.now));
        } else {
            boot();
        }
    }
    return 0;
}
