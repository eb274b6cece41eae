//! The different gates that a file calls, with its own definitions opened within a budget.

use rustc_hash::FxHashMap;

use super::constants::{Constant, Evaluator};
use super::tokens::{Class, Token, split, take_group};

/// A definition stays closed if it nests deeper than this, or expands to more gates.
const MAX_DEFINITION_DEPTH: usize = 100;
const MAX_DEFINITION_GATES: usize = 100_000;

/// A gate with its angles.
pub struct Gate {
    /// A modifier such as `inv` counts as a gate whose one part is what it modifies.
    pub name: String,
    /// `None` if one of them is not a constant.
    pub angles: Option<Vec<f64>>,
    pub size: usize,
    /// The place in the table and the qubits of each gate of its definition, if that is open.
    pub parts: Option<Vec<(usize, Vec<usize>)>>,
}

/// A statement that calls a gate, without its semicolon.
pub struct Call<'t, 'a> {
    /// Each modifier and then the gate, with what it has in brackets.
    names: Vec<(&'a str, &'t [Token<'a>])>,
    /// Whether it says how long the gate takes.
    is_timed: bool,
    pub operands: &'t [Token<'a>],
}

impl<'t, 'a> Call<'t, 'a> {
    pub fn of(mut tokens: &'t [Token<'a>]) -> Option<Self> {
        let mut names = Vec::new();
        loop {
            let name = tokens.split_off_first().filter(|token| token.class == Class::Name)?.text;
            names.push((name, take_group(&mut tokens, "(").unwrap_or_default()));
            if tokens.first().is_none_or(|token| token.text != "@") {
                let is_timed = take_group(&mut tokens, "[").is_some();
                let is_call = match tokens.first() {
                    Some(token) => matches!(token.class, Class::Name | Class::Physical),
                    None => name == "gphase",
                };
                return is_call.then_some(Self { names, is_timed, operands: tokens });
            }
            tokens.split_off_first();
        }
    }

    pub fn name(&self) -> &'a str {
        self.names[self.names.len() - 1].0
    }
}

pub struct Definition<'t, 'a> {
    pub angles: Vec<&'a str>,
    pub qubits: Vec<&'a str>,
    pub body: &'t [Token<'a>],
    /// The global constants that its body names, with their values where it stands.
    pub constants: FxHashMap<&'a str, Option<Constant>>,
}

/// A gate's name, the bits of its angles, its size, and the place of any gate that it modifies.
type Key<'a> = (&'a str, Option<Vec<u64>>, usize, Option<usize>);

#[derive(Default)]
pub struct Table<'t, 'a> {
    /// Each comes after its parts.
    pub gates: Vec<Gate>,
    /// For each gate, how deep it nests and to how many gates it expands.
    extents: Vec<(usize, usize)>,
    places: FxHashMap<Key<'a>, usize>,
    pub definitions: FxHashMap<&'a str, std::rc::Rc<Definition<'t, 'a>>>,
    /// How many more tokens of definitions may be read, where eight gates that are expanded count as
    /// one. It keeps the time linear in the file.
    pub budget: usize,
}

impl<'t, 'a> Table<'t, 'a> {
    /// The place of the gate that a call on `size` qubits names; `None` if it is not a plain gate.
    pub fn place(
        &mut self,
        call: &Call<'t, 'a>,
        size: usize,
        values: &Evaluator,
        depth: usize,
    ) -> Option<usize> {
        let angles = |tokens| -> Option<Vec<f64>> {
            let finite = |angle| Some(values.value(angle)?.value).filter(|value| value.is_finite());
            split(tokens, ",").into_iter().map(finite).collect()
        };
        let ((name, given), modifiers) = call.names.split_last().filter(|_| !call.is_timed)?;
        let mut sizes = vec![size];
        for &(modifier, given) in modifiers {
            let controls = match (modifier, &angles(given)?[..]) {
                ("inv", []) | ("pow", [_]) => 0,
                ("ctrl" | "negctrl", []) => 1,
                ("ctrl" | "negctrl", &[count]) => count as usize,
                _ => return None,
            };
            sizes.push(sizes.last()?.checked_sub(controls)?);
        }
        let mut place = self.entry(name, angles(given), sizes.pop()?, None, values.version, depth);
        for &(modifier, given) in modifiers.iter().rev() {
            place = self.entry(
                modifier,
                angles(given),
                sizes.pop()?,
                Some(place),
                values.version,
                depth,
            );
        }
        Some(place)
    }

    fn entry(
        &mut self,
        name: &'a str,
        angles: Option<Vec<f64>>,
        size: usize,
        modified: Option<usize>,
        version: u8,
        depth: usize,
    ) -> usize {
        let bits =
            angles.as_ref().map(|angles| angles.iter().map(|angle| angle.to_bits()).collect());
        let key = (name, bits, size, modified);
        if let Some(&place) = self.places.get(&key) {
            return place;
        }
        let mut parts = match modified {
            Some(base) => Some(vec![(base, (size - self.gates[base].size..size).collect())]),
            None => {
                angles.as_ref().and_then(|angles| self.opened(name, angles, size, version, depth))
            }
        };
        let extent = parts.iter().flatten().fold((1, 1_usize), |(depth, gates), &(part, _)| {
            (depth.max(self.extents[part].0 + 1), gates.saturating_add(self.extents[part].1))
        });
        if extent.0 > MAX_DEFINITION_DEPTH + 1 || extent.1 > MAX_DEFINITION_GATES {
            parts = None;
        } else {
            self.budget = self.budget.saturating_sub(extent.1 / 8);
        }
        self.places.insert(key, self.gates.len());
        self.extents.push(extent);
        self.gates.push(Gate { name: name.into(), angles, size, parts });
        self.gates.len() - 1
    }

    /// The parts of the file's definition, if it has one that holds only calls on its own qubits.
    fn opened(
        &mut self,
        name: &str,
        angles: &[f64],
        size: usize,
        version: u8,
        depth: usize,
    ) -> Option<Vec<(usize, Vec<usize>)>> {
        let definition =
            self.definitions.get(name).filter(|_| depth < MAX_DEFINITION_DEPTH)?.clone();
        self.budget = self.budget.checked_sub(definition.body.len())?;
        if (definition.angles.len(), definition.qubits.len()) != (angles.len(), size) {
            return None;
        }
        let lookup = |name: &str| match definition.angles.iter().position(|&formal| formal == name)
        {
            Some(index) => Some(Some(Constant::real(angles[index]))),
            None => definition.constants.get(name).copied(),
        };
        let values = Evaluator { version, lookup: &lookup };
        let mut part = |statement: &'t [Token<'a>]| {
            let (call, mut qubits) = (Call::of(statement)?, Vec::new());
            for operand in split(call.operands, ",") {
                let [token] = operand else { return None };
                let qubit = definition.qubits.iter().position(|&formal| formal == token.text)?;
                qubits.push(Some(qubit).filter(|qubit| !qubits.contains(qubit))?);
            }
            Some((self.place(&call, qubits.len(), &values, depth + 1)?, qubits))
        };
        split(definition.body, ";")
            .into_iter()
            .filter(|run| !run.is_empty())
            .map(&mut part)
            .collect()
    }
}
