/* The nRF51822 of the BBC micro:bit: 256 KB of flash in pages of 1 KB, and 16 KB of RAM. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 32K
  SLOTS : ORIGIN = 0x00008000, LENGTH = 8K
  PLAN  : ORIGIN = 0x0000A000, LENGTH = 216K
  RAM   : ORIGIN = 0x20000000, LENGTH = 16K
}

_slots_start = ORIGIN(SLOTS);
_slots_end = ORIGIN(SLOTS) + LENGTH(SLOTS);
_plan_start = ORIGIN(PLAN);
_plan_end = ORIGIN(PLAN) + LENGTH(PLAN);

/* The firmware for rolling plans keeps its journal in the last 64 KB of the plan's region. */
_journal_start = _plan_end - 64K;
