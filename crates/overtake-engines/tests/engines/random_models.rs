//! Seeded random `.cat` models. They are nonsense, but use every operator on what the search chooses.

use std::hash::{Hash, Hasher};

/// A small generator, whose seed is the hash of a random program.
pub struct Dice(u64);

impl Hasher for Dice {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl Dice {
    pub fn seeded_by(seed: &impl Hash) -> Self {
        let mut dice = Self(1);
        seed.hash(&mut dice);
        dice
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % end
    }

    pub fn pick<'a>(&mut self, words: &[&'a str]) -> &'a str {
        words[self.below(words.len())]
    }

    fn set(&mut self, depth: usize, names: &[&str]) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.pick(&["R", "W", "M", "IW", "FW", "F", "X", "_"]).into();
        };
        match self.below(6) {
            0 => format!("domain({})", self.relation(depth, names)),
            1 => format!("range({})", self.relation(depth, names)),
            2 => format!("(~{})", self.set(depth, names)),
            3 => format!(
                "({} {} {})",
                self.set(depth, names),
                self.pick(&["|", "&", "\\"]),
                self.set(depth, names)
            ),
            _ => self.set(0, names),
        }
    }

    fn relation(&mut self, depth: usize, names: &[&str]) -> String {
        const GIVEN: [&str; 18] = [
            "po", "po", "po-loc", "rf", "rf", "rfe", "rfi", "co", "co", "fr", "fre", "loc", "ext", "addr",
            "data", "ctrl", "rmw", "lwsync",
        ];
        let Some(depth) = depth.checked_sub(1) else {
            let is_given = names.is_empty() || self.below(3) > 0;
            return self.pick(if is_given { &GIVEN } else { names }).into();
        };
        let inner = self.relation(depth, names);
        match self.below(14) {
            0..=7 => format!(
                "({inner} {} {})",
                self.pick(&["|", "|", ";", ";", "&", "\\", "\\"]),
                self.relation(depth, names)
            ),
            8 => format!("({inner}{})", self.pick(&["+", "*", "?", "^-1"])),
            9 => format!("(~{inner} & {})", self.relation(0, names)),
            10 => format!("([{}] ; {inner})", self.set(depth, names)),
            11 => format!("({inner} ; [{}])", self.set(depth, names)),
            12 => format!("({inner} & {} * {})", self.set(depth, names), self.set(depth, names)),
            _ => inner,
        }
    }

    /// Defines `name`, which may be by a recursion, monotone or not, or by a choice.
    fn definition(&mut self, name: &str, known: &[&str]) -> String {
        let (base, step) = (self.relation(2, known), self.relation(2, &[name]));
        match self.below(9) {
            0 | 1 => format!("let rec {name} = {base} | {name} ; {step}"),
            2 => format!("let rec {name} = {base} | [other] ; {step} and other = range({name} & rf)"),
            3 => format!("let rec {name} = {base} \\ ({name} ; {name})"),
            4 => format!("with {name} from linearisations({} & (W \\ IW), {base} & po)", self.set(1, known)),
            5 => format!("with {name} from {{{base}, {}}}", self.relation(1, known)),
            _ => format!("let {name} = {base}"),
        }
    }

    fn check(&mut self, names: &[&str]) -> String {
        let relation = self.relation(3, names);
        match self.below(8) {
            0..=2 => format!(
                "acyclic {relation} & po | {}",
                self.pick(&["rf | co | fr", "rfe | co | fr", "rf", "co"])
            ),
            3 => format!("irreflexive {relation} ; {}", self.relation(1, names)),
            4 => format!("empty {relation} & {}", self.pick(&["rf", "co^-1", "fr ; rf"])),
            5 => format!("~empty {relation}"),
            6 => format!("~{} {relation}", self.pick(&["acyclic", "irreflexive"])),
            _ => format!("acyclic {relation}"),
        }
    }

    pub fn model(&mut self) -> String {
        let names = &["a", "b"][..self.below(3)];
        let mut lines = vec![
            "\"random\"".into(),
            format!("include \"{}\"", self.pick(&["cos.cat", "cos.cat", "cos-opt.cat"])),
        ];
        lines.extend((0..names.len()).map(|index| self.definition(names[index], &names[..index])));
        lines.extend((0..1 + self.below(2)).map(|_| self.check(names)));
        lines.extend((0..self.below(3)).map(|index| format!("flag {} as flag{index}", self.check(names))));
        lines.join("\n")
    }
}
