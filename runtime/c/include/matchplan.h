/* The matchplan runtime for C. Generated from the Rust source by cbindgen; do not edit.
 *
 * All state is in the caller's memory, and nothing allocates. Every pointer must be null or valid
 * for what it points to; a null one is refused, except for a buffer of size 0 or where it says so.
 * A call that fails leaves the dispatcher as it was, and its results too unless it says otherwise.
 * A decision always becomes a decline, so that an earlier one cannot be acted on twice.
 * Functions for rolling plans begin with `matchplan_rolling_`; the others are for day plans.
 * Calls on one dispatcher must not overlap, as from an interrupt.
 * No public field changes in a later release: new facts come through new functions. The opaque
 * rolling structs and MATCHPLAN_ROLLING_WORDS may grow, so compile with the library's own header.
 */

#ifndef MATCHPLAN_H
#define MATCHPLAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// In place of a number that is absent. It is unsigned, so it also equals one kept in an `int32_t`.
#define MATCHPLAN_NONE UINT32_C(4294967295)

// The `uint32_t`s of memory for any rolling plan of up to so many vehicles and places.
#define MATCHPLAN_ROLLING_WORDS(vehicles, places) ((118 * (vehicles) + 4 * (places) + 3) / 4)

// The outcome of a call. Later releases may add codes.
enum matchplan_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // It worked.
  MATCHPLAN_STATUS_OK = 0,
  // A pointer is null, or a plan or dispatcher is not set up.
  MATCHPLAN_STATUS_BAD_ARGUMENT = 1,
  // The plan or snapshot ends early.
  MATCHPLAN_STATUS_TRUNCATED = 2,
  // The bytes are no plan or snapshot at all, as in erased flash.
  MATCHPLAN_STATUS_WRONG_MAGIC = 3,
  // The format is newer than this library.
  MATCHPLAN_STATUS_UNSUPPORTED_VERSION = 4,
  // The checksum does not match.
  MATCHPLAN_STATUS_DAMAGED = 5,
  // The checksum matches, but the content breaks the format.
  MATCHPLAN_STATUS_MALFORMED = 6,
  // The library was built without the plan's policy, or the plan is of the other kind.
  MATCHPLAN_STATUS_WRONG_POLICY = 7,
  // The snapshot was saved under another plan.
  MATCHPLAN_STATUS_WRONG_PLAN = 8,
  // The state's memory is too small; the plan's info has the sizes.
  MATCHPLAN_STATUS_STATE_TOO_SMALL = 9,
  // The buffer is smaller than `snapshot_bytes`.
  MATCHPLAN_STATUS_BUFFER_TOO_SMALL = 10,
  // The plan has no such step, or the time is outside its hours.
  MATCHPLAN_STATUS_UNKNOWN_STEP = 11,
  // The plan has no such request.
  MATCHPLAN_STATUS_UNKNOWN_REQUEST = 12,
  // The plan has no such resource, or the resource no such copy.
  MATCHPLAN_STATUS_UNKNOWN_RESOURCE = 13,
  // The step is before that of the day's last request, or the day before the current one.
  MATCHPLAN_STATUS_BACK_IN_TIME = 14,
  // The call needs a plan with prices.
  MATCHPLAN_STATUS_NEEDS_PRICES = 15,
  // The plan holds prices alone, so a request must be offered with its values.
  MATCHPLAN_STATUS_NEEDS_VALUES = 16,
  // The plan's resources do not return.
  MATCHPLAN_STATUS_NEEDS_RETURNS = 17,
  // The plan has no clock.
  MATCHPLAN_STATUS_NEEDS_CLOCK = 18,
  // The plan is a re-plan, and its one day has passed.
  MATCHPLAN_STATUS_REPLAN_OVER = 19,
  // The plan has no such vehicle.
  MATCHPLAN_STATUS_UNKNOWN_VEHICLE = 20,
  // The plan has no such place.
  MATCHPLAN_STATUS_UNKNOWN_PLACE = 21,
  // The plan knows no way to the vehicle's stand from the place reported.
  MATCHPLAN_STATUS_NO_WAY_BACK = 22,
  // The time is far ahead of the last one. If it is right, confirm it and call again.
  MATCHPLAN_STATUS_CLOCK_JUMP = 23,
  // A callback failed, or a write did not read back. The call may have taken effect, but its
  // answer is withheld. Go on as usual.
  MATCHPLAN_STATUS_FLASH_FAILED = 24,
  // The journal's range is not two or more whole pages, or overlaps the one that it moves from,
  // or a word is not from 1 to 32 bytes.
  MATCHPLAN_STATUS_FLASH_LAYOUT = 25,
  // Half of the journal's range cannot hold the whole state.
  MATCHPLAN_STATUS_FLASH_TOO_SMALL = 26,
  // A record that was once whole is damaged, so bookings may be missing.
  MATCHPLAN_STATUS_JOURNAL_DAMAGED = 27,
  // The journal is of a later release, the other kind of plan, or another layout of flash.
  MATCHPLAN_STATUS_JOURNAL_INCOMPATIBLE = 28,
  // The journal has been neither opened nor recovered.
  MATCHPLAN_STATUS_JOURNAL_NOT_OPEN = 29,
  // The plan has no such priority.
  MATCHPLAN_STATUS_UNKNOWN_PRIORITY = 30,
  // The plan has no such need.
  MATCHPLAN_STATUS_UNKNOWN_NEED = 31,
  // An erased page reads as zeros. Callbacks that invert every byte make such flash usable.
  MATCHPLAN_STATUS_FLASH_ERASES_TO_ZERO = 32,
  // A page will not erase. The call fares as after `FLASH_FAILED`. Move the journal.
  MATCHPLAN_STATUS_FLASH_BAD_PAGE = 33,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum matchplan_status matchplan_status;
#else
typedef int32_t matchplan_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Why a request was served or declined. Later releases may add reasons.
enum matchplan_reason
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Served by two-pick's first pick.
  MATCHPLAN_REASON_FIRST_PICK = 0,
  // Served by two-pick's second pick.
  MATCHPLAN_REASON_SECOND_PICK = 1,
  // Served by the resource with the best surplus.
  MATCHPLAN_REASON_BEST_SURPLUS = 2,
  // Declined: the plan has no edge for this request in this step, or the call failed.
  MATCHPLAN_REASON_NOT_PLANNED = 3,
  // Declined: no candidate of any value is free, or two-pick's second pick is taken.
  MATCHPLAN_REASON_UNAVAILABLE = 4,
  // Declined by two-pick on purpose.
  MATCHPLAN_REASON_HELD_BACK = 5,
  // Declined: no free candidate earns more than its price.
  MATCHPLAN_REASON_BELOW_PRICE = 6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum matchplan_reason matchplan_reason;
#else
typedef int32_t matchplan_reason;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The rule by which a plan decides.
enum matchplan_policy
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The randomised rule with a proved floor.
  MATCHPLAN_POLICY_TWO_PICK = 0,
  // The free resource whose value most exceeds its price.
  MATCHPLAN_POLICY_PRICES = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum matchplan_policy matchplan_policy;
#else
typedef int32_t matchplan_policy;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Why a request or an idle vehicle got its answer. Later releases may add reasons.
enum matchplan_rolling_reason
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Served by the vehicle that gains the fleet most.
  MATCHPLAN_ROLLING_REASON_BEST_SURPLUS = 0,
  // Served by the vehicle that loses the fleet least, since the plan never declines.
  MATCHPLAN_ROLLING_REASON_NEVER_DECLINES = 1,
  // Declined: every vehicle that could serve it is expected to earn more without it.
  MATCHPLAN_ROLLING_REASON_BELOW_PRICE = 2,
  // Declined: no vehicle can be there in time.
  MATCHPLAN_ROLLING_REASON_UNAVAILABLE = 3,
  // The vehicle should move, since it is worth more elsewhere.
  MATCHPLAN_ROLLING_REASON_BETTER_ELSEWHERE = 4,
  // The vehicle should stay, since no move pays.
  MATCHPLAN_ROLLING_REASON_BEST_HERE = 5,
  // The vehicle is on a job or a move.
  MATCHPLAN_ROLLING_REASON_BUSY = 6,
  // The vehicle is offline or off shift.
  MATCHPLAN_ROLLING_REASON_OFF_DUTY = 7,
  // The call failed, and its status says why.
  MATCHPLAN_ROLLING_REASON_FAILED = 8,
  // Served by the vehicle that the caller assigned.
  MATCHPLAN_ROLLING_REASON_ASSIGNED = 9,
  // Served by the nearest free vehicle, since the plan always sends that one.
  MATCHPLAN_ROLLING_REASON_NEAREST = 10,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum matchplan_rolling_reason matchplan_rolling_reason;
#else
typedef int32_t matchplan_rolling_reason;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A difference between the ledger and a plan that takes it over. Later releases may add some.
enum matchplan_rolling_change
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The plan lacks a vehicle, whose bookings are dropped.
  MATCHPLAN_ROLLING_CHANGE_REMOVED = 0,
  // The ledger lacks this vehicle, which starts free at its stand.
  MATCHPLAN_ROLLING_CHANGE_ADDED = 1,
  // The plan lacks this vehicle's place. It keeps its bookings, and ends them at its stand.
  MATCHPLAN_ROLLING_CHANGE_DISPLACED = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum matchplan_rolling_change matchplan_rolling_change;
#else
typedef int32_t matchplan_rolling_change;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What became of a piece of news, or why no vehicle was booked. Later releases may add notes.
enum matchplan_rolling_note
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // There is nothing to add, or the call failed.
  MATCHPLAN_ROLLING_NOTE_NONE = 0,
  // The ledger has taken the news.
  MATCHPLAN_ROLLING_NOTE_TAKEN = 1,
  // The ledger knew this already, and nothing has changed.
  MATCHPLAN_ROLLING_NOTE_REPEAT = 2,
  // Not taken: the vehicle holds no such job.
  MATCHPLAN_ROLLING_NOTE_UNKNOWN_JOB = 3,
  // Not taken: the job is known to be over.
  MATCHPLAN_ROLLING_NOTE_JOB_OVER = 4,
  // Not taken: the vehicle is on no move.
  MATCHPLAN_ROLLING_NOTE_NO_MOVE = 5,
  // The vehicles are on other jobs.
  MATCHPLAN_ROLLING_NOTE_BUSY = 6,
  // Some vehicles are free, but too far away.
  MATCHPLAN_ROLLING_NOTE_TOO_FAR = 7,
  // Every vehicle that could do the job is offline or off shift.
  MATCHPLAN_ROLLING_NOTE_OFF_DUTY = 8,
  // Only vehicles that the order excepts could serve it.
  MATCHPLAN_ROLLING_NOTE_EXCEPTED = 9,
  // No vehicle of the fleet has what the order needs.
  MATCHPLAN_ROLLING_NOTE_UNFIT = 10,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum matchplan_rolling_note matchplan_rolling_note;
#else
typedef int32_t matchplan_rolling_note;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What has happened to a vehicle, and so which fields of its news are read.
enum matchplan_rolling_event
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The rider of `job` is aboard. `place` and `seconds` may give where and how soon it ends.
  MATCHPLAN_ROLLING_EVENT_PICKUP = 1,
  // `job` has ended. `place` may give where, and `seconds` that it ends only after so long.
  MATCHPLAN_ROLLING_EVENT_FREE = 2,
  // `job` is off, and any other stands. With `MATCHPLAN_NONE`, the vehicle's move is off.
  MATCHPLAN_ROLLING_EVENT_CANCEL = 3,
  // It is at `place` now, which must be given. That ends no job.
  MATCHPLAN_ROLLING_EVENT_POSITION = 4,
  // It takes no requests. Its bookings stand.
  MATCHPLAN_ROLLING_EVENT_OFFLINE = 5,
  // It takes requests again.
  MATCHPLAN_ROLLING_EVENT_ONLINE = 6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum matchplan_rolling_event matchplan_rolling_event;
#else
typedef int32_t matchplan_rolling_event;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Executes a plan through a day. Its content is private, and it must not be copied.
typedef struct {
  size_t opaque[20];
} matchplan_dispatcher;

// A validated view of a plan's bytes. Its content is private.
typedef struct {
  size_t opaque[48];
} matchplan_plan;

// The answer to a request.
typedef struct {
  // The resource that is now booked, or `MATCHPLAN_NONE` if the request is declined.
  uint32_t resource;
  // Which of its copies, from 0, or `MATCHPLAN_NONE`.
  uint32_t copy;
  // Why.
  matchplan_reason reason;
  // Under prices, the best free candidate's value in ticks. Otherwise `MATCHPLAN_NONE`.
  uint32_t value;
  // Its price in ticks, or `MATCHPLAN_NONE`.
  uint32_t price;
  // Value less price, or 0.
  int32_t surplus;
} matchplan_decision;

// A resource that could serve a request whose values are known only on arrival.
typedef struct {
  // The resource.
  uint32_t resource;
  // What it would earn, in ticks from `matchplan_plan_ticks`.
  uint32_t value;
  // After how many steps it would be free again, from `matchplan_plan_busy_steps`.
  // With 0 it stays booked for the day, so where resources return, always set it.
  // A plan whose resources do not return ignores it.
  uint32_t busy;
} matchplan_candidate;

// What one copy of a resource is doing. It is free in a step from `back_at` on, if neither
// flag is set and `matchplan_plan_on_shift` says that it works then.
typedef struct {
  // The step at which it is back from its last job.
  uint32_t back_at;
  // Whether it is booked with no known end: by `matchplan_hold`, or a job without a busy time.
  bool held;
  // Whether it is offline.
  bool offline;
} matchplan_unit_state;

// The journal of a day plan's dispatcher. Its content is private, and it must not be copied.
typedef struct {
  size_t opaque[40];
} matchplan_journal;

// The NOR flash of a journal, which erases to all ones. Each callback returns 0 once it is done,
// and anything else if it failed. None may call into this library.
//
// Reads and writes are of whole words, at a whole word, and their buffers are aligned to 4.
// No word is written twice between erases. One that a power cut tore may read differently each
// time, or fail to read.
typedef struct {
  // Passed to each callback.
  void *context;
  // Fills `size` bytes from `offset`.
  int32_t (*read)(void *context, uint32_t offset, uint8_t *bytes, size_t size);
  // Writes `size` bytes at `offset`. They may span pages.
  int32_t (*write)(void *context, uint32_t offset, const uint8_t *bytes, size_t size);
  // Erases the page that begins at `offset`.
  int32_t (*erase)(void *context, uint32_t offset);
  // The least that can be written: from 1 to 32 bytes.
  uint32_t word_bytes;
  // The least that can be erased.
  uint32_t page_bytes;
  // The offset of the journal's first page.
  uint32_t start;
  // The journal's bytes: an even number of pages, erased before their first use.
  // This and `start` must stay the same from boot to boot, unless the journal is moved.
  uint32_t size;
} matchplan_flash;

// What a plan is, and the memory that it needs.
typedef struct {
  // The format in which it was written.
  uint32_t format_version;
  // Its policy.
  matchplan_policy policy;
  // Its CRC-32, as `matchplan inspect` shows it.
  uint32_t checksum;
  // Equal to the exported `IDS_FINGERPRINT` if the exported ids suit this plan.
  uint32_t ids_fingerprint;
  // The number of resources.
  uint32_t resources;
  // The sum of their capacities.
  uint32_t units;
  // The number of steps.
  uint32_t steps;
  // The number of kinds of request.
  uint32_t requests;
  // Under prices, a tick is ten to this power.
  int32_t tick_exponent;
  // When the first step begins, in seconds after midnight.
  uint32_t clock_start;
  // The length of a step, or 0 without a clock.
  uint32_t step_seconds;
  // Its size, without any padding after it.
  size_t plan_bytes;
  // The least memory for the state.
  size_t min_state_bytes;
  // The memory with which units can also go offline.
  size_t state_bytes;
  // The size of a snapshot.
  size_t snapshot_bytes;
  // Whether resources return.
  bool returns;
  // Whether requests must be offered with their values.
  bool prices_only;
  // Whether it covers the rest of one day, from the bookings of a snapshot.
  bool replan;
} matchplan_info;

// Runs a rolling plan, with or without a journal. Its content is private, and it must not be copied.
typedef struct {
  size_t opaque[224];
} matchplan_rolling;

// The answer about an idle vehicle.
typedef struct {
  // The place to which it is now booked to drive, or `MATCHPLAN_NONE` if it should stay.
  uint32_t to;
  // Why.
  matchplan_rolling_reason reason;
} matchplan_rolling_move;

// A validated view of a rolling plan's bytes. Its content is private.
typedef struct {
  size_t opaque[96];
} matchplan_rolling_plan;

// Hears of each difference, and may be null. `vehicle` is one of the new plan or, if it was
// removed, the CRC-32 of its id. It must not call into this library.
typedef void (*matchplan_rolling_listener)(void *context,
                                           matchplan_rolling_change change,
                                           uint32_t vehicle);

// Something that has happened to a vehicle. Start from all zeros, and set what you know.
typedef struct {
  // A `matchplan_rolling_event`.
  int32_t event;
  // The vehicle.
  uint32_t vehicle;
  // The job, which is never 0. `MATCHPLAN_NONE` stands for the vehicle's next job in a `PICKUP`,
  // and for whatever it was given last in a `FREE`.
  uint32_t job;
  // Whether `place` is given.
  bool has_place;
  // A place.
  uint32_t place;
  // Whether `seconds` is given.
  bool has_seconds;
  // A time from now.
  uint32_t seconds;
} matchplan_rolling_news;

// How soon the caller's own router says that a vehicle can be at an order's origin.
typedef struct {
  // The vehicle.
  uint16_t vehicle;
  // The seconds from now.
  uint16_t seconds;
} matchplan_rolling_eta;

// What is known of a trip. Start from all zeros, as `{.from = place}` does, and set what you know.
// The plan estimates the rest.
typedef struct {
  // The place where it starts.
  uint32_t from;
  // Whether `to` is given.
  bool has_to;
  // The place where it ends.
  uint32_t to;
  // Whether `value` and `exponent` are given.
  bool has_value;
  // It pays this times ten to the `exponent`, in the unit of the log's values.
  int32_t value;
  // For cents, -2.
  int8_t exponent;
  // Whether `seconds` is given. Such a job ends by the clock, and any other only by a report.
  bool has_seconds;
  // How long it should take from the pickup.
  uint32_t seconds;
  // Whether `priority` is given.
  bool has_priority;
  // It sets the target wait, and its worth stands in for a value that is not given.
  uint32_t priority;
  // What the vehicle must have: results of `matchplan_rolling_plan_need`, joined with `|`.
  uint32_t needs;
  // The seconds that it has waited already, if the caller has held it for want of a vehicle.
  uint32_t waited;
  // The caller's own number for it, or 0. While a booking with this key is in the ledger, the
  // order gets that booking's answer and books nothing.
  uint64_t key;
  // Vehicles that must not serve it.
  const uint16_t *except;
  // How many of those there are.
  size_t except_count;
  // These replace the plan's own figures for their vehicles.
  const matchplan_rolling_eta *etas;
  // How many of those there are.
  size_t eta_count;
} matchplan_rolling_order;

// The answer to a request.
typedef struct {
  // The vehicle that is now booked, or `MATCHPLAN_NONE` if the request is declined.
  uint32_t vehicle;
  // The number by which reports name the job, or `MATCHPLAN_NONE`.
  uint32_t job;
  // The seconds that the request waits for the vehicle, or `MATCHPLAN_NONE`.
  uint32_t wait;
  // Why.
  matchplan_rolling_reason reason;
  // The best vehicle's profit less its price is this times ten to the `surplus_exponent`.
  // It is 0 if no vehicle can serve the request, or one was assigned.
  int32_t surplus;
  // The plan chooses it.
  int8_t surplus_exponent;
} matchplan_rolling_decision;

// A trip of which all is known.
typedef struct {
  // The place where it starts.
  uint32_t from;
  // The place where it ends.
  uint32_t to;
  // It pays this times ten to the `exponent`, in the unit of the log's values.
  int32_t value;
  // For cents, -2.
  int8_t exponent;
  // How long it should take from the pickup.
  uint32_t seconds;
  // Vehicles that must not serve it.
  const uint16_t *except;
  // How many of those there are.
  size_t except_count;
} matchplan_rolling_trip;

// What a rolling plan is, and the memory that it needs.
typedef struct {
  // Its CRC-32, as `matchplan inspect` shows it.
  uint32_t checksum;
  // The number of vehicles.
  uint32_t vehicles;
  // The number of places.
  uint32_t places;
  // The longest that a request waits for its vehicle, in seconds.
  uint32_t max_wait;
  // The words of memory that a dispatcher needs for it.
  size_t memory_words;
  // Whether a vehicle drives back to its stand after a job.
  bool returns;
  // Whether every request that some vehicle can serve is served.
  bool never_declines;
  // Whether it decides by prices, and not by the simple rule.
  bool has_prices;
} matchplan_rolling_info;

// When and where a vehicle is next free.
typedef struct {
  // Where it is, or will be when it is next free.
  uint32_t place;
  // From when it is free.
  uint32_t free_at;
  // Its latest job, or `MATCHPLAN_NONE` if it has had none or has moved since.
  uint32_t job;
  // Whether it is offline.
  bool offline;
  // Whether only a report can free it. `free_at` is then an estimate.
  bool held;
} matchplan_rolling_vehicle_state;

// A job that is not over.
typedef struct {
  // The order's key, or 0.
  uint64_t key;
  // Its number, or `MATCHPLAN_NONE` if the ledger knows of it only from a report.
  uint32_t job;
  // The origin.
  uint32_t from;
  // The destination, as given or as guessed.
  uint32_t to;
  // When the vehicle is expected at the origin.
  uint32_t pickup;
  // When the job is expected to end.
  uint32_t ends;
  // Whether the rider is known to be aboard.
  bool aboard;
} matchplan_rolling_job;

// Where a vehicle was last known to be, and what it has yet to do.
typedef struct {
  // Where it was last known to be.
  uint32_t last_place;
  // When that was.
  uint32_t last_seen;
  // The end of the move that it is on, or `MATCHPLAN_NONE`.
  uint32_t moving_to;
  // How many of `jobs` it has.
  uint32_t job_count;
  // The jobs that it has yet to finish, in order.
  matchplan_rolling_job jobs[2];
} matchplan_rolling_schedule;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Starts a day. `plan` and `state` must stay in place, untouched, while `dispatcher` is in use.
matchplan_status matchplan_start(matchplan_dispatcher *dispatcher,
                                 const matchplan_plan *plan,
                                 uint8_t *state,
                                 size_t state_size,
                                 uint64_t seed);

// Frees the whole fleet, offline units too, and turns time back. The generator runs on.
// A re-plan goes back to the bookings that it was made from.
matchplan_status matchplan_new_day(matchplan_dispatcher *dispatcher);

// Does `matchplan_new_day` unless it is `day` already. Snapshots hold the day, so a call after
// restoring drops yesterday's bookings and keeps today's.
//
// The number must rise when the plan's day starts, which need not be at midnight: for example
// (local seconds since 1970 - `clock_start`) / 86400. An earlier day, as from a clock that lost
// power, is refused. So is a second day under a re-plan.
//
// This frees units that are still out. Where there can be any, use `matchplan_carry_to_day`.
matchplan_status matchplan_turn_to_day(matchplan_dispatcher *dispatcher, uint32_t day);

// Like `matchplan_turn_to_day`, but units that are still out stay out.
//
// A job with a busy time ends when it would have: two hours from 23:50 is 01:50. Without a clock,
// each day is taken to start as the last one ends. An offline unit stays offline. One that is
// held, as after any job without a busy time, stays booked until `matchplan_release`.
matchplan_status matchplan_carry_to_day(matchplan_dispatcher *dispatcher, uint32_t day);

// The day last turned to, and the step of its last request or `MATCHPLAN_NONE`.
matchplan_status matchplan_get_time(const matchplan_dispatcher *dispatcher,
                                    uint32_t *day,
                                    uint32_t *step);

// Serves or declines a forecast request. A step may repeat or be skipped, but not go back.
// After a failure, `decision` is a decline.
matchplan_status matchplan_dispatch(matchplan_dispatcher *dispatcher,
                                    uint32_t step,
                                    uint32_t request,
                                    matchplan_decision *decision);

// Serves or declines a request with live values, forecast or not. Needs a plan with prices.
// After a failure, `decision` is a decline.
matchplan_status matchplan_offer(matchplan_dispatcher *dispatcher,
                                 uint32_t step,
                                 const matchplan_candidate *candidates,
                                 size_t count,
                                 matchplan_decision *decision);

// Frees a unit now, because its match was cancelled or it is back early. `copy` is 0 at capacity 1.
matchplan_status matchplan_release(matchplan_dispatcher *dispatcher,
                                   uint32_t resource,
                                   uint32_t copy);

// Books a unit until it is released: it is late by an unknown time, or was sent by hand.
matchplan_status matchplan_hold(matchplan_dispatcher *dispatcher, uint32_t resource, uint32_t copy);

// Reports that a unit is free from `step` on, earlier or later than planned.
matchplan_status matchplan_set_return(matchplan_dispatcher *dispatcher,
                                      uint32_t resource,
                                      uint32_t copy,
                                      uint32_t step);

// Keeps requests away from a unit. Any booking stands. Needs `state_bytes` of memory.
matchplan_status matchplan_set_offline(matchplan_dispatcher *dispatcher,
                                       uint32_t resource,
                                       uint32_t copy);

// Ends `matchplan_set_offline`. A booked unit stays booked.
matchplan_status matchplan_set_online(matchplan_dispatcher *dispatcher,
                                      uint32_t resource,
                                      uint32_t copy);

// What a unit is doing.
matchplan_status matchplan_get_unit(const matchplan_dispatcher *dispatcher,
                                    uint32_t resource,
                                    uint32_t copy,
                                    matchplan_unit_state *state);

// Restores a dispatcher that has just been started from the journal in `flash`. From then on each
// call on it is recorded before it is answered, and `matchplan_restore` and `matchplan_resume` are
// refused. `buffer` is scratch space of `snapshot_bytes`. It, `journal` and `flash` must stay in
// place, untouched, while the dispatcher is in use.
//
// After a failure the dispatcher refuses every call. Start it again or, after `JOURNAL_DAMAGED`,
// `JOURNAL_INCOMPATIBLE` or `WRONG_PLAN`, go on with `matchplan_journal_recover`. One that has a
// journal already gets `BAD_ARGUMENT`, and is left as it was.
matchplan_status matchplan_journal_open(matchplan_dispatcher *dispatcher,
                                        matchplan_journal *journal,
                                        const matchplan_flash *flash,
                                        uint8_t *buffer,
                                        size_t size);

// Starts a new journal from the last snapshot that can be restored, if any.
//
// Bookings may be missing. With `hold_all`, every unit is therefore booked until
// `matchplan_release`. Pass false only if no unit is out, as between days under a new plan.
matchplan_status matchplan_journal_recover(matchplan_dispatcher *dispatcher, bool hold_all);

// Checks the `size` bytes of a plan, which padding may follow. They are read in place, so they
// must stay unchanged while `plan` is in use. Decisions are quickest if they are aligned to 4.
//
// After a failure `plan` is empty. A dispatcher refuses every call while its plan is empty or
// holds another one than it was started on.
matchplan_status matchplan_plan_load(matchplan_plan *plan, const uint8_t *bytes, size_t size);

// Describes a plan.
matchplan_status matchplan_plan_info(const matchplan_plan *plan, matchplan_info *info);

// The number of copies of a resource.
matchplan_status matchplan_plan_capacity(const matchplan_plan *plan,
                                         uint32_t resource,
                                         uint32_t *capacity);

// Whether a resource works in a step.
matchplan_status matchplan_plan_on_shift(const matchplan_plan *plan,
                                         uint32_t resource,
                                         uint32_t step,
                                         bool *on_shift);

// Converts `digits` times ten to the `exponent` into the plan's ticks; for cents, pass -2.
// It rounds down, and saturates at `INT32_MAX`. A loss becomes 0, which is never taken.
matchplan_status matchplan_plan_ticks(const matchplan_plan *plan,
                                      int32_t digits,
                                      int32_t exponent,
                                      uint32_t *ticks);

// The step that holds `second` after midnight.
matchplan_status matchplan_plan_step_at(const matchplan_plan *plan,
                                        uint32_t second,
                                        uint32_t *step);

// The busy time, in steps, of a job that takes `seconds`.
matchplan_status matchplan_plan_busy_steps(const matchplan_plan *plan,
                                           uint32_t seconds,
                                           uint32_t *steps);

// Writes the whole state as a snapshot of `snapshot_bytes`. To survive a power cut, store it in
// slot `sequence % 2`, add one to it only once it is stored, and act on a decision only after that.
matchplan_status matchplan_save(const matchplan_dispatcher *dispatcher,
                                uint32_t sequence,
                                uint8_t *buffer,
                                size_t size);

// Takes on the state of a snapshot, and gives its sequence number.
matchplan_status matchplan_restore(matchplan_dispatcher *dispatcher,
                                   const uint8_t *snapshot,
                                   size_t size,
                                   uint32_t *sequence);

// Restores the newer of two slots of `slot_size` bytes, passing over one that is torn or erased.
// Gives the sequence number for the next save: 0 if nothing was ever saved.
//
// Any failure means that there are bookings which cannot be restored, so do not go on.
// Slots must start out erased, to all zeros or all ones.
//
// Damage to the newer snapshot looks like a torn save. `matchplan_resume_checked` reports both.
matchplan_status matchplan_resume(matchplan_dispatcher *dispatcher,
                                  const uint8_t *slot_0,
                                  const uint8_t *slot_1,
                                  size_t slot_size,
                                  uint32_t *sequence);

// Like `matchplan_resume`, and also says whether it fell back past a slot that is neither sound nor
// blank. After a failure, `fell_back` is true.
//
// A save cut short leaves such a slot, and loses nothing that was acted on. But so does damage to
// the newest snapshot, and then its last booking is lost. The bytes cannot tell which it was, so
// find out which units are out before sending any.
matchplan_status matchplan_resume_checked(matchplan_dispatcher *dispatcher,
                                          const uint8_t *slot_0,
                                          const uint8_t *slot_1,
                                          size_t slot_size,
                                          uint32_t *sequence,
                                          bool *fell_back);

// Says where `vehicle` should wait, and books the move if that is elsewhere. Ask when it becomes
// free, and every few minutes while it stays so. After a failure, `advice` is to stay.
matchplan_status matchplan_rolling_idle(matchplan_rolling *dispatcher,
                                        uint32_t now,
                                        uint32_t vehicle,
                                        matchplan_rolling_move *advice);

// Vouches for a time that was refused as a `CLOCK_JUMP`: that long has really passed.
matchplan_status matchplan_rolling_confirm_time(matchplan_rolling *dispatcher, uint32_t now);

// Says that the clock was wrong and has just been set to `now`. No time has passed since the last
// call, so every booking keeps the time that it had left.
matchplan_status matchplan_rolling_correct_time(matchplan_rolling *dispatcher, uint32_t now);

// Starts with every vehicle free at its stand. `memory` has `words` elements, at least
// `MATCHPLAN_ROLLING_WORDS`, and must stay in place, untouched, while `dispatcher` is in use.
// `plan` need not, but its bytes must.
matchplan_status matchplan_rolling_start(matchplan_rolling *dispatcher,
                                         const matchplan_rolling_plan *plan,
                                         uint32_t *memory,
                                         size_t words);

// Sets whether only a report frees a vehicle from a job. By default it is free when its booking
// says. This is not stored: set it at each boot, before `matchplan_rolling_open`.
matchplan_status matchplan_rolling_set_wait_for_reports(matchplan_rolling *dispatcher, bool waits);

// Sets the most time that may pass between calls before it is a `CLOCK_JUMP`: by default a day.
// This is not stored: set it at each boot, before `matchplan_rolling_open`.
matchplan_status matchplan_rolling_set_longest_gap(matchplan_rolling *dispatcher, uint32_t seconds);

// Gives a dispatcher that has just been started the ledger in `flash`, which may have been recorded
// under any plan. From then on each call is recorded before it is answered. `flash` must stay in
// place, untouched, while the dispatcher is in use.
//
// After a failure, a dispatcher that has just been started books nothing. Start it again or, after
// `JOURNAL_DAMAGED` or `JOURNAL_INCOMPATIBLE`, go on with `matchplan_rolling_recover`. One that is
// in use is left as it was: with a journal it gets `BAD_ARGUMENT`, and without one it goes on in
// RAM, unless `flash` fails only at its second reading.
matchplan_status matchplan_rolling_open(matchplan_rolling *dispatcher,
                                        const matchplan_flash *flash,
                                        matchplan_rolling_listener listener,
                                        void *context);

// Starts a new journal from what can still be read, with every vehicle offline.
//
// Bookings may be missing. So find out what each vehicle is doing, report that without naming a
// job, and set it online.
matchplan_status matchplan_rolling_recover(matchplan_rolling *dispatcher);

// Checks that `matchplan_rolling_switch_plan` would take `plan`, and that a boot with it would find
// memory and flash enough. Call it before making `plan` the one to boot. It changes nothing.
matchplan_status matchplan_rolling_check_plan(matchplan_rolling *dispatcher,
                                              const matchplan_rolling_plan *plan);

// Erases one page that a later call would have to wait for, and sets `erased` if there was one.
// Call it while idle, until there was none.
matchplan_status matchplan_rolling_erase_ahead(matchplan_rolling *dispatcher, bool *erased);

// Writes the whole ledger to `size` bytes from `start` of the same flash, and goes on there: after
// `FLASH_BAD_PAGE`, or to make room for a larger plan. What that range held is lost.
//
// Make it the range to boot with before the next call. Until that call, either range has every
// answered booking. After a failure the journal stays where it was.
matchplan_status matchplan_rolling_move_journal(matchplan_rolling *dispatcher,
                                                uint32_t start,
                                                uint32_t size);

// Gives what a callback last returned in failing, and forgets it. After `FLASH_FAILED`, a `code` of
// 0 means that every callback succeeded but a write did not read back.
matchplan_status matchplan_rolling_take_flash_error(matchplan_rolling *dispatcher, int32_t *code);

// Takes `news` from the street. `note`, which may be null, says whether the ledger took it, and if
// not why. News of one booking re-times the other, and a repeat changes nothing.
matchplan_status matchplan_rolling_tell(matchplan_rolling *dispatcher,
                                        uint32_t now,
                                        const matchplan_rolling_news *news,
                                        matchplan_rolling_note *note);

// Tells a `FREE`: `job` of `vehicle` ends at `place`, `seconds` from now. A report on a job that
// it has since left behind frees nothing. No job has the number 0.
//
// With `MATCHPLAN_NONE`, the job is whatever it was given last, and the place is as booked.
matchplan_status matchplan_rolling_report(matchplan_rolling *dispatcher,
                                          uint32_t now,
                                          uint32_t vehicle,
                                          uint32_t job,
                                          uint32_t place,
                                          uint32_t seconds);

// Tells an `OFFLINE`: it keeps requests away from `vehicle`. Its bookings stand.
matchplan_status matchplan_rolling_set_offline(matchplan_rolling *dispatcher,
                                               uint32_t now,
                                               uint32_t vehicle);

// Tells an `ONLINE`, which ends `matchplan_rolling_set_offline`.
matchplan_status matchplan_rolling_set_online(matchplan_rolling *dispatcher,
                                              uint32_t now,
                                              uint32_t vehicle);

// Books a vehicle for `order`, or declines it. `now` is always in seconds since 1970, UTC.
// `note`, which may be null, says what kept the vehicles away, or that the order is a repeat.
// After a failure, `decision` is a decline.
matchplan_status matchplan_rolling_book(matchplan_rolling *dispatcher,
                                        uint32_t now,
                                        const matchplan_rolling_order *order,
                                        matchplan_rolling_decision *decision,
                                        matchplan_rolling_note *note);

// `matchplan_rolling_book`, but `vehicle` gets the job whatever the prices say: a street hail, or
// a dispatcher's own choice. Only a vehicle that holds two jobs already is `UNAVAILABLE`.
matchplan_status matchplan_rolling_assign(matchplan_rolling *dispatcher,
                                          uint32_t now,
                                          uint32_t vehicle,
                                          const matchplan_rolling_order *order,
                                          matchplan_rolling_decision *decision,
                                          matchplan_rolling_note *note);

// `matchplan_rolling_book` for a trip of which all is known.
matchplan_status matchplan_rolling_request(matchplan_rolling *dispatcher,
                                           uint32_t now,
                                           const matchplan_rolling_trip *trip,
                                           matchplan_rolling_decision *decision);

// Checks the `size` bytes of a rolling plan, which padding may follow. They are read in place, so
// they must stay unchanged while `plan` or a dispatcher uses them. After a failure `plan` is empty.
matchplan_status matchplan_rolling_plan_load(matchplan_rolling_plan *plan,
                                             const uint8_t *bytes,
                                             size_t size);

// Describes a rolling plan.
matchplan_status matchplan_rolling_plan_info(const matchplan_rolling_plan *plan,
                                             matchplan_rolling_info *info);

// The vehicle with this `id` in the fleet's file, in UTF-8. It works in a stripped plan too.
// After a failure, `vehicle` is `MATCHPLAN_NONE`.
matchplan_status matchplan_rolling_plan_vehicle(const matchplan_rolling_plan *plan,
                                                const char *id,
                                                uint32_t *vehicle);

// The place with this `id`. After a failure, `place` is `MATCHPLAN_NONE`.
matchplan_status matchplan_rolling_plan_place(const matchplan_rolling_plan *plan,
                                              const char *id,
                                              uint32_t *place);

// The place nearest to a point, in millionths of a degree north and east. It fails if the point is
// far from all of them, or they have no coordinates; `place` is then `MATCHPLAN_NONE`.
matchplan_status matchplan_rolling_plan_place_at(const matchplan_rolling_plan *plan,
                                                 int32_t latitude,
                                                 int32_t longitude,
                                                 uint32_t *place);

// Where `vehicle` begins each shift. After a failure, `place` is `MATCHPLAN_NONE`.
matchplan_status matchplan_rolling_plan_stand(const matchplan_rolling_plan *plan,
                                              uint32_t vehicle,
                                              uint32_t *place);

// The middle of `place`, in millionths of a degree north and east. It fails with `UNKNOWN_PLACE`
// too if the plan lacks its coordinates.
matchplan_status matchplan_rolling_plan_centre(const matchplan_rolling_plan *plan,
                                               uint32_t place,
                                               int32_t *latitude,
                                               int32_t *longitude);

// The priority with this `id`. After a failure, `priority` is `MATCHPLAN_NONE`.
matchplan_status matchplan_rolling_plan_priority(const matchplan_rolling_plan *plan,
                                                 const char *id,
                                                 uint32_t *priority);

// The bit for the need with this `word`. After a failure, `need` is `MATCHPLAN_NONE`, which an
// order refuses.
matchplan_status matchplan_rolling_plan_need(const matchplan_rolling_plan *plan,
                                             const char *word,
                                             uint32_t *need);

// Goes on under `plan`, which takes over the ledger by the ids of vehicles and places. Their
// numbers are then those of the new plan. The memory must hold the larger of the two fleets with
// the new places, and the old plan's bytes must stay until this has succeeded.
matchplan_status matchplan_rolling_switch_plan(matchplan_rolling *dispatcher,
                                               const matchplan_rolling_plan *plan,
                                               matchplan_rolling_listener listener,
                                               void *context);

// When and where `vehicle` is next free, as of the last call.
matchplan_status matchplan_rolling_get_vehicle(const matchplan_rolling *dispatcher,
                                               uint32_t vehicle,
                                               matchplan_rolling_vehicle_state *state);

// The rest of what the ledger holds for `vehicle`, as of the last call.
matchplan_status matchplan_rolling_get_schedule(const matchplan_rolling *dispatcher,
                                                uint32_t vehicle,
                                                matchplan_rolling_schedule *schedule);

// A short description of a status, as a static string.
const char *matchplan_status_text(int32_t status);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* MATCHPLAN_H */
