//! Writing C and Rust, for plans of either kind.

use std::fmt::Write as _;
use std::io::Write;

use foldhash::{HashMap, HashSet};
use matchplan_runtime::NameList;

use super::options::{ExportOptions, Language};
use crate::error::{Result, refuse};

const FINGERPRINT_MEANING: &str = "Every plan that numbers its ids as below has this fingerprint.";

/// The ids of one kind.
pub(crate) struct Ids<'a> {
    kind: &'static str,
    names: Vec<&'a str>,
    constants: Vec<String>,
    /// The tuple struct that holds one in Rust. Without one it is a `u32`.
    rust_type: Option<&'static str>,
    /// Whether each constant is a bit of a set, and not a number.
    are_bits: bool,
}

pub(crate) struct Source<'a> {
    pub(crate) bytes: Option<&'a [u8]>,
    /// Name, meaning and value.
    pub(crate) sizes: Vec<(&'static str, &'static str, usize)>,
    pub(crate) ids: Vec<Ids<'a>>,
    /// More Rust, which may use the sizes.
    pub(crate) rust_items: &'static str,
    pub(crate) ids_fingerprint: u32,
    pub(crate) checksum: u32,
}

impl<'a> Ids<'a> {
    /// Names that would share a constant get `_2`, `_3` and so on, in order, passing over any
    /// that another name has by right.
    pub(crate) fn new(kind: &'static str, names: NameList<'a>) -> Self {
        let names: Vec<&str> = names.collect();
        let plain: Vec<String> = names.iter().map(|name| identifier(kind, name)).collect();
        let reserved: HashSet<&String> = plain.iter().collect();
        let mut last_suffix: HashMap<&String, usize> = HashMap::default();
        let mut constants = Vec::new();
        for base in &plain {
            let suffix = last_suffix.entry(base).or_insert(0);
            *suffix += 1;
            while *suffix > 1 && reserved.contains(&format!("{base}_{suffix}")) {
                *suffix += 1;
            }
            constants.push(if *suffix == 1 { base.clone() } else { format!("{base}_{suffix}") });
        }
        Self { kind, names, constants, rust_type: None, are_bits: false }
    }

    pub(crate) fn typed(self, rust_type: &'static str) -> Self {
        Self { rust_type: Some(rust_type), ..self }
    }

    pub(crate) fn bits(self) -> Self {
        Self { are_bits: true, ..self }
    }

    /// Each constant, with its value.
    fn values(&self) -> impl Iterator<Item = (&String, usize)> {
        self.constants
            .iter()
            .zip((0..).map(|number| if self.are_bits { 1 << number } else { number }))
    }

    fn plural(&self) -> String {
        self.kind.strip_suffix('Y').map_or(format!("{}S", self.kind), |stem| format!("{stem}IES"))
    }
}

fn identifier(kind: &str, name: &str) -> String {
    let ascii = deunicode::deunicode(name).to_ascii_uppercase();
    let words: Vec<&str> =
        ascii.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty()).collect();
    format!("{kind}_{}", if words.is_empty() { "ID".to_owned() } else { words.join("_") })
}

/// A C string in which only letters, digits and harmless marks stand for themselves, so that no
/// name can end it, open a comment or form a trigraph.
fn c_string(name: &str) -> String {
    let mut text = String::from('"');
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || b" -_:.,+#()".contains(&byte) {
            text.push(byte.into());
        } else {
            let _ = write!(text, "\\{byte:03o}");
        }
    }
    text + "\""
}

fn write_bytes(bytes: &[u8], out: &mut dyn Write) -> Result<()> {
    for line in bytes.chunks(16) {
        write!(out, "   ")?;
        line.iter().try_for_each(|byte| write!(out, " {byte:#04x},"))?;
        writeln!(out)?;
    }
    Ok(())
}

impl Source<'_> {
    pub(crate) fn write(&self, options: &ExportOptions, out: &mut dyn Write) -> Result<()> {
        let prefix = &options.prefix;
        if !prefix.starts_with(|c: char| c.is_ascii_alphabetic())
            || !prefix.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        {
            refuse!("the prefix {prefix:?} is not a C identifier that starts with a letter");
        }
        match options.language {
            Language::C => self.write_c(prefix, out),
            Language::Rust => self.write_rust(out),
        }
    }

    fn write_c(&self, prefix: &str, out: &mut dyn Write) -> Result<()> {
        writeln!(out, "/* Written by `matchplan export`. Do not edit. */")?;
        let (guard, checksum) = (format!("{prefix}_EXPORTED_H"), self.checksum);
        writeln!(out, "#if defined({guard}) && {guard} != {checksum}u")?;
        writeln!(out, "#error \"two plans have the prefix {prefix}; export one with --prefix\"")?;
        writeln!(
            out,
            "#elif !defined({guard})\n#define {guard} {checksum}u\n\n#include <stdint.h>\n"
        )?;
        for (name, meaning, value) in &self.sizes {
            writeln!(out, "#define {prefix}_{name} {value}u /* {meaning} */")?;
        }
        writeln!(out, "/* {FINGERPRINT_MEANING} */")?;
        writeln!(out, "#define {prefix}_IDS_FINGERPRINT {}u", self.ids_fingerprint)?;
        for ids in self.ids.iter().filter(|ids| !ids.names.is_empty()) {
            let (names, kinds) = (&ids.names, ids.plural());
            writeln!(out)?;
            for (constant, number) in ids.values() {
                writeln!(out, "#define {prefix}_{constant} {number}u")?;
            }
            writeln!(
                out,
                "/* Initialises an array of UTF-8 strings. */\n#define {prefix}_NAMES_OF_{kinds} {{ \\"
            )?;
            names.iter().try_for_each(|name| writeln!(out, "    {}, \\", c_string(name)))?;
            writeln!(out, "}}")?;
        }
        if let Some(bytes) = self.bytes {
            writeln!(out, "\n/* The plan. The union aligns it, which makes decisions quicker. */")?;
            writeln!(out, "#define {prefix}_BYTES ({prefix}_storage.bytes)")?;
            writeln!(
                out,
                "static const union {{\n    uint8_t bytes[{prefix}_SIZE];\n    uint32_t alignment;"
            )?;
            writeln!(out, "}} {prefix}_storage = {{{{")?;
            write_bytes(bytes, out)?;
            writeln!(out, "}}}};")?;
        }
        Ok(writeln!(out, "\n#endif")?)
    }

    fn write_rust(&self, out: &mut dyn Write) -> Result<()> {
        // Not an inner attribute, which `include!` would refuse.
        const MAYBE_UNUSED: &str = "#[allow(dead_code)]";
        writeln!(out, "// Written by `matchplan export`. Do not edit.\n")?;
        for (name, meaning, value) in &self.sizes {
            writeln!(out, "/// {meaning}\n{MAYBE_UNUSED}\npub const {name}: usize = {value};")?;
        }
        writeln!(out, "/// {FINGERPRINT_MEANING}\n{MAYBE_UNUSED}")?;
        writeln!(out, "pub const IDS_FINGERPRINT: u32 = {};", self.ids_fingerprint)?;
        write!(out, "{}", self.rust_items)?;
        for ids @ Ids { names, rust_type, .. } in &self.ids {
            writeln!(out)?;
            for (constant, number) in ids.values() {
                writeln!(out, "#[allow(dead_code, missing_docs)]")?;
                match rust_type {
                    Some(id) => writeln!(out, "pub const {constant}: {id} = {id}({number});")?,
                    None => writeln!(out, "pub const {constant}: u32 = {number};")?,
                }
            }
            writeln!(out, "/// The names, by number.\n{MAYBE_UNUSED}")?;
            writeln!(out, "pub static NAMES_OF_{}: [&str; {}] = [", ids.plural(), names.len())?;
            names
                .iter()
                .try_for_each(|name| writeln!(out, "    \"{}\",", name.escape_default()))?;
            writeln!(out, "];")?;
        }
        if let Some(bytes) = self.bytes {
            writeln!(
                out,
                "\n/// The plan. It is aligned, which makes decisions quicker.\n{MAYBE_UNUSED}"
            )?;
            writeln!(
                out,
                "pub static BYTES: &[u8] = &STORAGE.0;\n\n#[repr(align(4))]\nstruct Aligned([u8; SIZE]);\n"
            )?;
            writeln!(out, "#[rustfmt::skip]\nstatic STORAGE: Aligned = Aligned([")?;
            write_bytes(bytes, out)?;
            writeln!(out, "]);")?;
        }
        Ok(())
    }
}
