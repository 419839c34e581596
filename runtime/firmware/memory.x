/* The nRF51822 of the BBC micro:bit: 256 KB of flash in pages of 1 KB, and 16 KB of RAM.
 *
 *   day plans       | code, 32 KB | snapshots, 8 KB | plan, 216 KB                      |
 *   rolling plans   | code, 64 KB                       | plan, 128 KB | journal, 64 KB |
 *
 * `build.rs` defines `_is_rolling` for the firmware of the second kind. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = DEFINED(_is_rolling) ? 64K : 32K
  RAM   : ORIGIN = 0x20000000, LENGTH = 16K
}

_slots_start = 0x00008000;
_slots_end = 0x0000A000;
_plan_start = _slots_end;
_plan_end = 0x00040000;

_rolling_plan_start = 0x00010000;
_journal_start = 0x00030000;
_journal_end = 0x00040000;
