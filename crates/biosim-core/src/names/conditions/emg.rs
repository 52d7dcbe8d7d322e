conditions! {
    /// A condition of the EMG model.
    EmgCondition in Condition::Emg {
        Rest = "rest", "No unit fires: only the noise floor";
        Low = "low", "A light contraction of the smaller units";
        Moderate = "moderate", "A moderate contraction, with most units recruited";
        High = "high", "A strong contraction: a full interference pattern";
        Tremor = "tremor", "Bursts at the tremor's frequency";
        Fatigue = "fatigue", "A held contraction whose waves broaden, slow down and shrink";
        Myopathy = "myopathy", "Small, brief, polyphasic potentials, recruited early";
        Neuropathy = "neuropathy", "Few units, with giant, broad potentials";
        Fasciculation = "fasciculation", "Isolated discharges in a resting muscle";
    }
}
