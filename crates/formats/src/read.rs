//! Systems in the plain, PHCpack and msolve formats.

use allroots_number::{Exact, RBig};
use allroots_poly::{Polynomial, System};

use crate::diagnostic::{Diagnostic, Result, brief};

/// A way to write a system.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Format {
    /// Equations as people write them.
    Plain,
    /// The format of PHCpack.
    Phc,
    /// The format of msolve.
    Msolve,
    /// The format of Bertini.
    Bertini,
}

/// How to read a system.
#[derive(Default, Clone, Debug)]
pub struct ReadOptions {
    /// Overrides the format that the content suggests.
    pub format: Option<Format>,
    /// The unknowns, in order.
    pub variables: Option<Vec<String>>,
    /// Constant expressions for other names.
    pub values: Vec<(String, String)>,
}

/// A system as it was written.
#[derive(Clone, Debug)]
pub struct Input {
    /// The names of the unknowns.
    pub names: Vec<String>,
    /// The equations.
    pub system: System,
    /// Groups of unknowns.
    pub groups: Vec<Vec<usize>>,
    /// What was read, but may not be meant.
    pub warnings: Vec<String>,
    values: Vec<(String, String)>,
}

impl Input {
    /// A polynomial in the same unknowns.
    pub fn read_polynomial(&self, text: &str) -> Result<Polynomial> {
        polynomial(text, &self.names, &self.values)
    }
}

/// The value of a constant expression.
pub fn read_constant(text: &str) -> Result<Exact> {
    Ok(polynomial(text, &[], &[])?.evaluate(&[]))
}

/// The system of these equations.
pub fn read_equations(equations: &[&str], options: &ReadOptions) -> Result<Input> {
    read_system(&equations.join("\n").replace([';', ','], "\n"), options)
}

/// The system in a text.
pub fn read_system(text: &str, options: &ReadOptions) -> Result<Input> {
    let lines = text.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or("").trim());
    let lines: Vec<&str> = lines.filter(|line| !line.is_empty()).collect();
    let list = |line: &str| line.split(',').map(|name| name.trim().to_string()).collect();
    let first = lines.first().copied().unwrap_or("");
    let count = first.split(' ').next().and_then(|n| n.parse::<usize>().ok());
    let count = count.filter(|&n| n > 0 && text.contains(';'));
    let (declared, skip) = match first.strip_prefix("variables ") {
        Some(names) => (Some(list(names)), 1),
        None if lines.get(1) == Some(&"0") => (Some(list(first)), 2),
        None => (None, usize::from(count.is_some())),
    };
    let body = lines[skip..].join("\n");
    let separator = [';', ','].into_iter().find(|&c| body.contains(c)).unwrap_or('\n');
    let equations = body.split(separator).filter(|text| !text.trim().is_empty());
    let equations: Vec<&str> = equations.take(count.unwrap_or(usize::MAX)).collect();
    let names = options.variables.clone().or(declared).unwrap_or_else(|| {
        let mut names: Vec<String> = Vec::new();
        for token in equations.iter().flat_map(|text| tokens(text)) {
            let taken = names.iter().chain(options.values.iter().map(|v| &v.0)).any(|n| n == token);
            if token.starts_with(char::is_alphabetic) && !taken && !["i", "I"].contains(&token) {
                names.push(token.into());
            }
        }
        if count.is_none() {
            names.sort_by_key(|n| (n.replace(char::is_numeric, ""), n.len(), n.clone()));
        }
        names
    });
    let equations = equations.iter().map(|text| polynomial(text, &names, &options.values));
    let system = System::new(names.len(), equations.collect::<Result<_>>()?);
    Ok(Input { names, system, groups: vec![], warnings: vec![], values: options.values.clone() })
}

fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(c) = text.chars().next() {
        let run = |from: usize, of: fn(char) -> bool| {
            text.len() - text[from..].trim_start_matches(of).len()
        };
        let mut end = if text.starts_with("**") { 2 } else { c.len_utf8() };
        if c.is_alphabetic() {
            end = run(0, |c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
        } else if c.is_ascii_digit() || c == '.' {
            end = run(0, |c| c.is_ascii_digit() || c == '.');
            if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..] =
                &text.as_bytes()[end..]
            {
                end = run(end + 2, |c| c.is_ascii_digit());
            }
        }
        tokens.extend((!c.is_whitespace()).then_some(&text[..end]));
        text = &text[end..];
    }
    tokens
}

fn polynomial(text: &str, names: &[String], values: &[(String, String)]) -> Result<Polynomial> {
    let mut parser = Parser { text, tokens: tokens(text), next: 0, names, values };
    let mut result = parser.sum()?;
    if parser.eat(&["="]) {
        result = &result - &parser.sum()?;
    }
    if parser.peek().is_empty() { Ok(result) } else { Err(parser.unexpected()) }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<&'a str>,
    next: usize,
    names: &'a [String],
    values: &'a [(String, String)],
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        self.tokens.get(self.next).unwrap_or(&&self.text[self.text.len()..])
    }

    fn eat(&mut self, any: &[&str]) -> bool {
        let found = any.contains(&self.peek());
        self.next += usize::from(found);
        found
    }

    fn unexpected(&self) -> Diagnostic {
        let offset = self.peek().as_ptr().addr() - self.text.as_ptr().addr();
        Diagnostic::at(offset, format!("unexpected `{}`", brief(self.peek()))).locate(self.text)
    }

    fn sum(&mut self) -> Result<Polynomial> {
        let mut terms = Vec::new();
        loop {
            let negative = !self.eat(&["+"]) && self.eat(&["-"]);
            let mut term = self.power()?;
            while !["+", "-", ")", "=", ""].contains(&self.peek()) {
                if self.eat(&["/"]) {
                    let divisor = Some(self.power()?).filter(|p| p.degree() == 0);
                    let factor = divisor.and_then(|p| p.evaluate(&[]).recip());
                    term = term.times(&factor.ok_or_else(|| self.unexpected())?);
                } else {
                    self.eat(&["*"]);
                    term = &term * &self.power()?;
                }
            }
            terms.extend_from_slice(if negative { -&term } else { term }.terms());
            if !["+", "-"].contains(&self.peek()) {
                return Ok(Polynomial::new(self.names.len(), terms));
            }
        }
    }

    fn power(&mut self) -> Result<Polynomial> {
        let (token, n) = (self.peek(), self.names.len());
        let base = if self.eat(&["("]) {
            let sum = self.sum()?;
            Some(sum).filter(|_| self.peek() == ")")
        } else if let Some(index) = self.names.iter().position(|name| name == token) {
            Some(Polynomial::variable(n, index))
        } else if let Some((_, value)) = self.values.iter().find(|value| value.0 == token) {
            Some(Polynomial::constant(n, read_constant(value)?))
        } else if ["i", "I"].contains(&token) {
            Some(Polynomial::constant(n, Exact::I))
        } else {
            RBig::from_str_decimal(token).ok().map(|x| Polynomial::constant(n, x.into()))
        };
        let base = base.ok_or_else(|| self.unexpected())?;
        self.next += 1;
        if !self.eat(&["^", "**"]) {
            return Ok(base);
        }
        let exponent = self.peek().parse().map_err(|_| self.unexpected())?;
        self.next += 1;
        Ok(base.pow(exponent))
    }
}

#[test]
fn reads_a_circle() {
    let input = read_system("x^2 + 0.5y**2 = 4e0\nx/2 - (y + 1)", &ReadOptions::default()).unwrap();
    let texts: Vec<_> = input.system.equations().iter().map(|f| f.to_text(&input.names)).collect();
    assert_eq!(texts, ["x^2 + 1/2*y^2 - 4", "1/2*x - y - 1"]);
}
