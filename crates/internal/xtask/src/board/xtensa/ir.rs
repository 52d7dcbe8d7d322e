//! Reads as much of LLVM's textual IR as the checks need.

pub struct Function<'a> {
    pub name: &'a str,
    /// The line that defines it.
    pub heading: &'a str,
    pub body: &'a str,
}

pub fn functions(ir: &str) -> impl Iterator<Item = Function<'_>> {
    ir.split("\ndefine ").skip(1).filter_map(|text| {
        let (heading, rest) = text.split_once('\n')?;
        Some(Function { name: names(heading).next()?.0, heading, body: rest.split_once("\n}")?.0 })
    })
}

/// Each global name in a text, with what follows it.
pub fn names(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split('@').skip(1).map(|rest| match rest.strip_prefix('"') {
        Some(quoted) => quoted.split_once('"').unwrap_or((quoted, "")),
        None => {
            let is_in_name =
                |letter: char| letter.is_ascii_alphanumeric() || "_.$".contains(letter);
            rest.split_at(rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len()))
        }
    })
}

/// What comes before and after the function in a call through a pointer.
pub fn indirect_call(line: &str) -> Option<(&str, &str)> {
    let (_, call) = line.split_once("call ")?;
    let (before, callee) = call.split_at(call.find(['%', '@', '"'])?);
    Some((before, &callee[callee.strip_prefix('%')?.find('(')? + 1..]))
}

/// The types of a function's result and parameters, from the text before and after its name.
pub fn signature<'a>(before: &'a str, after: &'a str) -> Vec<&'a str> {
    let result = if before.trim_end().ends_with('}') {
        Some("pair")
    } else {
        before.split_whitespace().last()
    };
    let mut types = Vec::from_iter(result);
    let (mut depth, mut start) = (0, 1);
    for (index, letter) in after.char_indices() {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        if depth == 0 || depth == 1 && letter == ',' {
            types.extend(after[start..index].split_whitespace().next());
            start = index + 1;
        }
        if depth == 0 {
            break;
        }
    }
    types
}

pub fn readable(name: &str) -> String {
    format!("{:#}", rustc_demangle::demangle(name))
}
