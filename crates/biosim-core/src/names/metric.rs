macro_rules! metrics {
    ($($variant:ident = $name:literal, $unit:literal, $summary:literal;)*) => {
        named_enum! {
            /// A live figure about a signal, before noise and artifacts unless it says otherwise.
            Metric { $($variant = $name, $summary;)* }
        }

        impl Metric {
            /// Its unit; empty for a ratio or a count.
            pub const fn unit(self) -> &'static str {
                match self { $(Self::$variant => $unit,)* }
            }
        }
    };
}

metrics! {
    HeartRateBpm = "hr", "bpm", "60 over the mean of the last 12 beat intervals, or of those since the rate or rhythm changed";
    RrMs = "rr", "ms", "The last interval between R peaks, or between pulse feet";
    PrMs = "pr", "ms", "PR interval of the last usual beat: premature and other odd beats leave these figures alone";
    QrsMs = "qrs", "ms", "Duration of its QRS";
    QtMs = "qt", "ms", "Its QT interval";
    QtcMs = "qtc", "ms", "That QT over the square root of the prevailing RR; absent in ventricular tachycardia";
    PMv = "p-mv", "mV", "Lead II at the peak of its P wave";
    QMv = "q-mv", "mV", "Lead II at its Q wave";
    RMv = "r-mv", "mV", "Lead II at its R wave";
    SMv = "s-mv", "mV", "Lead II at its S wave";
    TMv = "t-mv", "mV", "Lead II at the peak of its T wave";
    StMv = "st", "mV", "Lead II 60 ms after its QRS ended";
    RmsMv = "rms", "mV", "RMS of the raw EMG over 100 ms, noise included";
    EnvelopeMv = "envelope", "mV", "The latest sample of the EMG envelope, noise included";
    ActiveUnits = "active-units", "", "Motor units that are recruited";
    FiringRateHz = "firing-rate", "Hz", "Mean firing rate of the recruited units";
    ExcitationPercent = "excitation", "%", "Drive to the pool, without its sway and tremor";
    MedianFrequencyHz = "median-frequency", "Hz", "Frequency that halves the power of the action potentials";
    FatigueLevel = "fatigue", "", "Time under load over 15 s, at most 1";
    PerfusionIndexPercent = "pi", "%", "Height of the last pulse over the DC level";
    AcMv = "ac", "mV", "Height of the last infrared pulse";
    DcMv = "dc", "mV", "DC level of the infrared channel";
    Spo2Percent = "spo2", "%", "Saturation that the red and infrared pulses give";
    SystoleMs = "systole", "ms", "From the last pulse's foot to its peak";
    DiastoleMs = "diastole", "ms", "From a pulse's peak to the next foot";
    BreathingRatePerMin = "breathing-rate", "/min", "Breaths a minute; 0 during apnoea";
    FrequencyHz = "frequency", "Hz", "Cycles of a test wave a second";
    HeightMv = "height", "mV", "Height of a test pulse, or of a wave from trough to peak";
    JMv = "j", "mV", "Lead II where the last usual QRS ended, at the J point";
    SystolicMmHg = "systolic", "mmHg", "Peak of the arterial line's last few pulses, without the premature ones";
    DiastolicMmHg = "diastolic", "mmHg", "Foot of those pulses";
    MeanPressureMmHg = "map", "mmHg", "Mean of the arterial line over the last few beats";
    CvpMmHg = "cvp", "mmHg", "Mean of the central venous line over the last few seconds";
    EtCo2MmHg = "etco2", "mmHg", "Peak of the capnogram's last breath; 0 once breathing has stopped";
    PulseRateBpm = "pulse-rate", "bpm", "Rate of the pulses at the oximeter's probe";
    IsLeadOff = "lead-off", "", "1 while the lead-off artifact has a lead off, and absent otherwise";
}
