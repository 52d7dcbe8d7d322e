//! A firmware with only one lead of a drawn subject's ECG and DAC scaling, for measuring its size.

#![no_std]
#![no_main]

use biosim_core::{EcgCondition, Subject, SubjectEcg};

bare_metal::play_only!(SubjectEcg, EcgCondition::Normal, Subject::drawn(core::hint::black_box(0)));
