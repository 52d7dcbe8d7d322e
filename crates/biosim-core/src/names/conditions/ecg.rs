/// Each rhythm has a name, a WFDB annotation, and a line on what to look for.
macro_rules! rhythms {
    ($($variant:ident = $name:literal, $wfdb:literal, $summary:literal;)*) => {
        conditions! {
            /// A rhythm of the clinical ECG model.
            EcgCondition in Condition::Ecg { $($variant = $name, $summary;)* }
        }

        impl EcgCondition {
            /// The text of its rhythm annotation in a WFDB record, such as `(AFIB`.
            pub const fn wfdb_rhythm(self) -> &'static str {
                match self { $(Self::$variant => $wfdb,)* }
            }
        }
    };
}

rhythms! {
    Normal = "normal", "(N",
        "Sinus rhythm: a P wave before each narrow QRS";
    Tachycardia = "tachycardia", "(N",
        "Fast sinus rhythm, with a shorter QT";
    Bradycardia = "bradycardia", "(SBR",
        "Slow sinus rhythm, with a longer PR and QT";
    Afib = "afib", "(AFIB",
        "Atrial fibrillation: no P waves, a quivering baseline, beats at random intervals";
    Vfib = "vfib", "(VF",
        "Ventricular fibrillation: no complexes, only a wave that waxes and wanes";
    AvBlock1 = "av-block-1", "(BI",
        "First-degree AV block: every P conducts, with a long PR";
    StElevation = "st-elevation", "(N",
        "A raised ST segment that merges into the T wave";
    StDepression = "st-depression", "(N",
        "A flat ST segment below the baseline";
    Pvc = "pvc", "(N",
        "Premature ventricular beats: early, wide and without a P, then a compensatory pause";
    Rbbb = "rbbb", "(N",
        "Right bundle branch block: a wide M-shaped QRS, rSR' in V1 and a slurred S in V6";
    Lbbb = "lbbb", "(N",
        "Left bundle branch block: a wide notched R, QS in V1 and a T wave opposite to the QRS";
    SinusArrhythmia = "sinus-arrhythmia", "(N",
        "Sinus rhythm that quickens on breathing in and slows on breathing out";
    SinusPause = "sinus-pause", "(N",
        "Sinus rhythm that stops for seconds, with no P wave in the gap";
    Pac = "pac", "(N",
        "Premature atrial beats: an early, odd P and a narrow QRS, with no full compensatory pause";
    AtrialFlutter = "atrial-flutter", "(AFL",
        "Sawtooth waves near 300 a minute, with every second to fourth conducted";
    Svt = "svt", "(SVTA",
        "Supraventricular tachycardia: fast, regular and narrow, with no visible P";
    Junctional = "junctional", "(NOD",
        "Junctional escape rhythm: slow, regular and narrow, with no visible P";
    Bigeminy = "bigeminy", "(B",
        "Every second beat is a premature ventricular one";
    Trigeminy = "trigeminy", "(T",
        "Every third beat is a premature ventricular one";
    Couplet = "couplet", "(N",
        "Premature ventricular beats in pairs";
    ROnT = "r-on-t", "(N",
        "Premature ventricular beats that start just past the peak of the T wave before";
    MultifocalPvc = "multifocal-pvc", "(N",
        "Premature ventricular beats of two shapes and two coupling intervals";
    Idioventricular = "idioventricular", "(IVR",
        "Ventricular escape rhythm: very slow and wide, with no P";
    Vt = "vt", "(VT",
        "Ventricular tachycardia: fast, regular and wide, all of one shape";
    Torsades = "torsades", "(VT",
        "Torsades de pointes: very fast wide complexes that twist around the baseline";
    Asystole = "asystole", "(ASYS",
        "No electrical activity";
    Wenckebach = "wenckebach", "(BII",
        "Second-degree AV block, Mobitz I: PR lengthens until a QRS is dropped";
    Mobitz2 = "mobitz-2", "(BII",
        "Second-degree AV block, Mobitz II: a QRS is dropped with no change in PR";
    AvBlock3 = "av-block-3", "(B3",
        "Complete heart block: P waves and a slow wide escape rhythm, each at its own rate";
    Wpw = "wpw", "(PREX",
        "Wolff-Parkinson-White pattern: a short PR and a delta wave that widens the QRS";
    LongQt = "long-qt", "(N",
        "Sinus rhythm with a late, broad T wave";
    PacedAtrial = "paced-atrial", "(P",
        "A pacemaker spike before each P wave, and a narrow QRS";
    PacedVentricular = "paced-ventricular", "(P",
        "A pacemaker spike before each wide QRS";
    PacedDual = "paced-dual", "(P",
        "One pacemaker spike before each P wave and another before each wide QRS";
    PacedNonCapture = "paced-non-capture", "(P",
        "Ventricular pacing in which some spikes bring no QRS";
}
