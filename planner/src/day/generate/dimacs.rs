//! Reading a formula in the DIMACS CNF format.

use super::ssat::{self, Formula};
use crate::error::{Error, Result, refuse};
use crate::files::text;

impl Formula {
    /// Reads DIMACS CNF: comment lines that start with `c`, a line `p cnf VARIABLES CLAUSES`, and
    /// clauses that each end in `0`.
    pub fn parse_dimacs(bytes: impl AsRef<[u8]>) -> Result<Self> {
        let text = text::decode_file(bytes.as_ref())?.replace("\r\n", "\n");
        let (mut reader, mut header_line) = (Reader::default(), None);
        // SATLIB's files end with a line of `%`, and junk after it.
        let lines = text.split(['\n', '\r']).map(str::trim).take_while(|&line| line != "%");
        for (line, number) in lines.zip(1..) {
            reader.read_line(line).map_err(|error| error.at(format_args!("line {number}")))?;
            header_line = header_line.or(reader.header.and(Some(number)));
        }
        let Reader { header, mut clauses, open } = reader;
        let Some(((variables, stated), header_line)) = header.zip(header_line) else {
            refuse!(
                "{}",
                if text.trim().is_empty() {
                    "the file is empty"
                } else {
                    "there is no line `p cnf …`"
                }
            );
        };
        // Many files leave out the last 0. The count below catches one that is cut short earlier.
        clauses.extend((!open.is_empty()).then_some(open));
        if clauses.len() != stated {
            let found = clauses.len();
            let cause =
                format!("the header's count of clauses is {stated}, but the file has {found}");
            return Err(Error::input(cause).at(format_args!("line {header_line}")));
        }
        Self::new(variables, clauses)
    }
}

#[derive(Default)]
struct Reader {
    header: Option<(usize, usize)>,
    clauses: Vec<Vec<i32>>,
    open: Vec<i32>,
}

impl Reader {
    fn read_line(&mut self, line: &str) -> Result<()> {
        if line.is_empty() || line.starts_with(['c', 'C']) {
            return Ok(());
        }
        let Some((variables, _)) = self.header else {
            let line = line.to_ascii_lowercase();
            let counts = match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["p", "cnf", variables, clauses] => {
                    variables.parse().ok().zip(clauses.parse().ok())
                }
                _ => None,
            };
            let header =
                counts.ok_or_else(|| Error::input("expected `p cnf VARIABLES CLAUSES`"))?;
            ssat::check_size(header.0, header.1)?;
            self.header = Some(header);
            return Ok(());
        };
        for word in line.split_whitespace() {
            match word.parse() {
                Ok(0) => self.clauses.push(std::mem::take(&mut self.open)),
                Ok(literal) => {
                    ssat::check_literal(literal, variables)?;
                    self.open.push(literal);
                }
                Err(_) => refuse!("{:?} is not a literal", format!("{word:.40}")),
            }
            ssat::check_size(variables, self.clauses.len())?;
        }
        Ok(())
    }
}
