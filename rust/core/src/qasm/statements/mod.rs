//! Finds where each statement ends, and what form it has.

mod declarations;

use rustc_hash::{FxHashMap, FxHashSet};

use self::declarations::TYPES;
use super::constants::Evaluator;
use super::gates::{Call, Table};
use super::names::{Meaning, Names, Qubits, union};
use super::outline::{check_semicolons, declares_qubits, head_len, mentions, version};
use super::tokens::{Class, Token, find, take_group, tokens};
use super::{Block, File, Form, Statement};
use crate::{Job, MAX_QUBITS, Result};

/// The most blocks that may stand inside one another.
const MAX_NESTING: usize = 50;

/// A statement without its place: the qubits that it may touch, and its form.
type Reading = (Option<Vec<u16>>, Form);

const INERT: Reading = (Some(Vec::new()), Form::Other);

struct Scanner<'t, 'a> {
    file: File,
    names: Names<'a>,
    table: Table<'t, 'a>,
    /// Gates with a calibration or an annotation, which may do anything.
    calibrated: FxHashSet<&'a str>,
    /// How often each name is given a value. An alias that changes may stand for any qubit.
    bindings: FxHashMap<&'a str, usize>,
    registers: FxHashSet<&'a str>,
    /// The subroutines that hold a gate on several qubits, each with the place of its name.
    joining: FxHashMap<&'a str, usize>,
    /// Whether the innermost scope hides a name that a gate in it may need.
    is_hiding: bool,
    has_called: bool,
    job: &'t Job,
}

pub fn scan(source: &[u8], job: &Job) -> Result<File> {
    let tokens = tokens(source, job)?;
    let (version, declares_qubits) = (version(&tokens)?, declares_qubits(&tokens));
    let is_fragment = !declares_qubits && !mentions(&tokens, &["OPENQASM"]);
    let names = Names {
        version,
        scopes: vec![FxHashMap::default()],
        is_physical: !declares_qubits,
        is_open: is_fragment,
    };
    let mut scanner = Scanner {
        file: File { version, ..File::default() },
        names,
        table: Table::default(),
        calibrated: FxHashSet::default(),
        bindings: FxHashMap::default(),
        registers: FxHashSet::default(),
        joining: FxHashMap::default(),
        is_hiding: false,
        has_called: false,
        job,
    };
    scanner.table.budget = 200_000 + 4 * tokens.len();
    for (at, token) in tokens.iter().enumerate() {
        match tokens.get(at + 1) {
            Some(next) if token.text == "defcal" => drop(scanner.calibrated.insert(next.text)),
            Some(next) if next.text == "=" => *scanner.bindings.entry(token.text).or_default() += 1,
            // In a calibration, a name such as `$q` stands for any qubit.
            _ if token.text.ends_with(char::is_alphabetic) => {}
            _ if token.class == Class::Physical && !declares_qubits => {
                scanner.add_physical(token)?
            }
            _ => {}
        }
    }
    let statements = scanner.statements(&tokens, 0)?;
    let is_call =
        |token: &&Token| scanner.joining.get(token.text).is_some_and(|&at| at != token.start);
    if let Some(call) = tokens.iter().find(is_call) {
        scanner.doubt(call, format!("the subroutine {} joins qubits", call.shown()));
    }
    Ok(File { statements, gates: scanner.table.gates, is_fixed: scanner.is_hiding, ..scanner.file })
}

impl<'t, 'a> Scanner<'t, 'a> {
    fn add_physical(&mut self, token: &Token) -> Result<()> {
        let number = token.text[1..].parse().ok().filter(|&number: &usize| number < MAX_QUBITS);
        let number = number.ok_or_else(|| {
            token.error(format!(
                "{} is no qubit, or too large: the limit is {MAX_QUBITS} qubits",
                token.shown()
            ))
        })?;
        let known = self.file.qubits.len();
        self.file.qubits.extend((known..=number).map(|number| format!("${number}")));
        self.file.is_physical = true;
        Ok(())
    }

    fn statements(&mut self, mut tokens: &'t [Token<'a>], depth: usize) -> Result<Vec<Statement>> {
        let mut statements = Vec::<Statement>::new();
        // The statement that gave each name, if that came after a gate.
        let (mut namings, mut has_gates) = (FxHashMap::<String, usize>::default(), false);
        while !tokens.is_empty() {
            let (before, known) = (tokens, (self.file.declared.len(), self.file.defined.len()));
            let statement = self.statement(&mut tokens, depth)?;
            match (&statement.form, statement.qubits.as_deref()) {
                (Form::Call { .. }, Some(qubits)) => {
                    has_gates = true;
                    for token in &before[..before.len() - tokens.len()] {
                        if let Some(&at) = namings.get(token.text) {
                            statements[at].form = Form::Naming;
                            statements[at].qubits.get_or_insert_default().extend(qubits);
                        }
                    }
                }
                (Form::Other, Some([])) if has_gates => {
                    let gates = self.file.defined[known.1..].iter().map(|(name, _)| name);
                    let names = self.file.declared[known.0..].iter().chain(gates);
                    namings.extend(names.map(|name| (name.clone(), statements.len())));
                }
                _ => {}
            }
            statements.try_reserve(1)?;
            statements.push(statement);
        }
        for statement in &mut statements {
            if let (Form::Naming, Some(qubits)) = (&statement.form, &mut statement.qubits) {
                qubits.sort_unstable();
                qubits.dedup();
            }
        }
        Ok(statements)
    }

    /// Takes one statement off the tokens, with its annotations.
    fn statement(&mut self, tokens: &mut &'t [Token<'a>], depth: usize) -> Result<Statement> {
        self.job.check()?;
        let before = *tokens;
        let remarks = before.iter().take_while(|token| token.class == Class::Line).count();
        *tokens = &before[remarks..];
        if let [first, name, ..] = *tokens
            && remarks > 0
            && first.text == "gate"
        {
            self.calibrated.insert(name.text);
        }
        let (mut qubits, mut form) =
            if tokens.is_empty() { INERT } else { self.bare(tokens, depth)? };
        let span = (before[0].start, before[before.len() - tokens.len() - 1].end);
        let line = before.get(remarks).unwrap_or(&before[0]).line;
        // A pragma or annotation may mean anything, as Braket's for a verbatim box does.
        if remarks > 0 && !matches!(form, Form::Declaration(_)) {
            let statements = vec![Statement { span, line, qubits, form }];
            (qubits, form) = (
                None,
                Form::Blocks(vec![Block { span, statements, is_fixed: true, is_timed: false }]),
            );
        }
        Ok(Statement { span, line, qubits, form })
    }

    fn bare(&mut self, tokens: &mut &'t [Token<'a>], depth: usize) -> Result<Reading> {
        let (first, is_new) = (tokens[0], self.names.version == 3);
        match first.text {
            "if" | "{" => return self.compound(tokens, depth),
            "for" | "while" | "box" | "switch" | "case" | "default" if is_new => {
                return self.compound(tokens, depth);
            }
            "gate" => return self.definition(tokens),
            "def" | "defcal" | "cal" if is_new => return self.definition(tokens),
            _ => {}
        }
        let end = find(tokens, |token| token.text == ";");
        let end = end.ok_or_else(|| first.error("a semicolon is missing"))?;
        let statement = &tokens.split_off(..=end).expect("that token was found")[..end];
        let (qubits, form) = self.simple(first, statement)?;
        // A subroutine may be called inside an angle or an index.
        Ok(match form {
            _ if !self.names.may_call_subroutine(statement) => (qubits, form),
            Form::Call { ref runs, .. } if runs.iter().any(|run| run.len() > 1) => {
                (None, Form::UnclearCall(first.text.into()))
            }
            Form::UnclearCall(_) => (None, form),
            _ => (None, Form::Other),
        })
    }

    /// A statement that holds no others, without its semicolon.
    fn simple(&mut self, first: Token, statement: &'t [Token<'a>]) -> Result<Reading> {
        let (rest, is_new) = (statement.get(1..).unwrap_or_default(), self.names.version == 3);
        let is_defined = |word| self.file.defined.iter().any(|(name, _)| name == word);
        let is_pause = match first.text {
            "delay" => {
                is_new
                    || is_defined("delay")
                        && self.table.definitions.get("delay").is_none_or(|own| own.body.is_empty())
            }
            "nop" => is_new && !is_defined("nop"),
            word => word == "barrier",
        };
        // PennyLane gives its global phase some qubits.
        let is_phase = first.text == "gphase" && !is_defined("gphase");
        match first.text {
            ";" => Ok(INERT),
            "OPENQASM" | "include" | "defcalgrammar" => self.heading(&first, rest),
            "qreg" => self.register(&first, rest),
            "qubit" if is_new => self.register(&first, rest),
            "let" if is_new => self.alias(&first, rest),
            "opaque" | "extern" => {
                let name = rest.first().ok_or_else(|| first.error("a name is missing"))?;
                self.file.defined.push((name.text.into(), false));
                Ok(INERT)
            }
            "break" | "continue" | "return" | "end" if is_new => Ok((None, Form::Other)),
            word if word == "creg" || is_new && (word == "array" || TYPES.contains(&word)) => {
                self.variable(statement)
            }
            _ if is_phase => {
                check_semicolons(statement)?;
                Ok((self.names.named(take_group(&mut { rest }, "(").unwrap_or(rest))?, Form::Other))
            }
            _ if is_pause || first.text == "reset" => {
                let mut rest = rest;
                let _ = take_group(&mut rest, "[").or_else(|| take_group(&mut rest, "("));
                let operands = self.names.operands(rest, ",")?;
                let is_clear =
                    operands.iter().all(|found| matches!(found, Qubits::One(_) | Qubits::Each(_)));
                let form = match first.text {
                    "barrier" => Form::Barrier,
                    "delay" => Form::Delay,
                    "reset"
                        if is_clear && !rest.is_empty() && !self.calibrated.contains("reset") =>
                    {
                        Form::Reset
                    }
                    _ => Form::Other,
                };
                Ok((union(&operands).filter(|_| !rest.is_empty()), form))
            }
            "measure" => {
                let end = find(rest, |token| token.text == "->").unwrap_or(rest.len());
                check_semicolons(&rest[end..])?;
                Ok((
                    union(&self.names.operands(&rest[..end], ",")?),
                    self.other(&statement[..=end]),
                ))
            }
            // A calibration may give a result, as in `measure_2 $0 -> c`.
            _ => match Call::of(statement)
                .filter(|call| find(call.operands, |token| token.text == "->").is_none())
            {
                Some(call) => self.call(&first, &call),
                None if first.class == Class::Name
                    || is_new && matches!(first.text, "(" | "-" | "!" | "~") =>
                {
                    check_semicolons(statement)?;
                    Ok((self.names.named(statement)?, self.other(statement)))
                }
                None => {
                    Err(first.error(format!("a statement cannot start with {}", first.shown())))
                }
            },
        }
    }

    /// The form of a statement that is no gate. It may end with `measure` and an operand.
    fn other(&self, statement: &[Token]) -> Form {
        let operands = find(statement, |token| token.text == "measure")
            .and_then(|at| self.names.operands(&statement[at + 1..], ",").ok());
        match operands.as_deref() {
            Some([Qubits::One(qubit)]) => Form::Measure(vec![*qubit]),
            Some([Qubits::Each(qubits)]) => Form::Measure(qubits.to_vec()),
            _ => Form::Other,
        }
    }

    fn call(&mut self, first: &Token, call: &Call<'t, 'a>) -> Result<Reading> {
        self.has_called = true;
        let operands = self.names.operands(call.operands, ",")?;
        let (qubits, name) = (union(&operands), call.name());
        let unclear = if operands.len() > 1 { Form::UnclearCall(name.into()) } else { Form::Other };
        if qubits.is_none() && operands.len() > 1 {
            self.doubt(first, format!("the qubits of {name} are not known"));
        }
        if matches!(self.names.meaning(name), Some(Meaning::Quantum(Qubits::Unknown))) {
            return Ok((None, unclear));
        }
        let mut lens = Vec::new();
        for operand in &operands {
            match operand {
                Qubits::One(_) => {}
                Qubits::Each(qubits) => lens.push(qubits.len()),
                _ => return Ok((qubits, unclear)),
            }
        }
        if lens.iter().any(|len| *len != lens[0]) {
            return Err(first.error(format!("the registers of {name} differ in size")));
        }
        let run = |index: usize| -> Vec<u16> {
            operands.iter().filter_map(Qubits::possible).map(|all| all[index % all.len()]).collect()
        };
        let runs: Vec<_> = (0..lens.first().copied().unwrap_or(1)).map(run).collect();
        if runs.iter().any(|run| run.iter().collect::<FxHashSet<_>>().len() < run.len()) {
            return Err(first.error(format!("{name} names a qubit twice")));
        }
        let values =
            Evaluator { version: self.names.version, lookup: &|name| self.names.constant(name) };
        let Some(gate) = self.table.place(call, operands.len(), &values, 0) else {
            return Ok((qubits, unclear));
        };
        let (size, angles) = (self.table.gates[gate].size, &self.table.gates[gate].angles);
        if let Some(definition) = self.table.definitions.get(&self.table.gates[gate].name[..]) {
            let wanted = (definition.qubits.len(), definition.angles.len());
            if wanted != (size, angles.as_ref().map_or(wanted.1, Vec::len)) {
                return Err(first.error(format!(
                    "{name} takes {} qubit(s) and {} angle(s)",
                    wanted.0, wanted.1
                )));
            }
        }
        Ok(match call.operands.first() {
            Some(operand) => (qubits, Form::Call { gate, runs, head: operand.start }),
            None => INERT,
        })
    }

    /// A statement that holds others.
    fn compound(&mut self, tokens: &mut &'t [Token<'a>], depth: usize) -> Result<Reading> {
        let (mut blocks, mut operands) = (Vec::new(), Vec::new());
        // A chain of `else if` is read in this loop, so that it does not count as nesting.
        loop {
            let first = tokens[0];
            if depth >= MAX_NESTING {
                return Err(
                    first.error(format!("the program nests blocks more than {MAX_NESTING} deep"))
                );
            }
            let head = tokens.split_off(..head_len(tokens)?).expect("within the tokens");
            operands.push(self.names.named(head)?);
            self.names.scopes.push(FxHashMap::default());
            let outer = std::mem::take(&mut self.is_hiding);
            if let Some(at) = find(head, |token| token.text == "in").filter(|_| first.text == "for")
            {
                self.declare(head[at - 1].text, Meaning::Classical(None));
            }
            let mut block = self.block(&first, tokens, depth + 1)?;
            block.is_fixed |= std::mem::replace(&mut self.is_hiding, outer);
            block.is_timed = first.text == "box" && head.len() > 1;
            blocks.push(block);
            self.names.scopes.pop();
            let has_else = first.text == "if" && self.names.version == 3;
            if !has_else || tokens.first().is_none_or(|next| next.text != "else") {
                break;
            }
            if tokens.get(1).is_some_and(|next| next.text == "if") {
                tokens.split_off_first();
            }
        }
        operands.extend(
            blocks.iter().flat_map(|block| &block.statements).map(|inner| inner.qubits.clone()),
        );
        let mut qubits = operands.into_iter().collect::<Option<Vec<_>>>().map(|all| all.concat());
        if let Some(qubits) = &mut qubits {
            qubits.sort_unstable();
            qubits.dedup();
        }
        Ok((qubits, Form::Blocks(blocks)))
    }

    fn block(
        &mut self,
        first: &Token,
        tokens: &mut &'t [Token<'a>],
        depth: usize,
    ) -> Result<Block> {
        let before = *tokens;
        let opening = before
            .first()
            .ok_or_else(|| first.error(format!("this {} has no body", first.text)))?;
        if let Some(inside) = take_group(tokens, "{") {
            let span = (opening.end, before[opening.reach].start);
            return Ok(Block {
                span,
                statements: self.statements(inside, depth)?,
                is_fixed: false,
                is_timed: false,
            });
        }
        let statement = self.statement(tokens, depth)?;
        let is_fixed = !matches!(statement.form, Form::Blocks(_));
        Ok(Block { span: statement.span, statements: vec![statement], is_fixed, is_timed: false })
    }
}
