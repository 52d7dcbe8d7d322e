use super::Group;

/// Each finding has a name, a title and a group for menus, a usual severity if it is graded, SNOMED
/// CT codes, and a line on what to look for.
macro_rules! findings {
    ($($variant:ident = $name:literal, $title:literal, $group:ident, $severity:expr, $snomed:expr, $summary:literal;)*) => {
        named_enum! {
            /// Something that changes the shape of a heart's beats, whatever its rhythm. See
            /// [`Findings`](crate::Findings).
            Finding { $($variant = $name, $summary;)* }
        }

        impl Finding {
            /// Its full name, for a menu.
            pub const fn title(self) -> &'static str {
                match self { $(Self::$variant => $title,)* }
            }

            /// Where a menu lists it.
            pub const fn group(self) -> Group {
                match self { $(Self::$variant => Group::$group,)* }
            }

            /// The severity of a typical case, in percent; `None` if it is simply there or not.
            pub const fn usual_severity_percent(self) -> Option<u8> {
                match self { $(Self::$variant => $severity,)* }
            }

            /// The SNOMED CT codes that the PhysioNet challenges of 2020 and 2021 have for it, or
            /// else for its main sign, if any.
            pub const fn snomed_codes(self) -> &'static [u64] {
                match self { $(Self::$variant => &$snomed,)* }
            }
        }
    };
}

findings! {
    Lbbb = "lbbb", "Left bundle branch block", Conduction, None, [164909002],
        "A QRS of 120 ms or more, with a broad R and no q in I and V6, and a T wave opposite to it";
    Rbbb = "rbbb", "Right bundle branch block", Conduction, None, [59118001],
        "A QRS of 120 ms or more, with a late R in V1 and a broad S in I and V6";
    IncompleteRbbb = "incomplete-rbbb", "Incomplete right bundle branch block", Conduction, None, [713426002],
        "A late r' in V1 and an S in V6, with a QRS of 110 to 119 ms";
    Lafb = "lafb", "Left anterior fascicular block", Conduction, None, [445118002],
        "An axis of -45 to -90 degrees, with rS in II and III and qR in aVL";
    Lpfb = "lpfb", "Left posterior fascicular block", Conduction, None, [445211001],
        "An axis beyond 90 degrees, with rS in I and aVL and qR in III and aVF";
    Wpw = "wpw", "Wolff-Parkinson-White pattern", Conduction, None, [74390002],
        "A short PR and a delta wave that widens the QRS";
    Lvh = "lvh", "Left ventricular hypertrophy", Chambers, Some(50), [164873001],
        "S in V1 and R in V5 add up to 3.5 mV or more, with a low ST and an inverted T in V5 and V6";
    Rvh = "rvh", "Right ventricular hypertrophy", Chambers, Some(50), [89792004],
        "An axis to the right, a tall R in V1, a deep S in V6, and inverted T waves in V1 to V3";
    LeftAtrial = "left-atrial", "Left atrial enlargement", Chambers, Some(50), [67741000119109],
        "A long P wave, notched in II and with a deep negative end in V1";
    RightAtrial = "right-atrial", "Right atrial enlargement", Chambers, Some(50), [446358003],
        "A peaked P wave of over 0.25 mV in II";
    Infarct = "infarct", "Myocardial infarction", StSegment, Some(50), [164865005],
        "In the leads of its territory: tall T, then raised ST, then Q waves and inverted T, by its stage";
    Pericarditis = "pericarditis", "Acute pericarditis", StSegment, Some(50), [164931005],
        "A concave rise of ST and a low PR segment in most leads, and the reverse in aVR";
    EarlyRepolarisation = "early-repolarisation", "Early repolarisation", StSegment, Some(50), [428417006],
        "A notch at the J point, a slight concave rise of ST and tall T waves, most in V3 to V5";
    Brugada = "brugada", "Brugada pattern, type 1", StSegment, Some(50), [418818005],
        "A coved rise of over 0.2 mV in V1 and V2 that runs into a negative T";
    Hyperkalaemia = "hyperkalaemia", "Hyperkalaemia", Metabolic, Some(35), [],
        "Peaked T waves; from a severity of 40, a flat P and a wide QRS; at 100, a sine wave";
    Hypokalaemia = "hypokalaemia", "Hypokalaemia", Metabolic, Some(50), [164937009],
        "A low ST, a flat T and a large U wave, most in V2 and V3";
    Digoxin = "digoxin", "Digoxin effect", Metabolic, Some(50), [429622005],
        "A sagging ST where R is tall, a short QT and a longer PR";
    Hypothermia = "hypothermia", "Hypothermia", Metabolic, Some(50), [],
        "Osborn's hump at the J point, and a longer PR, QRS and QT";
    PulmonaryEmbolism = "pulmonary-embolism", "Pulmonary embolism", Chambers, Some(50), [59931005],
        "An S in I, a Q and an inverted T in III, and inverted T waves in V1 to V4";
    LowVoltage = "low-voltage", "Low voltage", Position, None, [251146004],
        "A QRS of 0.5 mV or less in every limb lead, and of 1 mV or less in every chest lead";
    Alternans = "alternans", "Electrical alternans", Position, Some(50), [],
        "Every other beat is smaller";
    Dextrocardia = "dextrocardia", "Dextrocardia", Position, None, [],
        "Lead I is upside down, aVR upright, and the complexes point down and shrink toward V6";
}

named_enum! {
    /// How old an [infarct](Finding::Infarct) is.
    Stage {
        Hyperacute = "hyperacute", "Minutes: tall, broad T waves";
        Acute = "acute", "Hours: a raised, convex ST that takes off from the R wave";
        Evolved = "evolved", "Days: Q waves, a little ST rise, and deeply inverted T waves";
        Old = "old", "Months: Q waves and lost R waves, with flat T waves";
    }
}

named_enum! {
    /// Two limb electrodes that are each in the other's place.
    Swap {
        Arms = "la-ra", "The arms: lead I is upside down, and II and III change places";
        LeftArmAndLeftLeg = "la-ll", "The left arm and leg: III is upside down, and I and II change places";
        RightArmAndLeftLeg = "ra-ll", "The right arm and the left leg: I, II and III are all upside down";
        RightArmAndRightLeg = "ra-rl", "The right arm and leg: lead II is flat";
        LeftArmAndRightLeg = "la-rl", "The left arm and the right leg: lead III is flat";
    }
}
