"""The catalogue's settings as keywords. `cargo xtask gallery` writes this file."""

# ruff: noqa: E501

from typing import TypedDict

from biosim._options import Drawn, Number


class Settings(TypedDict, total=False):
    """Each is left to the condition unless it is given."""

    hr: Number | None
    """Rate of the underlying rhythm (10 to 360 bpm)."""
    hrv: Number | None
    """Heart rate variability: SDNN over mean RR (0 to 50 %)."""
    lf_hf: Number | None
    """Ratio of the variability's LF power to its HF power (0 to 20)."""
    amplitude: Number | None
    """Gain, about the rest level (0 to 1000 %)."""
    noise: Number | None
    """Standard deviation of white noise: 100 % is 1 mV, the pulse height or a normal breath (0 to 100 %)."""
    pr: Number | None
    """PR interval (40 to 600 ms)."""
    qrs: Number | None
    """QRS duration (40 to 240 ms)."""
    qt: Number | None
    """QT interval (100 to 900 ms)."""
    qtc: Number | None
    """QTc: the QT interval corrected for rate by Bazett's formula (200 to 800 ms)."""
    p_mv: Number | None
    """Height of the P wave in lead II (-1 to 1 mV)."""
    q_mv: Number | None
    """Depth of the Q wave in lead II (-3 to 0 mV)."""
    r_mv: Number | None
    """Height of the R wave in lead II (0.05 to 5 mV)."""
    s_mv: Number | None
    """Depth of the S wave in lead II (-3 to 0 mV)."""
    t_mv: Number | None
    """Height of the T wave in lead II (-2 to 2 mV)."""
    st: Number | None
    """ST level, 60 ms after the QRS ends (-1 to 1 mV)."""
    territory: str | None
    """Wall of the heart that an ST shift or an infarct is in (inferior, anterior, lateral, septal, posterior, right)."""
    axis: Number | None
    """Frontal QRS axis; lead II follows it (-180 to 180 deg)."""
    episodes: Number | None
    """How often a premature beat, run, pause or failed capture comes (0 to 60 /min)."""
    pause: Number | None
    """RR interval across a sinus pause (0.5 to 30 s)."""
    atrial_rate: Number | None
    """Rate of atria that beat or fibrillate on their own (10 to 360 bpm)."""
    conduction: Number | None
    """Flutter waves for each QRS (2 to 4)."""
    fibrillation: str | None
    """Size of fibrillation waves (coarse, fine)."""
    p_angle: Number | None
    """Angle of the ECGSYN P wave at 60 bpm (-110 to -30 deg)."""
    q_angle: Number | None
    """Angle of the ECGSYN Q wave at 60 bpm (-30 to -6 deg)."""
    r_angle: Number | None
    """Angle of the ECGSYN R wave (-5 to 5 deg)."""
    s_angle: Number | None
    """Angle of the ECGSYN S wave at 60 bpm (6 to 30 deg)."""
    t_angle: Number | None
    """Angle of the ECGSYN T wave at 60 bpm (30 to 150 deg)."""
    p_weight: Number | None
    """Weight of the ECGSYN P wave (-100 to 100)."""
    q_weight: Number | None
    """Weight of the ECGSYN Q wave (-100 to 100)."""
    r_weight: Number | None
    """Weight of the ECGSYN R wave (0.1 to 100)."""
    s_weight: Number | None
    """Weight of the ECGSYN S wave (-100 to 100)."""
    t_weight: Number | None
    """Weight of the ECGSYN T wave (-100 to 100)."""
    p_width_rad: Number | None
    """Width of the ECGSYN P wave at 60 bpm (0.03 to 0.6 rad)."""
    q_width_rad: Number | None
    """Width of the ECGSYN Q wave at 60 bpm (0.03 to 0.6 rad)."""
    r_width_rad: Number | None
    """Width of the ECGSYN R wave at 60 bpm (0.03 to 0.6 rad)."""
    s_width_rad: Number | None
    """Width of the ECGSYN S wave at 60 bpm (0.03 to 0.6 rad)."""
    t_width_rad: Number | None
    """Width of the ECGSYN T wave at 60 bpm (0.03 to 0.6 rad)."""
    excitation: Number | None
    """Drive to the motor-unit pool while it contracts (0 to 100 %)."""
    pattern: str | None
    """When the muscle contracts (sustained, cycle)."""
    muap_sigma: Number | None
    """Width of the action potential's Ricker wavelet (1 to 5 ms)."""
    tremor_hz: Number | None
    """Frequency of the tremor (3 to 12 Hz)."""
    fatigue_rms: str | None
    """What the RMS does as the muscle tires (falls, rises)."""
    fasciculations: Number | None
    """Mean rate of isolated discharges (0.1 to 5 /s)."""
    firings: bool | str | None
    """Report each motor-unit firing as an event (off, on)."""
    pi: Number | None
    """Perfusion index: pulse height over DC level (0.02 to 30 %)."""
    pi_cv: Number | None
    """Beat-to-beat variation of the pulse height (0 to 25 %)."""
    spo2: Number | None
    """Oxygen saturation (70 to 100 %)."""
    dc: Number | None
    """DC level of the infrared channel (1 to 10000 mV)."""
    breathing_modulation: Number | None
    """How far a normal breath swings the pulse height either way (0 to 10 %)."""
    ptt: Number | None
    """Pulse transit time, from R peak to the foot of the pulse (50 to 600 ms)."""
    breathing_rate: Number | None
    """Breaths a minute (2 to 120 /min)."""
    depth: Number | None
    """Depth of each breath (0 to 300 %)."""
    apnoea: Number | None
    """Length of each apnoea; 0 for none (0 to 600 s)."""
    apnoea_after: Number | None
    """Breaths before each apnoea (1 to 1000)."""
    frequency: Number | None
    """Cycles of a test wave a second (0.05 to 2000 Hz)."""
    height: Number | None
    """Height of a test pulse, or of a wave from trough to peak (-700 to 700 mV)."""
    width: Number | None
    """Width of a test pulse (0.05 to 1000 ms)."""
    overshoot: Number | None
    """Swing to the other side after a pacer pulse (0 to 2 mV)."""
    overshoot_decay: Number | None
    """Time constant of that swing (4 to 100 ms)."""
    second_pulse: Number | None
    """Delay of a second pacer pulse; 0 for none (0 to 400 ms)."""
    mains: Number | None
    """Peak of mains hum, on the scale of noise (0 to 500 %)."""
    mains_hz: Number | None
    """Frequency of mains hum (16 to 400 Hz)."""
    wander: Number | None
    """Peak of baseline wander, on the scale of noise (0 to 500 %)."""
    muscle: Number | None
    """RMS of muscle noise, on the scale of noise (0 to 500 %)."""
    motion: Number | None
    """Peak of episodes of electrode motion, on the scale of noise (0 to 500 %)."""
    lead_off: Number | None
    """Share of the time that a lead is off (0 to 100 %)."""
    environment: str | None
    """Where it is recorded: the seed draws typical levels for the artifacts that are not set (clean, clinic, ambulatory)."""
    systolic: Number | None
    """Systolic pressure: the mean peak of the beats that are not premature (30 to 300 mmHg)."""
    diastolic: Number | None
    """Diastolic pressure: the mean foot of those beats (10 to 200 mmHg)."""
    cvp: Number | None
    """Mean central venous pressure (0 to 30 mmHg)."""
    damping: str | None
    """Damping of the arterial line (optimal, under, over)."""
    pulse: str | None
    """Whether the beats move any blood (present, none)."""
    etco2: Number | None
    """End-tidal carbon dioxide (5 to 120 mmHg)."""
    capnogram: str | None
    """Shape of the capnogram (normal, obstruction, rebreathing, cleft, leak, oesophageal)."""
    ventilation: Number | None
    """Breaths a minute from a bag or a ventilator; 0 for none; unless set, 10 from the first compression until breathing returns (0 to 60 /min)."""
    cpr: Number | None
    """Chest compressions a minute; 0 for none (0 to 200 /min)."""
    pacer_rate: Number | None
    """Rate of an external demand pacer; 0 turns it off (0 to 200 bpm)."""
    pacer_current: Number | None
    """Current of the external pacer (0 to 200 mA)."""
    capture_threshold: Number | None
    """Least current at which the external pacer captures the heart (10 to 200 mA)."""
    probe_motion: Number | None
    """Peak of episodes of motion at the oximeter's probe: 100 % is the pulse height (0 to 500 %)."""
    chest_motion: Number | None
    """Peak of episodes of motion in the breathing: 100 % is a normal breath (0 to 500 %)."""
    line_motion: Number | None
    """Peak of episodes of motion in both pressures: 100 % is 10 mmHg (0 to 500 %)."""
    probe: bool | str | None
    """Whether the oximeter's probe is on the finger, or the watch on the wrist (off, on)."""
    arterial_line: bool | str | None
    """Whether the arterial line is connected (off, on)."""
    venous_line: bool | str | None
    """Whether the central venous line is connected (off, on)."""
    co2_line: bool | str | None
    """Whether the capnograph is connected (off, on)."""
    clock: Number | None
    """Time of day, from which the person sleeps, rests and is active (0 to 24 h)."""
    exertion: Number | None
    """Share of the way from the resting to the highest heart rate; under 0 is sleep (-15 to 100 %)."""
    drift: Number | None
    """Slow change of the heart rate, where 100 % is a person's (0 to 300 %)."""
    pvc_burden: Number | None
    """Share of a day's beats that are premature and ventricular (0 to 50 %)."""
    pac_burden: Number | None
    """Share of a day's beats that are premature and atrial (0 to 50 %)."""
    af_burden: Number | None
    """Share of a day that is spent in atrial fibrillation (0 to 100 %)."""
    rhythm: str | None
    """Rhythm of the heart, for a signal whose conditions are activities (a condition of ecg)."""
    cadence: Number | None
    """Steps a minute, or turns of the pedals (40 to 210 /min)."""
    strap: Number | None
    """Tightness of a watch's strap: a loose one lets in more movement and light (0 to 100 %)."""
    ambient: Number | None
    """Ambient light under a usual strap: 100 % is a usual pulse's height (0 to 500 %)."""
    clean: bool | str | None
    """Give the clean twin: the same beats and movement, with no artifact or noise (off, on)."""
    effort: Number | None
    """How hard a gesture is held, where 100 % is the person's usual (0 to 400 %)."""
    turn: Number | None
    """How far an armband has turned: 45 moves each channel's signal to the next (-180 to 180 deg)."""
    placement: str | None
    """How an armband was put on; unless set, in the person's own way (standard, reversed)."""
    contact: Number | None
    """Contact of an armband's electrodes: at 0, those over the ulna have all but left the skin (0 to 100 %)."""
    fatigue: Number | None
    """How tired a forearm is: its potentials slow down and grow (0 to 100 %)."""
    heartbeat: Number | None
    """Peak of a heartbeat that leaks in, on the scale of noise (0 to 500 %)."""
    reflexes: bool | str | None
    """Whether the patient responds to a lack of flow, oxygen or blood, and to shocks and drugs (off, on)."""
    volume: Number | None
    """Blood volume: under 100 the pressures fall below those that are set, and swing more with each breath (40 to 120 %)."""
    temperature: Number | None
    """Core temperature (20 to 43 °C)."""
    cuff_every: Number | None
    """Time between readings of the cuff; 0 for only on demand (0 to 60 min)."""
    sync: bool | str | None
    """Whether a shock waits for an R wave (off, on)."""


class DrawnSettings(TypedDict, total=False):
    """The same for a data set, where each record draws its value."""

    hr: Drawn | None
    hrv: Drawn | None
    lf_hf: Drawn | None
    amplitude: Drawn | None
    noise: Drawn | None
    pr: Drawn | None
    qrs: Drawn | None
    qt: Drawn | None
    qtc: Drawn | None
    p_mv: Drawn | None
    q_mv: Drawn | None
    r_mv: Drawn | None
    s_mv: Drawn | None
    t_mv: Drawn | None
    st: Drawn | None
    territory: Drawn | None
    axis: Drawn | None
    episodes: Drawn | None
    pause: Drawn | None
    atrial_rate: Drawn | None
    conduction: Drawn | None
    fibrillation: Drawn | None
    p_angle: Drawn | None
    q_angle: Drawn | None
    r_angle: Drawn | None
    s_angle: Drawn | None
    t_angle: Drawn | None
    p_weight: Drawn | None
    q_weight: Drawn | None
    r_weight: Drawn | None
    s_weight: Drawn | None
    t_weight: Drawn | None
    p_width_rad: Drawn | None
    q_width_rad: Drawn | None
    r_width_rad: Drawn | None
    s_width_rad: Drawn | None
    t_width_rad: Drawn | None
    excitation: Drawn | None
    pattern: Drawn | None
    muap_sigma: Drawn | None
    tremor_hz: Drawn | None
    fatigue_rms: Drawn | None
    fasciculations: Drawn | None
    firings: Drawn | None
    pi: Drawn | None
    pi_cv: Drawn | None
    spo2: Drawn | None
    dc: Drawn | None
    breathing_modulation: Drawn | None
    ptt: Drawn | None
    breathing_rate: Drawn | None
    depth: Drawn | None
    apnoea: Drawn | None
    apnoea_after: Drawn | None
    frequency: Drawn | None
    height: Drawn | None
    width: Drawn | None
    overshoot: Drawn | None
    overshoot_decay: Drawn | None
    second_pulse: Drawn | None
    mains: Drawn | None
    mains_hz: Drawn | None
    wander: Drawn | None
    muscle: Drawn | None
    motion: Drawn | None
    lead_off: Drawn | None
    environment: Drawn | None
    systolic: Drawn | None
    diastolic: Drawn | None
    cvp: Drawn | None
    damping: Drawn | None
    pulse: Drawn | None
    etco2: Drawn | None
    capnogram: Drawn | None
    ventilation: Drawn | None
    cpr: Drawn | None
    pacer_rate: Drawn | None
    pacer_current: Drawn | None
    capture_threshold: Drawn | None
    probe_motion: Drawn | None
    chest_motion: Drawn | None
    line_motion: Drawn | None
    probe: Drawn | None
    arterial_line: Drawn | None
    venous_line: Drawn | None
    co2_line: Drawn | None
    clock: Drawn | None
    exertion: Drawn | None
    drift: Drawn | None
    pvc_burden: Drawn | None
    pac_burden: Drawn | None
    af_burden: Drawn | None
    rhythm: Drawn | None
    cadence: Drawn | None
    strap: Drawn | None
    ambient: Drawn | None
    clean: Drawn | None
    effort: Drawn | None
    turn: Drawn | None
    placement: Drawn | None
    contact: Drawn | None
    fatigue: Drawn | None
    heartbeat: Drawn | None
    reflexes: Drawn | None
    volume: Drawn | None
    temperature: Drawn | None
    cuff_every: Drawn | None
    sync: Drawn | None


class FindingSeverities(TypedDict, total=False):
    """Each is a severity in percent, or on or off."""

    lbbb: Number | bool | str | None
    """Left bundle branch block."""
    rbbb: Number | bool | str | None
    """Right bundle branch block."""
    incomplete_rbbb: Number | bool | str | None
    """Incomplete right bundle branch block."""
    lafb: Number | bool | str | None
    """Left anterior fascicular block."""
    lpfb: Number | bool | str | None
    """Left posterior fascicular block."""
    wpw: Number | bool | str | None
    """Wolff-Parkinson-White pattern."""
    lvh: Number | bool | str | None
    """Left ventricular hypertrophy."""
    rvh: Number | bool | str | None
    """Right ventricular hypertrophy."""
    left_atrial: Number | bool | str | None
    """Left atrial enlargement."""
    right_atrial: Number | bool | str | None
    """Right atrial enlargement."""
    infarct: Number | bool | str | None
    """Myocardial infarction."""
    pericarditis: Number | bool | str | None
    """Acute pericarditis."""
    early_repolarisation: Number | bool | str | None
    """Early repolarisation."""
    brugada: Number | bool | str | None
    """Brugada pattern, type 1."""
    hyperkalaemia: Number | bool | str | None
    """Hyperkalaemia."""
    hypokalaemia: Number | bool | str | None
    """Hypokalaemia."""
    digoxin: Number | bool | str | None
    """Digoxin effect."""
    hypothermia: Number | bool | str | None
    """Hypothermia."""
    pulmonary_embolism: Number | bool | str | None
    """Pulmonary embolism."""
    low_voltage: Number | bool | str | None
    """Low voltage."""
    alternans: Number | bool | str | None
    """Electrical alternans."""
    dextrocardia: Number | bool | str | None
    """Dextrocardia."""
