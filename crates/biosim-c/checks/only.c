/* The least firmware that plays one kind of model, or with no KIND none, to measure the flash that it adds. */

#include "biosim.h"

int main(void) {
#ifdef KIND
    static unsigned char storage[BIOSIM_SUBJECT_TWELVE_LEADS_BYTES];
    BiosimModel *model;
    float sample;
#ifdef SUBJECT
    biosim_init_subject(&KIND, 7, "normal", 500, storage, sizeof storage, &model);
#else
    biosim_init(&KIND, "normal", 500, storage, sizeof storage, &model);
#endif
    return biosim_set(model, "noise", 1) || biosim_next(model, &sample);
#endif
}
