named_enum! {
    /// The heading under which a menu lists a rhythm or a finding. Its summary is that heading.
    Group {
        Sinus = "sinus", "Sinus rhythms";
        Supraventricular = "supraventricular", "Atrial and junctional rhythms";
        Premature = "premature", "Premature beats";
        Ventricular = "ventricular", "Ventricular rhythms";
        AvBlock = "av-block", "Atrioventricular blocks";
        Paced = "paced", "Paced rhythms";
        Arrest = "arrest", "Cardiac arrest";
        Conduction = "conduction", "Conduction in the ventricles";
        Chambers = "chambers", "Enlarged and strained chambers";
        StSegment = "st-segment", "Ischaemia and other changes of ST and T";
        Metabolic = "metabolic", "Electrolytes, drugs and cold";
        Position = "position", "The heart's position and surroundings";
    }
}
