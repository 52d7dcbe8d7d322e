conditions! {
    /// A way of breathing.
    RespCondition in Condition::Resp {
        Normal = "normal", "Even breaths, out more slowly than in";
        Tachypnoea = "tachypnoea", "Fast, shallow breaths";
        Bradypnoea = "bradypnoea", "Slow breaths";
        Apnoea = "apnoea", "Runs of breaths with long stops between";
    }
}
