//! Cuts OpenQASM into tokens that know their place, and pairs its brackets.
//!
//! It works on bytes, so that comments in any code page come back as they were.

use crate::{Error, Job, Result, invalid};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Class {
    Name,
    /// A qubit such as `$3`.
    Physical,
    Number,
    /// A string in quotes.
    Text,
    /// A pragma or an annotation, to the end of its line.
    Line,
    Symbol,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub class: Class,
    /// Empty for a `Line`, and for a `Text` that is not UTF-8.
    pub text: &'a str,
    pub start: usize,
    pub end: usize,
    pub line: usize,
    /// For an opening bracket, how many tokens later its partner stands; otherwise 0.
    pub reach: usize,
}

impl Token<'_> {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        invalid!("line {}: {cause}", self.line)
    }

    /// For a message.
    pub fn shown(&self) -> String {
        format!("'{}'", self.text.chars().take(40).collect::<String>())
    }
}

/// The place of the first token outside all brackets that is `wanted`.
pub fn find(tokens: &[Token], wanted: impl Fn(&Token) -> bool) -> Option<usize> {
    let mut at = 0;
    while !wanted(tokens.get(at)?) {
        at += tokens[at].reach + 1;
    }
    Some(at)
}

/// The runs between the separators that stand outside all brackets. The last may not be empty.
pub fn split<'t, 'a>(mut tokens: &'t [Token<'a>], separator: &str) -> Vec<&'t [Token<'a>]> {
    let mut runs = Vec::new();
    while !tokens.is_empty() {
        let end = find(tokens, |token| token.text == separator).unwrap_or(tokens.len());
        runs.push(&tokens[..end]);
        tokens = tokens.get(end + 1..).unwrap_or_default();
    }
    runs
}

/// If the tokens start with this bracket, takes it off and returns what it holds.
pub fn take_group<'t, 'a>(tokens: &mut &'t [Token<'a>], bracket: &str) -> Option<&'t [Token<'a>]> {
    let reach = tokens.first().filter(|token| token.text == bracket)?.reach;
    Some(&tokens.split_off(..=reach)?[1..reach])
}

/// The bytes of the letters, digits and underscores at the start.
fn word_len(bytes: &[u8]) -> usize {
    let len = bytes.iter().position(|b| b.is_ascii() && !b.is_ascii_alphanumeric() && *b != b'_');
    let word =
        bytes[..len.unwrap_or(bytes.len())].utf8_chunks().next().map_or("", |run| run.valid());
    word.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(word.len())
}

fn number_len(bytes: &[u8]) -> usize {
    let mut len = 0;
    loop {
        len += word_len(&bytes[len..]);
        match bytes[len.saturating_sub(1)..] {
            [b'.', ..] if len == 0 => len += 1,
            [_, b'.', ..] => len += 1,
            [b'e' | b'E', b'+' | b'-', ..] if !bytes.starts_with(b"0x") => len += 1,
            _ => return len,
        }
    }
}

/// The class and length of the token at the start. Spaces and comments have no class.
fn next(rest: &[u8], follows_statement: bool) -> std::result::Result<(Option<Class>, usize), &str> {
    let line = || rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len());
    let is_pragma = |rest: &[u8]| rest.starts_with(b"pragma") && word_len(rest) == 6;
    Ok(match rest {
        [byte, ..] if byte.is_ascii_whitespace() => (None, 1),
        // A byte-order mark.
        [0xef, 0xbb, 0xbf, ..] => (None, 3),
        [b'/', b'/', ..] => (None, line()),
        [b'/', b'*', inside @ ..] => (
            None,
            4 + inside
                .windows(2)
                .position(|end| end == b"*/")
                .ok_or("a comment is never closed")?,
        ),
        [b'#', after @ ..] if is_pragma(after) => (Some(Class::Line), line()),
        // Some tools write comments after a #.
        [b'#', ..] if follows_statement => (None, line()),
        [b'@', ..] if follows_statement => (Some(Class::Line), line()),
        [b'p', ..] if follows_statement && is_pragma(rest) && !rest[6..].starts_with(b"(") => {
            (Some(Class::Line), line())
        }
        [quote @ (b'"' | b'\''), inside @ ..] => {
            let end = inside.iter().position(|byte| byte == quote || *byte == b'\n');
            let end = end.filter(|&end| inside[end] == *quote).ok_or("a string is never closed")?;
            (Some(Class::Text), end + 2)
        }
        [b'$', after @ ..] => (Some(Class::Physical), 1 + word_len(after)),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Some(Class::Number), number_len(rest)),
        [b'*', b'*', ..]
        | [b'+', b'+', ..]
        | [b'-', b'>', ..]
        | [b'<', b'<', ..]
        | [b'>', b'>', ..] => (Some(Class::Symbol), 2),
        [b'=' | b'!' | b'<' | b'>', b'=', ..] => (Some(Class::Symbol), 2),
        _ => match word_len(rest) {
            0 if rest[0].is_ascii_punctuation() => (Some(Class::Symbol), 1),
            0 => return Err("it holds a character that OpenQASM does not have"),
            len => (Some(Class::Name), len),
        },
    })
}

pub fn tokens<'a>(source: &'a [u8], job: &Job) -> Result<Vec<Token<'a>>> {
    let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::<usize>::new());
    let (mut start, mut line) = (0, 1);
    while start < source.len() {
        job.check()?;
        let follows_statement = tokens.last().is_none_or(|last| {
            last.class == Class::Line
                || matches!(last.text, ";" | "{" | "}" | "else")
                || last.line < line
                    && match source[start..] {
                        // The @ of a modifier has a space after it.
                        [b'@', after, ..] => !after.is_ascii_whitespace(),
                        _ => matches!(last.text, ")" | "]"),
                    }
        });
        let (class, len) = next(&source[start..], follows_statement)
            .map_err(|cause| invalid!("line {line}: {cause}"))?;
        let (bytes, end) = (&source[start..start + len], start + len);
        if let Some(class) = class {
            let text = if class == Class::Line { "" } else { str::from_utf8(bytes).unwrap_or("") };
            let token = Token { class, text, start, end, line, reach: 0 };
            match text {
                "(" | "[" | "{" => open.push(tokens.len()),
                ")" | "]" | "}" => {
                    let at = open
                        .pop()
                        .ok_or_else(|| token.error(format!("this {text} closes nothing")))?;
                    if !matches!((tokens[at].text, text), ("(", ")") | ("[", "]") | ("{", "}")) {
                        return Err(tokens[at]
                            .error(format!("this {} is closed by {text}", tokens[at].text)));
                    }
                    tokens[at].reach = tokens.len() - at;
                }
                _ => {}
            }
            tokens.try_reserve(1)?;
            tokens.push(token);
        }
        (start, line) = (end, line + bytes.iter().filter(|&&byte| byte == b'\n').count());
    }
    match open.pop() {
        Some(at) => Err(tokens[at].error(format!("this {} is never closed", tokens[at].text))),
        None => Ok(tokens),
    }
}
