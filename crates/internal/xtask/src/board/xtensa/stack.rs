//! Bounds the stack that a function needs, from the calls in the IR and the frames that `llc` made.
//!
//! A call through a pointer may reach any function of that signature whose address is taken.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, ensure};

use super::ir::{self, readable};

/// Formatting calls itself through pointers, so a chain of calls needs some limit.
const MOST_INDIRECT_CALLS: u32 = 6;

/// It is left out, as the firmware has already failed by then.
const PANIC_HANDLER: &str = "rust_begin_unwind";

pub struct CallGraph<'a> {
    functions: HashMap<&'a str, Node<'a>>,
}

struct Node<'a> {
    frame_bytes: u64,
    direct: HashSet<&'a str>,
    indirect: HashSet<&'a str>,
}

/// The deepest chain of calls, innermost first, with each frame's bytes.
#[derive(Clone, Default)]
pub struct Chain<'a>(Vec<(&'a str, u64)>);

impl Chain<'_> {
    pub fn bytes(&self) -> u64 {
        self.0.iter().map(|&(_, bytes)| bytes).sum()
    }

    pub fn describe(&self) -> String {
        self.0
            .iter()
            .rev()
            .map(|&(name, bytes)| format!("{bytes:8} {:.140}\n", readable(name)))
            .collect()
    }
}

impl<'a> CallGraph<'a> {
    /// The functions that `is_entry` names start a chain, and are never reached through a pointer.
    pub fn new(module: &'a str, remarks: &'a str, is_entry: impl Fn(&str) -> bool) -> Result<Self> {
        let frames: HashMap<&str, u64> = remarks.lines().filter_map(frame_in_remark).collect();
        let used_as_values = ir::names(module).filter(|(_, after)| !after.starts_with('('));
        let used_as_values: HashSet<&str> = used_as_values.map(|(name, _)| name).collect();
        let mut targets: HashMap<Vec<&str>, Vec<&str>> = HashMap::new();
        for ir::Function { name, heading, .. } in ir::functions(module) {
            if used_as_values.contains(name) && !is_entry(&readable(name)) {
                let (before, rest) = heading.split_once('@').unwrap_or_default();
                let after = &rest[rest.find('(').unwrap_or(0)..];
                targets.entry(ir::signature(before, after)).or_default().push(name);
            }
        }
        let mut functions = HashMap::new();
        for ir::Function { name, body, .. } in ir::functions(module) {
            if name.ends_with(PANIC_HANDLER) {
                continue;
            }
            ensure!(frames.contains_key(name), "llc did not give the frame of {name}");
            let direct =
                ir::names(body).filter(|(_, after)| after.starts_with('(')).map(|(name, _)| name);
            let signatures = body
                .lines()
                .filter_map(ir::indirect_call)
                .map(|(before, after)| ir::signature(before, after));
            let indirect =
                signatures.filter_map(|signature| targets.get(&signature)).flatten().copied();
            functions.insert(
                name,
                Node {
                    frame_bytes: frames[name],
                    direct: direct.collect(),
                    indirect: indirect.collect(),
                },
            );
        }
        Ok(Self { functions })
    }

    /// The deepest chain from any function whose readable name starts like this.
    pub fn deepest_from(&self, start_of_name: &str) -> Result<Chain<'a>> {
        let mut known = HashMap::new();
        let roots = self.functions.keys().filter(|name| readable(name).starts_with(start_of_name));
        let mut roots: Vec<&str> = roots.copied().collect();
        ensure!(!roots.is_empty(), "the firmware has no function named {start_of_name}");
        roots.sort_unstable();
        let chains = roots.iter().map(|root| self.deepest(root, MOST_INDIRECT_CALLS, &mut known));
        Ok(chains.max_by_key(Chain::bytes).unwrap_or_default())
    }

    fn deepest(
        &self,
        name: &'a str,
        indirect_left: u32,
        known: &mut HashMap<(&'a str, u32), Chain<'a>>,
    ) -> Chain<'a> {
        // Others are leaves: intrinsics and the ROM. The radio's library has an allowance.
        let Some(node) = self.functions.get(name) else { return Chain::default() };
        if let Some(chain) = known.get(&(name, indirect_left)) {
            return chain.clone();
        }
        // Direct recursion is followed once.
        known.insert((name, indirect_left), Chain::default());
        let direct = node.direct.iter().map(|&callee| (callee, indirect_left));
        let indirect = node
            .indirect
            .iter()
            .filter_map(|&callee| Some((callee, indirect_left.checked_sub(1)?)));
        let mut callees: Vec<_> = direct.chain(indirect).collect();
        callees.sort_unstable();
        let chains = callees.into_iter().map(|(callee, left)| self.deepest(callee, left, known));
        let mut chain = chains.max_by_key(Chain::bytes).unwrap_or_default();
        chain.0.push((name, node.frame_bytes));
        known.insert((name, indirect_left), chain.clone());
        chain
    }
}

/// From a line such as `remark: <unknown>:0:0: 32 stack bytes in function 'main'`.
fn frame_in_remark(line: &str) -> Option<(&str, u64)> {
    let (before, name) = line.split_once(" stack bytes in function '")?;
    Some((name.strip_suffix('\'')?, before.rsplit(' ').next()?.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pointer_reaches_the_functions_of_its_signature_whose_address_is_taken() -> Result<()> {
        let function = |heading: &str, body: &str| {
            format!("\ndefine internal {heading} #0 {{\n  {body}\n}}\n")
        };
        let module = [
            "@table = constant <{ ptr, ptr }> <{ ptr @matches, ptr @differs }>".to_owned(),
            function("void @root(ptr %f)", "call void @middle(ptr %f)"),
            function(
                "void @middle(ptr %f)",
                "%1 = tail call noundef i1 %f(ptr dereferenceable(4) %f, i32 1)",
            ),
            function(
                "noundef zeroext i1 @matches(ptr captures(address, read_provenance) %a, i32 %b)",
                "ret i1 0",
            ),
            function("i1 @differs(ptr %a)", "ret i1 0"),
            function("i1 @never_taken(ptr %a, i32 %b)", "ret i1 0"),
        ]
        .concat();
        let frames = [
            ("root", 1),
            ("middle", 20),
            ("matches", 300),
            ("differs", 4000),
            ("never_taken", 50000),
        ];
        let remarks = frames
            .map(|(name, bytes)| format!("remark: x: {bytes} stack bytes in function '{name}'\n"))
            .concat();
        assert_eq!(
            CallGraph::new(&module, &remarks, |_| false)?.deepest_from("root")?.bytes(),
            321
        );
        Ok(())
    }
}
