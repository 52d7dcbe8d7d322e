conditions! {
    /// A built-in complex for [`Playback`](crate::Playback), cut from the ECG model.
    PlaybackCondition in Condition::Playback {
        Normal = "normal", "One normal complex of 570 ms, repeated with a flat line between";
        Tachycardia = "tachycardia", "One complex of a fast heart, whose waves lie close together";
        Wide = "wide", "One complex with a wide, notched QRS";
    }
}
