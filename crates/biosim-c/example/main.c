/* Plays a minute of a person's atrial fibrillation, counts its beats and hashes its samples. */

#include <stdio.h>
#include <string.h>

#include "biosim.h"

static unsigned char storage[BIOSIM_SUBJECT_ECG_BYTES];

static void count_beat(const BiosimEvent *event, void *beats) {
    *(int *)beats += strcmp(event->kind, "r_peak") == 0;
}

int main(void) {
    BiosimModel *ecg;
    BiosimStatus status = biosim_init_subject(&BIOSIM_SUBJECT_ECG, 7, "afib", 500, storage, sizeof storage, &ecg);
    if (status == BIOSIM_OK) status = biosim_set(ecg, "hr", 110);
    if (status == BIOSIM_OK) status = biosim_choose(ecg, "environment", "clinic");

    int beats = 0;
    uint32_t hash = 2166136261u;
    for (int block = 0; block < 300 && status == BIOSIM_OK; block++) {
        float millivolts[100];
        status = biosim_fill_with_events(ecg, millivolts, 100, count_beat, &beats);
        for (size_t index = 0; index < sizeof millivolts && status == BIOSIM_OK; index++) {
            hash = (hash ^ ((unsigned char *)millivolts)[index]) * 16777619u;
        }
    }
    if (status != BIOSIM_OK) {
        puts(biosim_message(status));
        return 1;
    }
    printf("%d beats, hash %08lx\n", beats, (unsigned long)hash);
    return 0;
}
