//! The statements that give a name its meaning.

use std::rc::Rc;

use super::{INERT, Reading, Scanner};
use crate::qasm::Form;
use crate::qasm::constants::{Constant, built_in};
use crate::qasm::gates::Definition;
use crate::qasm::names::{Meaning, Qubits, union};
use crate::qasm::outline::{check_semicolons, joins_qubits};
use crate::qasm::tokens::{Class, Token, find, take_group};
use crate::{MAX_QUBITS, Result};

pub const TYPES: [&str; 13] = [
    "const", "input", "output", "creg", "bit", "int", "uint", "float", "angle", "complex", "bool",
    "duration", "stretch",
];

impl<'t, 'a> Scanner<'t, 'a> {
    pub(super) fn doubt(&mut self, token: &Token, cause: String) {
        self.file.doubt.get_or_insert_with(|| token.error(cause).to_string());
    }

    pub(super) fn declare(&mut self, name: &'a str, meaning: Meaning) {
        let is_in_use = match self.names.meaning(name) {
            Some(outer) => !matches!(outer, Meaning::Classical(None)),
            None => built_in(name).is_some(),
        };
        self.is_hiding |= self.registers.contains(name) || is_in_use && self.names.scopes.len() > 1;
        self.file.declared.push(name.into());
        self.names.declare(name, meaning);
    }

    pub(super) fn heading(&mut self, first: &Token, rest: &[Token]) -> Result<Reading> {
        let [value] = rest else {
            return Err(first.error(format!("{} takes one value and a semicolon", first.shown())));
        };
        if first.text == "include" {
            let name = value.text.trim_matches(['"', '\'']);
            let is_known =
                ["qelib1.inc", "stdgates.inc", "hqslib1.inc", "hqslib1_dev.inc"].contains(&name);
            self.names.is_open |= !is_known;
            self.file.includes.push(if self.has_called { String::new() } else { name.into() });
            // A file that we do not know may hold gates too.
            return Ok((Some(Vec::new()).filter(|_| is_known), Form::Other));
        }
        Ok(INERT)
    }

    /// `qubit[3] q` or `qreg q[3]`.
    pub(super) fn register(&mut self, first: &Token, mut rest: &'t [Token<'a>]) -> Result<Reading> {
        let early = take_group(&mut rest, "[");
        let name = rest.split_off_first().filter(|name| name.class == Class::Name);
        let size = early.or_else(|| take_group(&mut rest, "["));
        let name = name.filter(|_| rest.is_empty());
        let name = name
            .ok_or_else(|| first.error("qubits are declared by one name and a semicolon"))?
            .text;
        if self.names.meaning(name).is_some() {
            return Err(first.error(format!("{name} is declared twice")));
        }
        if self.names.scopes.len() > 1 {
            return Err(first.error("qubits cannot be declared inside a block"));
        }
        let start = self.file.qubits.len();
        let Some(count) =
            size.map_or(Some(1.0), |size| self.names.value(size).map(|found| found.value))
        else {
            // Whatever touches a register of unknown size stays as it is.
            self.declare(name, Meaning::Quantum(Qubits::Among([].into())));
            self.doubt(first, format!("the size of the register {name} is not known"));
            return Ok(INERT);
        };
        if count < 0.0 || count.fract() != 0.0 {
            return Err(first.error(format!("a register cannot have {count} qubits")));
        }
        if count > (MAX_QUBITS - start) as f64 {
            return Err(first
                .error(format!("its registers are too large: the limit is {MAX_QUBITS} qubits")));
        }
        let qubits: Vec<u16> = (start as u16..).take(count as usize).collect();
        let operand = |index| if size.is_some() { format!("{name}[{index}]") } else { name.into() };
        self.file.qubits.extend((0..qubits.len()).map(operand));
        let meaning =
            if size.is_some() { Qubits::Each(qubits[..].into()) } else { Qubits::One(qubits[0]) };
        self.declare(name, Meaning::Quantum(meaning));
        self.registers.insert(name);
        Ok((Some(qubits), Form::Declaration(name.into())))
    }

    pub(super) fn alias(&mut self, first: &Token, rest: &'t [Token<'a>]) -> Result<Reading> {
        let [name, _, value @ ..] = rest else { return Err(first.error("an alias needs a value")) };
        check_semicolons(value)?;
        let Ok(parts) = self.names.operands(value, "++") else {
            // It names bits, or qubits in a way that we do not follow.
            let is_classical = self.names.named(value)?.is_some_and(|qubits| qubits.is_empty());
            let meaning = if is_classical { Qubits::Among([].into()) } else { Qubits::Unknown };
            self.declare(name.text, Meaning::Quantum(meaning));
            return Ok(INERT);
        };
        let is_clear = parts.iter().all(|part| matches!(part, Qubits::One(_) | Qubits::Each(_)));
        let qubits = match (&parts[..], union(&parts)) {
            _ if self.bindings.get(name.text) > Some(&1) => Qubits::Unknown,
            ([one], _) => one.clone(),
            (_, Some(_)) if is_clear => {
                Qubits::Each(parts.iter().filter_map(Qubits::possible).flatten().copied().collect())
            }
            (_, all) => all.map_or(Qubits::Unknown, |all| Qubits::Among(all.into())),
        };
        self.declare(name.text, Meaning::Quantum(qubits));
        Ok(INERT)
    }

    /// A classical declaration, or an expression that starts with a cast.
    pub(super) fn variable(&mut self, statement: &'t [Token<'a>]) -> Result<Reading> {
        let end = find(statement, |token| token.text == "=").unwrap_or(statement.len());
        let (head, value) = (&statement[..end], statement.get(end + 1..).unwrap_or_default());
        let is_name = |token: &Token| {
            token.class == Class::Name && token.text != "array" && !TYPES.contains(&token.text)
        };
        let qubits = self.names.named(statement)?;
        if let Some(at) = find(head, is_name) {
            check_semicolons(&statement[at..])?;
            // An angle wraps round, and a narrow type may cut its value.
            let mut after = head.get(2..).unwrap_or_default();
            let width = take_group(&mut after, "[")
                .map_or(Some(64.0), |width| self.names.value(width).map(|found| found.value));
            let constant = self.names.value(value).filter(|_| head[0].text == "const").zip(width);
            let constant = constant.and_then(|(found, width)| match head[1].text {
                "float" if width >= 64.0 => Some(Constant::real(found.value)),
                "int" if found.is_integer && found.value.abs() < (width - 1.0).exp2() => {
                    Some(found)
                }
                "uint" if found.is_integer && (0.0..width.exp2()).contains(&found.value) => {
                    Some(found)
                }
                _ => None,
            });
            self.declare(head[at].text, Meaning::Classical(constant));
        }
        Ok((qubits, self.other(statement)))
    }

    /// A gate, subroutine or calibration, which ends with its braces.
    pub(super) fn definition(&mut self, tokens: &mut &'t [Token<'a>]) -> Result<Reading> {
        let first = tokens[0];
        let open = find(tokens, |token| matches!(token.text, "{" | ";"));
        let mut head =
            &tokens.split_off(..open.unwrap_or(tokens.len())).expect("within the tokens")[1..];
        let body = take_group(tokens, "{")
            .ok_or_else(|| first.error(format!("this {} has no body", first.text)))?;
        if first.text == "cal" {
            return Ok((None, Form::Other));
        }
        let Token { text: name, start, .. } =
            *head.split_off_first().ok_or_else(|| first.error("a name is missing"))?;
        if first.text == "def" {
            self.joining.extend(joins_qubits(body).then_some((name, start)));
            self.declare(name, Meaning::Quantum(Qubits::Unknown));
            return Ok(INERT);
        }
        if first.text == "gate" && self.table.definitions.contains_key(name) {
            return Err(first.error(format!("the gate {name} is defined twice")));
        }
        self.file.defined.push((name.into(), !self.has_called));
        if !self.calibrated.contains(name) {
            if body
                .last()
                .is_some_and(|last| !matches!(last.text, ";" | "}") && last.class != Class::Line)
            {
                return Err(body[body.len() - 1].error("a semicolon is missing"));
            }
            let formal = |tokens: &[Token<'a>]| {
                tokens
                    .iter()
                    .filter(|token| token.class == Class::Name)
                    .map(|token| token.text)
                    .collect()
            };
            let angles = formal(take_group(&mut head, "(").unwrap_or_default());
            let constants = body
                .iter()
                .filter_map(|token| Some((token.text, self.names.constant(token.text)?)))
                .collect();
            self.table.definitions.insert(
                name,
                Rc::new(Definition { angles, qubits: formal(head), body, constants }),
            );
        }
        Ok(INERT)
    }
}
