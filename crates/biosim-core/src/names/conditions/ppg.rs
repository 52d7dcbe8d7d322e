conditions! {
    /// A condition of the PPG model.
    PpgCondition in Condition::Ppg {
        Normal = "normal", "A quick rise, a visible dicrotic notch and a slow decay";
        Arrhythmia = "arrhythmia", "Irregular pulses, with a small one after each short interval";
        WeakPerfusion = "weak-perfusion", "Small, fast, rounded pulses with no notch";
        Vasoconstriction = "vasoconstriction", "Small, sharp pulses with no notch";
        StrongPerfusion = "strong-perfusion", "Large pulses with a marked notch";
        Vasodilation = "vasodilation", "Large pulses with a deep notch and a prominent diastolic wave";
        MotionArtifact = "motion-artifact", "Episodes of movement that swamp the pulse";
        LowSpo2 = "low-spo2", "Hypoxaemia: the red pulse is as large as the infrared one";
    }
}
