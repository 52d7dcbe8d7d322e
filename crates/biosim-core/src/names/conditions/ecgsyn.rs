conditions! {
    /// A condition of the ECGSYN model. Each has the rate and variability of the clinical model's
    /// rhythm of the same name.
    EcgsynCondition in Condition::Ecgsyn {
        Normal = "normal", "Sinus rhythm";
        Tachycardia = "tachycardia", "Fast sinus rhythm";
        Bradycardia = "bradycardia", "Slow sinus rhythm";
    }
}
