conditions! {
    /// A test wave. The last three follow published accounts of the tests for ECG monitors, with no
    /// claim of conformity to a standard.
    WaveCondition in Condition::Wave {
        Sine = "sine", "A sine wave, for gain and frequency response";
        Square = "square", "A square wave, whose droop shows a high-pass filter";
        Triangle = "triangle", "A triangle wave, whose sides should stay straight";
        Pulse = "pulse", "Rectangular pulses of a set width";
        Calibration = "calibration", "A step of 1 mV for 200 ms, once a second";
        Qrs = "qrs", "Triangular complexes, to find the heights and widths that a monitor counts";
        TallT = "tall-t", "Triangular complexes with a tall T wave, which a monitor should not count";
        Pacer = "pacer", "Pacemaker pulses, which a monitor should not count";
    }
}
