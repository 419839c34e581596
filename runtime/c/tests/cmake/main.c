/* It is only linked, never run. */
#include <math.h>

#include "matchplan.h"

static matchplan_rolling_plan plan;
static matchplan_rolling fleet;
static matchplan_flash flash;
static matchplan_rolling_trip trip;
static matchplan_rolling_decision decision;
static uint32_t memory[MATCHPLAN_ROLLING_WORDS(40, 263)];
static volatile float bearing;

int main(void) {
    trip.seconds = (uint32_t)sqrtf(sinf(bearing));
    return matchplan_rolling_plan_load(&plan, (const uint8_t *)0x8000, 0x8000) ||
           matchplan_rolling_start(&fleet, &plan, memory, sizeof memory / sizeof *memory) ||
           matchplan_rolling_open(&fleet, &flash, NULL, NULL) ||
           matchplan_rolling_request(&fleet, 0, &trip, &decision);
}
