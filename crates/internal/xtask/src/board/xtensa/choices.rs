//! Finds every choice between two float constants in a module.
//!
//! Whether the back end aborts on one depends on the code around it, and may differ in Espressif's
//! fork. So none is allowed, even where `llc` happens to take it.

use super::ir::{functions, readable};

/// The functions that hold such a choice.
pub fn find(ir: &str) -> Vec<String> {
    let guilty = functions(ir).filter(|function| function.body.lines().any(is_choice));
    guilty.map(|function| readable(function.name)).collect()
}

fn is_choice(line: &str) -> bool {
    let is_constant =
        |operand: &str| operand.starts_with(|first: char| first == '-' || first.is_ascii_digit());
    let Some((_, instruction)) = line.split_once(" = ") else { return false };
    if instruction.starts_with("select ") {
        return instruction
            .split(", float ")
            .skip(1)
            .filter(|&operand| is_constant(operand))
            .count()
            == 2;
    }
    // The back end makes such a choice of a truth value as a float, and of a constant given a sign.
    instruction.contains("itofp ")
        && instruction.contains(" i1 ")
        && instruction.contains(" to float")
        || instruction
            .split_once("@llvm.copysign.f32(float ")
            .is_some_and(|(_, size)| is_constant(size))
}

#[cfg(test)]
mod tests {
    use super::is_choice;

    #[test]
    fn only_choices_with_a_constant_on_both_sides_count() {
        assert!(is_choice("  %4 = select i1 %3, float 0x3FE3333340000000, float -1.000000e+00"));
        assert!(is_choice("  %4 = uitofp i1 %3 to float"));
        assert!(is_choice(
            "  %4 = tail call float @llvm.copysign.f32(float 1.000000e+00, float %3)"
        ));
        assert!(!is_choice("  %4 = select i1 %3, float %2, float 1.000000e+00"));
        assert!(!is_choice("  %4 = select i1 %3, i32 1, i32 2"));
        assert!(!is_choice("  %4 = uitofp i16 %3 to float"));
        assert!(!is_choice(
            "  %4 = tail call float @llvm.copysign.f32(float %3, float 1.000000e+00)"
        ));
    }
}
