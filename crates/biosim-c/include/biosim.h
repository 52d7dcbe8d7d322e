/* ECG, EMG and PPG signals, with no heap. `cargo xtask c --header` makes this file from the Rust source.
 *
 * A pointer that is null is refused with BIOSIM_NULL_POINTER. Any other must be valid for what the function says,
 * and a name ends in a NUL. One model is for one thread at a time. A call that fails leaves the model as it was. */

#ifndef BIOSIM_H
#define BIOSIM_H

#include <stddef.h>
#include <stdint.h>

// The storage that `biosim_chip_init` needs.
#define BIOSIM_CHIP_BYTES 1280

// The storage that `biosim_direct` needs.
#define BIOSIM_DIRECTOR_BYTES 3584

// Stands for the textbook patient, where a subject's number is asked for.
#define BIOSIM_TEXTBOOK -1

// The storage that `BIOSIM_ECG` needs.
#define BIOSIM_ECG_BYTES 2816

// The storage that `BIOSIM_TWELVE_LEADS` needs.
#define BIOSIM_TWELVE_LEADS_BYTES 4608

// The storage that `BIOSIM_ECGSYN` needs.
#define BIOSIM_ECGSYN_BYTES 2560

// The storage that `BIOSIM_EMG` needs.
#define BIOSIM_EMG_BYTES 4352

// The storage that `BIOSIM_PPG` needs.
#define BIOSIM_PPG_BYTES 1792

// The storage that `BIOSIM_RESP` needs.
#define BIOSIM_RESP_BYTES 1536

// The storage that `BIOSIM_PATIENT` needs.
#define BIOSIM_PATIENT_BYTES 3584

// The storage that `BIOSIM_WAVE` needs.
#define BIOSIM_WAVE_BYTES 2048

// The storage that `BIOSIM_PLAYBACK` needs.
#define BIOSIM_PLAYBACK_BYTES 1792

// The storage that `BIOSIM_SUBJECT_ECG` needs.
#define BIOSIM_SUBJECT_ECG_BYTES 6400

// The storage that `BIOSIM_SUBJECT_TWELVE_LEADS` needs.
#define BIOSIM_SUBJECT_TWELVE_LEADS_BYTES 8704

// The storage that `BIOSIM_SUBJECT_EMG` needs.
#define BIOSIM_SUBJECT_EMG_BYTES 6144

// The storage that `BIOSIM_SUBJECT_PPG` needs.
#define BIOSIM_SUBJECT_PPG_BYTES 2816

// The storage that `BIOSIM_SUBJECT_PATIENT` needs.
#define BIOSIM_SUBJECT_PATIENT_BYTES 7168

// The storage that `BIOSIM_BEDSIDE` needs.
#define BIOSIM_BEDSIDE_BYTES 8704

// The storage that `BIOSIM_TWELVE_LEAD_PATIENT` needs.
#define BIOSIM_TWELVE_LEAD_PATIENT_BYTES 9984

// The storage that `BIOSIM_TWELVE_LEAD_BEDSIDE` needs.
#define BIOSIM_TWELVE_LEAD_BEDSIDE_BYTES 11264

// The storage that `BIOSIM_WRIST` needs.
#define BIOSIM_WRIST_BYTES 8192

// The storage that `BIOSIM_ARMBAND` needs.
#define BIOSIM_ARMBAND_BYTES 8704

// The room for a name, with its NUL.
#define BIOSIM_NAME_BYTES 32

// A virtual chip. It lives in the storage that `biosim_chip_init` was given. There is nothing to free.
typedef struct BiosimChip BiosimChip;

// A kind of model of the textbook patient, for `biosim_init`.
typedef struct BiosimKind BiosimKind;

// A model. It lives in the storage that `biosim_init` was given, which must stay where it is. There is nothing to free.
typedef struct BiosimModel BiosimModel;

// A kind of model of a person, for `biosim_init_subject`. These take findings, and link the population's tables.
typedef struct BiosimSubjectKind BiosimSubjectKind;

// What a call returns: `BIOSIM_OK`, or why it failed. Later releases may add codes.
typedef int32_t BiosimStatus;

// What a virtual chip has done since it was powered.
typedef struct BiosimChipCounts {
  // The time by its clock, for the firmware's `millis` and `micros`.
  uint64_t now_us;
  // The samples that it has made.
  uint64_t samples_made;
  // Those of them that can no longer be read, because the host came too late.
  uint64_t samples_lost;
} BiosimChipCounts;

// What one of a frame's samples is.
typedef struct BiosimChannel {
  // Such as "II".
  char name[BIOSIM_NAME_BYTES];
  // Such as "mV".
  char unit[BIOSIM_NAME_BYTES];
  // The bottom of the usual span of a DAC for it.
  float min;
  // The top of that span.
  float max;
} BiosimChannel;

// A piece of ground truth.
typedef struct BiosimEvent {
  // Since the first sample. Events fall between samples.
  uint64_t time_us;
  // Such as "r_peak".
  char kind[BIOSIM_NAME_BYTES];
  // Such as "V"; often empty.
  char label[BIOSIM_NAME_BYTES];
} BiosimEvent;

// Takes an event, which lasts only for the call. It must return, and cannot call the model.
typedef void (*BiosimEventHandler)(const struct BiosimEvent *event, void *context);

// It worked.
#define BIOSIM_OK 0

// A pointer is null.
#define BIOSIM_NULL_POINTER 1

// The storage or the buffer is too small.
#define BIOSIM_TOO_SMALL 2

// The pointer is not one that `biosim_init` gave, or its storage has been overwritten.
#define BIOSIM_NOT_A_MODEL 3

// Nothing has this name.
#define BIOSIM_UNKNOWN_NAME 4

// A number is NaN or outside its valid range.
#define BIOSIM_OUT_OF_RANGE 5

// The signal or its condition has no use for this.
#define BIOSIM_NOT_APPLICABLE 6

// It is valid alone, but does not fit with the other settings or findings.
#define BIOSIM_DOES_NOT_FIT 7

// The model has no such figure, or none yet.
#define BIOSIM_NO_VALUE 8

// The model was called from within its own event handler.
#define BIOSIM_BUSY 9

// A ramp or a scenario was asked of a model that `biosim_direct` has given no room.
#define BIOSIM_NO_DIRECTOR 10

// A scenario's text has a fault. `biosim_explain` gives its line.
#define BIOSIM_BAD_SCENARIO 11

// No virtual chip acknowledged the I2C address, or the transfer was lost.
#define BIOSIM_NO_ACKNOWLEDGE 12

// The pointer is not one that `biosim_chip_init` gave, or its storage has been overwritten.
#define BIOSIM_NOT_A_CHIP 13

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Lead II of the ECG, in millivolts.
extern const struct BiosimKind BIOSIM_ECG;

// Its twelve leads: I, II, III, aVR, aVL, aVF and V1 to V6.
extern const struct BiosimKind BIOSIM_TWELVE_LEADS;

// The ECGSYN equations.
extern const struct BiosimKind BIOSIM_ECGSYN;

// The raw EMG and its envelope, in millivolts.
extern const struct BiosimKind BIOSIM_EMG;

// The infrared and the red pulse, in millivolts.
extern const struct BiosimKind BIOSIM_PPG;

// Breathing.
extern const struct BiosimKind BIOSIM_RESP;

// An ECG, a pulse and breathing, from one heart.
extern const struct BiosimKind BIOSIM_PATIENT;

// Test waves.
extern const struct BiosimKind BIOSIM_WAVE;

// The built-in recorded complexes.
extern const struct BiosimKind BIOSIM_PLAYBACK;

// Lead II of a person's ECG.
extern const struct BiosimSubjectKind BIOSIM_SUBJECT_ECG;

// A person's twelve leads.
extern const struct BiosimSubjectKind BIOSIM_SUBJECT_TWELVE_LEADS;

// A person's EMG.
extern const struct BiosimSubjectKind BIOSIM_SUBJECT_EMG;

// A person's pulse.
extern const struct BiosimSubjectKind BIOSIM_SUBJECT_PPG;

// A person's ECG, pulse and breathing.
extern const struct BiosimSubjectKind BIOSIM_SUBJECT_PATIENT;

// A monitored patient who can arrest: II, ppg, red, resp, and then abp, cvp and co2 in mmHg.
extern const struct BiosimSubjectKind BIOSIM_BEDSIDE;

// A person's twelve leads, and then ppg, red and resp.
extern const struct BiosimSubjectKind BIOSIM_TWELVE_LEAD_PATIENT;

// As `BIOSIM_BEDSIDE`, with twelve leads in the place of II.
extern const struct BiosimSubjectKind BIOSIM_TWELVE_LEAD_BEDSIDE;

// A person's watch: ppg in millivolts, acc_x, acc_y and acc_z in g, and II.
extern const struct BiosimSubjectKind BIOSIM_WRIST;

// A person's armband: emg1 to emg8, in millivolts.
extern const struct BiosimSubjectKind BIOSIM_ARMBAND;

// Powers a "max30102", "ads1292r", "ads1298" or "max30003" in `storage`, and sets `*chip` to it, or to null on failure.
//
// `storage` has `size` bytes at any alignment, at least `BIOSIM_CHIP_BYTES`. From now on the chip takes the model's
// samples. You may go on changing the model, and `biosim_explain` of it tells why a call of the chip failed.
//
// An ADS129x has the leads I, II and V1 to V6 on its channels, and a MAX30003 has II. A model without one of those
// has its first channel there.
BiosimStatus biosim_chip_init(const char *name,
                              struct BiosimModel *model,
                              void *storage,
                              size_t size,
                              struct BiosimChip **chip);

// Sets "bus-hz", the "seed" of its noise, or an ADS129x board's external "reference-v".
BiosimStatus biosim_chip_option(struct BiosimChip *chip, const char *name, float value);

// Makes a MAX30102's light for firmware that takes the saturation to be a R^2 + b R + c. It is otherwise Maxim's curve.
BiosimStatus biosim_chip_curve(struct BiosimChip *chip, float a, float b, float c);

// One I2C transfer to a 7-bit address: it writes, and then reads after a repeated start. Either count may be 0.
BiosimStatus biosim_chip_i2c(struct BiosimChip *chip,
                             uint8_t address,
                             const uint8_t *written,
                             size_t written_count,
                             uint8_t *read,
                             size_t read_count);

// Clocks `count` bytes out on SPI, and puts the chip's answers in their place. Drive the pin "cs" around a transfer.
BiosimStatus biosim_chip_spi(struct BiosimChip *chip, uint8_t *bytes, size_t count);

// Drives the pin "cs", "start" or "reset", which is also "pwdn", low, for a `level` of 0, or else high.
BiosimStatus biosim_chip_write_pin(struct BiosimChip *chip, const char *name, int32_t level);

// Sets `*level` to 0 or 1, for the pin "drdy", "int" or "int2". This takes 10 microseconds, so that polling ends.
BiosimStatus biosim_chip_read_pin(struct BiosimChip *chip, const char *name, int32_t *level);

// Moves the chip's clock on until a pin is low, as firmware sleeps until an interrupt. It gives up after a minute.
BiosimStatus biosim_chip_sleep_until_low(struct BiosimChip *chip, const char *name);

// Moves the chip's clock on, and returns at once. Call it from the firmware's delay.
BiosimStatus biosim_chip_wait_us(struct BiosimChip *chip, uint32_t us);

// Gives its time and its counts of samples. This takes no time, so a `millis` that firmware spins on must also wait.
BiosimStatus biosim_chip_counts(struct BiosimChip *chip, struct BiosimChipCounts *counts);

// Gives it a fault from `from_us` by its clock, or at once if that has passed. A null `name` mends every fault.
//
// `value` is the milliseconds of "stalled-host", the percent of "clock-error", and the channel, from 1, of "loose-positive"
// and "loose-negative". "lost-transfer", "corrupt-transfer", "loose-right-leg", "no-finger" and "swapped-leds" ignore it.
// On SPI, "corrupt-transfer" spoils what the chip answers.
BiosimStatus biosim_chip_fault(struct BiosimChip *chip,
                               const char *name,
                               float value,
                               uint64_t from_us);

// Writes what is set up wrongly, has gone wrong, or was used and is not modelled, a line each. If all is well it is empty.
//
// The text always ends in a NUL within its `size` bytes, and is cut short with `BIOSIM_TOO_SMALL`.
BiosimStatus biosim_chip_problems(struct BiosimChip *chip,
                                  char *text,
                                  size_t size);

// Gives a model room for ramps and a scenario, which the calls that take samples then play.
//
// `storage` has `size` bytes at any alignment, at least `BIOSIM_DIRECTOR_BYTES`, and must stay where it is.
// Call it once, since a second call ends every ramp and the scenario.
BiosimStatus biosim_direct(struct BiosimModel *model, void *storage, size_t size);

// Makes several changes together, all or none, from words such as "vt hr=170 lvh over=10".
//
// The words are those of the program's `--at` and of the console's `change`. A ramp needs `biosim_direct`.
BiosimStatus biosim_change(struct BiosimModel *model, const char *words);

// Starts a scenario from the next sample: a shipped one by its name, such as "vf-arrest", or else the text of a file.
//
// It needs `biosim_direct`, and a model of the scenario's signal. `biosim_change` takes its actions, as in "action=cpr".
// A null `scenario` leaves the one that is playing, and stops every ramp.
BiosimStatus biosim_scenario(struct BiosimModel *model,
                             const char *scenario);

// Writes the name of the step that the scenario is in into the `size` bytes of `name`. `BIOSIM_NAME_BYTES` are enough.
BiosimStatus biosim_step(struct BiosimModel *model, char *name, size_t size);

// Sets `*count` to the number of samples in a frame.
BiosimStatus biosim_channel_count(struct BiosimModel *model, size_t *count);

// Describes the channel with this index, from 0.
BiosimStatus biosim_channel(struct BiosimModel *model, size_t index, struct BiosimChannel *channel);

// Moves on by one frame, and sets `*sample` to its first channel.
BiosimStatus biosim_next(struct BiosimModel *model, float *sample);

// Fills the `count` floats of `samples` with the next frames, channels interleaved. `count` must be whole frames.
//
// If the model refuses a change of a ramp or a scenario, the samples are filled without it and the status says why.
BiosimStatus biosim_fill(struct BiosimModel *model, float *samples, size_t count);

// As `biosim_fill`, and calls `handler` with each event and `context`. Those two may be null.
BiosimStatus biosim_fill_with_events(struct BiosimModel *model,
                                     float *samples,
                                     size_t count,
                                     BiosimEventHandler handler,
                                     void *context);

// Sets `*value` to a live figure of the signal, such as "hr" or "qtc".
BiosimStatus biosim_metric(struct BiosimModel *model, const char *metric, float *value);

// Sets `*code` to a sample's code for a DAC of 8 to 16 bits that spans `min` to `max`. A sample beyond them is clipped.
BiosimStatus biosim_dac_code(float sample, uint8_t bits, float min, float max, uint16_t *code);

// Sets a number, such as "hr" or "mains". The names and units are those of the command line.
BiosimStatus biosim_set(struct BiosimModel *model, const char *setting, float value);

// Sets a setting that has named choices, such as "environment" to "clinic".
BiosimStatus biosim_choose(struct BiosimModel *model, const char *setting, const char *choice);

// Changes to another condition of the same signal, which returns the settings that describe it to their defaults.
BiosimStatus biosim_set_condition(struct BiosimModel *model, const char *condition);

// Gives a subject's heart a finding such as "lvh". At 0 percent it goes, and one that is not graded takes 100.
BiosimStatus biosim_set_finding(struct BiosimModel *model, const char *finding, float severity_percent);

// Gives a subject's heart an infarct, or moves the one that it has: such as "anterior" and "old".
BiosimStatus biosim_set_infarct(struct BiosimModel *model, const char *territory, const char *stage);

// Shocks a `BIOSIM_BEDSIDE` patient, whose ECG saturates and recovers. Set the condition too if it is to succeed.
BiosimStatus biosim_shock(struct BiosimModel *model);

// Starts again from the first sample, with the same settings and this seed. Ramps and a scenario end.
BiosimStatus biosim_reseed(struct BiosimModel *model, uint64_t seed);

// Writes why the model's last failed call failed, with the figures, into the `size` bytes of `text`. 200 are enough.
//
// The text always ends in a NUL, and is cut short with `BIOSIM_TOO_SMALL`. Printing floats takes flash, which
// `biosim_message` does not.
BiosimStatus biosim_explain(const struct BiosimModel *model, char *text, size_t size);

// A sentence for a status. It is never null, and lasts for ever.
const char *biosim_message(BiosimStatus status);

// Makes a model in `storage`, which has `size` bytes at any alignment, and sets `*model` to it, or to null on failure.
//
// `kind` is such as `&BIOSIM_ECG`, which needs `BIOSIM_ECG_BYTES`. `condition` is a name such as "afib".
// `rate_hz` is from 20 to 48000.
BiosimStatus biosim_init(const struct BiosimKind *kind,
                         const char *condition,
                         float rate_hz,
                         void *storage,
                         size_t size,
                         struct BiosimModel **model);

// As `biosim_init`, for the person with a number from 0 to 4294967295, or for `BIOSIM_TEXTBOOK`.
BiosimStatus biosim_init_subject(const struct BiosimSubjectKind *kind,
                                 int64_t subject,
                                 const char *condition,
                                 float rate_hz,
                                 void *storage,
                                 size_t size,
                                 struct BiosimModel **model);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* BIOSIM_H */
