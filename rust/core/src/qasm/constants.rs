//! The values of constant expressions. Whatever is in any doubt has none.

use std::f64::consts::{E, PI, TAU};

use super::tokens::{Class, Token, take_group};

/// Deeper expressions have no value, which keeps the stack small.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy)]
pub struct Constant {
    pub value: f64,
    pub is_integer: bool,
}

impl Constant {
    pub fn real(value: f64) -> Self {
        Self { value, is_integer: false }
    }
}

pub struct Evaluator<'e> {
    pub version: u8,
    /// A name's value, or `Some(None)` if the file declares that name without one.
    pub lookup: &'e dyn Fn(&str) -> Option<Option<Constant>>,
}

pub fn built_in(name: &str) -> Option<Constant> {
    match name {
        "pi" | "π" => Some(Constant::real(PI)),
        "tau" | "τ" => Some(Constant::real(TAU)),
        "euler" | "ℇ" => Some(Constant::real(E)),
        _ => None,
    }
}

fn literal(text: &str) -> Option<Constant> {
    let digits = text.replace('_', "").to_ascii_lowercase();
    let radix =
        [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(start, _)| digits.starts_with(start));
    if let Some((_, radix)) = radix {
        let value = u128::from_str_radix(&digits[2..], radix).ok()? as f64;
        return Some(Constant { value, is_integer: true });
    }
    Some(Constant { value: digits.parse().ok()?, is_integer: !digits.contains(['.', 'e']) })
}

fn function(name: &str, argument: Constant) -> Option<Constant> {
    let function: fn(f64) -> f64 = match name {
        "int" | "uint" if argument.value >= 0.0 => {
            return Some(Constant { value: argument.value.trunc(), is_integer: true });
        }
        "float" => |value| value,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "arcsin" | "asin" => f64::asin,
        "arccos" | "acos" => f64::acos,
        "arctan" | "atan" => f64::atan,
        "exp" => f64::exp,
        "ln" | "log" => f64::ln,
        "sqrt" => f64::sqrt,
        _ => return None,
    };
    Some(Constant::real(function(argument.value)))
}

impl Evaluator<'_> {
    pub fn value(&self, mut tokens: &[Token]) -> Option<Constant> {
        self.binding(&mut tokens, 0, 0).filter(|found| tokens.is_empty() && !found.value.is_nan())
    }

    /// Takes off an expression whose operators bind at least as tightly as `least`.
    fn binding(&self, tokens: &mut &[Token], least: u8, depth: usize) -> Option<Constant> {
        let mut left = self.operand(tokens, Some(depth + 1).filter(|&depth| depth < MAX_DEPTH)?)?;
        while let Some(operator) = tokens.first() {
            // How tightly it binds on its left and on its right. In version 3, ^ is no power.
            let (before, after) = match operator.text {
                "<<" => (0, 1),
                "+" | "-" => (1, 2),
                "*" | "/" | "%" => (2, 3),
                "**" => (4, 3),
                "^" if self.version == 2 => (4, 3),
                _ => return None,
            };
            if before < least {
                break;
            }
            tokens.split_off_first();
            let right = self.binding(tokens, after, depth + 1)?;
            let (a, b, is_integer) = (left.value, right.value, left.is_integer && right.is_integer);
            let value = match operator.text {
                "+" => a + b,
                "-" => a - b,
                "*" => a * b,
                "/" => a / b,
                "%" if a >= 0.0 && b > 0.0 => a % b,
                "<<" if is_integer => a * b.exp2(),
                "**" | "^" => a.powf(b),
                _ => return None,
            };
            // In version 3, tools differ on whether 1 / 2 is 0.
            if is_integer && self.version == 3 && value.fract().abs() > 0.0 {
                return None;
            }
            left = Constant { value, is_integer: is_integer && value.fract() == 0.0 };
        }
        Some(left)
    }

    fn operand(&self, tokens: &mut &[Token], depth: usize) -> Option<Constant> {
        let whole = |mut inside: &[Token]| {
            self.binding(&mut inside, 0, depth).filter(|_| inside.is_empty())
        };
        if let Some(inside) = take_group(tokens, "(") {
            return whole(inside);
        }
        let token = tokens.split_off_first()?;
        match (token.class, token.text) {
            (Class::Number, text) => literal(text),
            (_, "+") => self.binding(tokens, 3, depth),
            (_, "-") => self
                .binding(tokens, 3, depth)
                .map(|found| Constant { value: -found.value, ..found }),
            (Class::Name, name) => match (take_group(tokens, "("), (self.lookup)(name)) {
                (Some(inside), None) => function(name, whole(inside)?),
                (None, Some(declared)) => declared,
                (None, None) => built_in(name),
                (Some(_), Some(_)) => None,
            },
            _ => None,
        }
    }
}
