//! What the tokens alone show, before any name has a meaning.

use super::tokens::{Class, Token, find};
use crate::Result;

pub fn mentions(tokens: &[Token], words: &[&str]) -> bool {
    tokens.iter().any(|token| words.contains(&token.text.trim_matches(['"', '\''])))
}

/// Only version 3 may leave its header out, but fragments of version 2 do so too.
pub fn version(tokens: &[Token]) -> Result<u8> {
    const OLD_INCLUDES: [&str; 3] = ["qelib1.inc", "hqslib1.inc", "hqslib1_dev.inc"];
    const NEW_WORDS: [&str; 12] = [
        "stdgates.inc",
        "qubit",
        "bit",
        "gphase",
        "@",
        "for",
        "while",
        "else",
        "def",
        "const",
        "let",
        "input",
    ];
    match tokens {
        [first, number, ..] if first.text == "OPENQASM" => match number.text.split('.').next() {
            Some("2") => Ok(2),
            Some("3") => Ok(3),
            _ => Err(first.error(format!("the version is {}, not 2 or 3", number.shown()))),
        },
        _ => {
            let is_old = mentions(tokens, &OLD_INCLUDES) || !mentions(tokens, &NEW_WORDS);
            Ok(if is_old && mentions(tokens, &["qreg"]) { 2 } else { 3 })
        }
    }
}

/// A subroutine's argument may also have the type `qubit`.
pub fn declares_qubits(tokens: &[Token]) -> bool {
    mentions(tokens, &["qreg"])
        || tokens.split_inclusive(|token| token.text == ";").any(|run| {
            find(run, |token| token.text == "qubit").is_some_and(|at| {
                at == 0 || run[at - 1].text == "}" || run[at - 1].class == Class::Line
            })
        })
}

/// Whether a subroutine's body has a list of operands, as a gate on several qubits does.
pub fn joins_qubits(mut body: &[Token]) -> bool {
    while let [first, next, ..] = body {
        if first.text == "," && matches!(next.class, Class::Name | Class::Physical) {
            return true;
        }
        body = &body[1 + if first.text == "{" { 0 } else { first.reach }..];
    }
    false
}

/// Refuses two statements that have run together, as `x = 1` and `h q;` on the next line do.
pub fn check_semicolons(tokens: &[Token]) -> Result<()> {
    for pair in tokens.windows(2) {
        let ends = matches!(pair[0].class, Class::Number | Class::Physical | Class::Text)
            || matches!(pair[0].text, "]" | ")")
            || (pair[0].class == Class::Name && pair[0].text != "measure");
        if ends && pair[1].class == Class::Name && pair[0].line < pair[1].line {
            return Err(pair[0].error("a semicolon is missing"));
        }
    }
    Ok(())
}

/// How many tokens stand before the body of a loop, branch or box.
pub fn head_len(tokens: &[Token]) -> Result<usize> {
    let after = |at: usize| tokens.get(at).map(|token| at + token.reach + 1);
    let group = |at: usize, bracket: &str| after(at).filter(|_| tokens[at].text == bracket);
    let len = match tokens[0].text {
        "{" => Some(0),
        "else" | "default" => Some(1),
        "box" => group(1, "[").or(Some(1)),
        "case" => find(tokens, |token| token.text == "{"),
        // A loop runs over a range, a set, or a name that may have an index or arguments.
        "for" => find(tokens, |token| matches!(token.text, "in" | ";")).and_then(|at| {
            let end = after(at + 1).filter(|_| tokens[at].text == "in")?;
            Some(group(end, "[").or(group(end, "(")).unwrap_or(end))
        }),
        _ => group(1, "("),
    };
    len.ok_or_else(|| tokens[0].error(format!("this {} is not complete", tokens[0].text)))
}
