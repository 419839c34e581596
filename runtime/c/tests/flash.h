/* NOR flash in RAM, which holds the library to what `matchplan_flash` promises. */
#include <assert.h>
#include <string.h>

#include "matchplan.h"

enum { WORD = 8, PAGE = 2048, START = 2 * PAGE, SIZE = 64 * PAGE, DRIVER_ERROR = -7 };

static uint8_t cells[START + SIZE];
/* The faults that a test can turn on. */
static bool flash_fails, writes_are_ignored, erases_are_ignored;
static uint8_t erased_byte = 0xff;
static int erases;

static uint8_t *span(void *context, uint32_t offset, const uint8_t *bytes, size_t size) {
    assert(offset >= START && offset + size <= sizeof cells);
    assert(offset % WORD == 0 && size % WORD == 0 && (uintptr_t)bytes % 4 == 0);
    return (uint8_t *)context + offset;
}

static int32_t read_cells(void *context, uint32_t offset, uint8_t *bytes, size_t size) {
    memcpy(bytes, span(context, offset, bytes, size), size);
    return 0;
}

static int32_t write_cells(void *context, uint32_t offset, const uint8_t *bytes, size_t size) {
    uint8_t *to = span(context, offset, bytes, size);
    if (flash_fails) return DRIVER_ERROR;
    if (writes_are_ignored) return 0;
    for (size_t n = 0; n < size; n++) assert(to[n] == 0xff);
    memcpy(to, bytes, size);
    return 0;
}

static int32_t erase_cells(void *context, uint32_t offset) {
    assert(offset % PAGE == 0);
    erases++;
    if (!erases_are_ignored) memset(span(context, offset, NULL, PAGE), erased_byte, PAGE);
    return 0;
}

static const matchplan_flash flash = {cells, read_cells, write_cells, erase_cells, WORD, PAGE, START, SIZE};

static inline void erase_all(void) { memset(cells, 0xff, sizeof cells); }

/* Flips a bit in the first record of each half: past the header, a resume mark and a seal. */
static inline void damage(void) {
    for (size_t at = START + 9 * WORD + 1; at < sizeof cells; at += SIZE / 2) cells[at] ^= 1;
}
