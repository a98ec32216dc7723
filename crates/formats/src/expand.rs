//! From a tree to the terms of a polynomial, within the limits on degree, size and work.

mod chebyshev;
mod hidden;

use std::collections::hash_map::Entry;

use allroots_number::{Exact, RBig};
use allroots_poly::{Monomial, Polynomial};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Result};
use crate::limits::{
    Budget, MAX_COMPUTED_DIGITS, MAX_DEGREE, MAX_TERMS, MAX_UNKNOWNS, SMALLER, gcd_work,
    product_work,
};
use crate::syntax::{Id, Node, Tree, literal};

type Term = (Monomial, Exact);

/// Distinct monomials in decreasing order, with coefficients that are not zero.
type Terms = Vec<Term>;

/// What a name stands for.
#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Unknown(usize),
    Constant(Exact),
    Polynomial(Polynomial),
    /// Its definition comes further down.
    Later,
}

pub(crate) struct Expander<'a> {
    /// One for each symbol of the tree.
    pub(crate) meanings: Vec<Meaning>,
    tree: &'a Tree<'a>,
    /// The named unknowns, and the room for hidden ones after them.
    unknowns: usize,
    visible: usize,
    hidden: hidden::Table,
    /// The last error only says that there is no room for another hidden unknown.
    pub(crate) lacks_room: bool,
    /// Some number has a decimal point or a negative exponent.
    pub(crate) has_decimals: bool,
    /// The first Chebyshev polynomials of each argument.
    chebyshev: FxHashMap<Terms, Vec<Terms>>,
    budget: Budget,
}

#[derive(Clone, Copy)]
enum Exponent {
    Whole(i32),
    /// An odd number of halves.
    Halves(i32),
}

/// A product in the making. Most are one term, so numbers and powers are gathered in place.
struct Product {
    coefficient: Exact,
    exponents: Vec<u32>,
    degree: u32,
    /// The product of the other factors, if there are any.
    rest: Option<Terms>,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(tree: &'a Tree<'a>, unknowns: usize, meanings: Vec<Meaning>) -> Self {
        Self {
            meanings,
            tree,
            unknowns,
            visible: unknowns,
            hidden: hidden::Table::default(),
            lacks_room: false,
            has_decimals: false,
            chebyshev: FxHashMap::default(),
            budget: Budget::for_text(tree.text),
        }
    }

    /// A fresh start with the work that is left, and with more room for hidden unknowns. Every
    /// monomial has a place for each, so polynomial input gets none.
    pub(crate) fn with_more_room(self, meanings: Vec<Meaning>) -> Result<Self> {
        if self.unknowns >= MAX_UNKNOWNS {
            let message = format!(
                "there are more than {MAX_UNKNOWNS} unknowns, square roots and denominators"
            );
            return Err(Diagnostic::new(message).with_help("multiply by some denominators"));
        }
        let unknowns = (self.unknowns + 4 + 3 * self.hidden.len()).min(MAX_UNKNOWNS);
        Ok(Self { unknowns, budget: self.budget, ..Self::new(self.tree, self.visible, meanings) })
    }

    pub(crate) fn polynomial(&mut self, id: Id) -> Result<Polynomial> {
        Ok(Polynomial::new(self.unknowns, self.terms(id)?))
    }

    fn terms(&mut self, id: Id) -> Result<Terms> {
        let mut terms = Vec::new();
        self.add_terms(id, false, &mut terms)?;
        self.collect(terms, self.tree.offset(id))
    }

    fn add_terms(&mut self, id: Id, negative: bool, terms: &mut Vec<Term>) -> Result<()> {
        match self.tree.node(id) {
            Node::Negative(inner) => self.add_terms(inner, !negative, terms),
            Node::Sum(operands) => {
                let operands = self.tree.operands(operands);
                operands.iter().try_for_each(|&term| self.add_terms(term, negative, terms))
            }
            _ => {
                let at = self.tree.offset(id);
                self.budget.spend(self.term_work(), at)?;
                let exponents = vec![0; self.unknowns];
                let mut product =
                    Product { coefficient: Exact::ONE, exponents, degree: 0, rest: None };
                self.include(id, &mut product)?;
                self.add_product(product, negative, terms, at)
            }
        }
    }

    // Kept apart from the recursive functions, like the other steps that hold numbers, so that
    // deep brackets take little stack.
    #[inline(never)]
    fn add_product(
        &mut self,
        product: Product,
        negative: bool,
        terms: &mut Vec<Term>,
        at: usize,
    ) -> Result<()> {
        let Exact { re, im } = product.coefficient;
        let coefficient = if negative { Exact { re: -re, im: -im } } else { Exact { re, im } };
        let term = (Monomial::new(product.exponents), coefficient);
        match product.rest {
            _ if term.1.is_zero() => {}
            None => terms.push(term),
            Some(rest) if product.degree == 0 && term.1.is_one() => terms.extend(rest),
            Some(rest) => terms.extend(self.multiply(&rest, &[term], at)?),
        }
        check_terms(terms.len(), at)
    }

    /// Multiplies `product` by the node.
    fn include(&mut self, id: Id, product: &mut Product) -> Result<()> {
        let at = self.tree.offset(id);
        let factor = match self.tree.node(id) {
            Node::Product(operands) => {
                let operands = self.tree.operands(operands);
                return operands.iter().try_for_each(|&factor| self.include(factor, product));
            }
            Node::Number(_) | Node::Integer(_) | Node::Name(_) => {
                return self.include_leaf(id, product);
            }
            Node::Power(base, exponent) => {
                let exponent = self.exponent(exponent)?;
                if let (Some(index), Exponent::Whole(whole @ 0..)) = (self.unknown(base), exponent)
                {
                    return product.raise(index, whole as u32, at);
                }
                let base = self.terms(base)?;
                self.raised(base, exponent, at)?
            }
            Node::Reciprocal(divisor) => self.one_over(divisor, at)?,
            Node::SquareRoot(_) | Node::Chebyshev(..) => self.call(id, at)?,
            Node::Sum(_) | Node::Negative(_) => self.terms(id)?,
        };
        self.include_terms(factor, product, at)
    }

    #[inline(never)]
    fn call(&mut self, id: Id, at: usize) -> Result<Terms> {
        match self.tree.node(id) {
            Node::SquareRoot(radicand) => {
                let radicand = self.terms(radicand)?;
                self.square_root(&radicand, at)
            }
            Node::Chebyshev(degree, argument) => {
                let (degree, argument) = (self.terms(degree)?, self.terms(argument)?);
                self.chebyshev(degree, argument, at)
            }
            _ => unreachable!("only calls are passed"),
        }
    }

    /// `1/f^n` is read as `(1/f)^n`, so that all powers of `f` share one hidden unknown.
    #[inline(never)]
    fn one_over(&mut self, divisor: Id, at: usize) -> Result<Terms> {
        let (base, exponent) = match self.tree.node(divisor) {
            Node::Power(base, exponent) => (base, self.exponent(exponent)?),
            _ => (divisor, Exponent::Whole(1)),
        };
        let base = self.terms(base)?;
        let divisor = match exponent {
            Exponent::Whole(1) => base,
            Exponent::Whole(whole @ 2..) => return self.power(base, -whole, at),
            _ => {
                let power = self.raised(base, exponent, at)?;
                self.collect(power, at)?
            }
        };
        self.reciprocal(&divisor, at)
    }

    #[inline(never)]
    fn raised(&mut self, base: Terms, exponent: Exponent, at: usize) -> Result<Terms> {
        match exponent {
            Exponent::Whole(whole) => self.power(base, whole, at),
            Exponent::Halves(halves) => {
                let root = self.square_root(&base, at)?;
                self.power(root, halves, at)
            }
        }
    }

    fn pay_for_copy(&mut self, terms: &[Term], at: usize) -> Result<()> {
        let words = terms.iter().map(|term| term.1.words()).sum();
        self.budget.spend(self.term_work() * terms.len() as u64 + product_work(words, 0), at)
    }

    #[inline(never)]
    fn include_leaf(&mut self, id: Id, product: &mut Product) -> Result<()> {
        let at = self.tree.offset(id);
        let value = match self.tree.node(id) {
            Node::Name(symbol) => match &self.meanings[symbol as usize] {
                Meaning::Unknown(index) => return product.raise(*index, 1, at),
                Meaning::Constant(value) => {
                    self.budget.spend(product_work(value.words(), 0), at)?;
                    value.clone()
                }
                Meaning::Polynomial(polynomial) => {
                    let terms = polynomial.terms().to_vec();
                    self.pay_for_copy(&terms, at)?;
                    return self.include_terms(terms, product, at);
                }
                Meaning::Later => {
                    let name = &self.tree.symbols[symbol as usize].name;
                    return Err(Diagnostic::at(
                        at,
                        format!("`{name}` is used before it is defined"),
                    )
                    .with_help("move its definition above this one"));
                }
            },
            Node::Integer(value) => i64::from(value).into(),
            Node::Number(length) => {
                let spelling = &self.tree.text[at..at + length as usize];
                self.has_decimals |= spelling.contains(['.', '-']);
                literal::value(spelling, at, &mut self.budget)?.into()
            }
            _ => unreachable!("only leaves are passed"),
        };
        self.scale(product, value, at)
    }

    #[inline(never)]
    fn include_terms(&mut self, mut factor: Terms, product: &mut Product, at: usize) -> Result<()> {
        if factor.len() == 1 {
            let (monomial, value) = factor.remove(0);
            for (index, &exponent) in monomial.exponents().iter().enumerate() {
                product.raise(index, exponent, at)?;
            }
            return self.scale(product, value, at);
        }
        product.rest = Some(match product.rest.take() {
            Some(rest) => self.multiply(&rest, &factor, at)?,
            None => factor,
        });
        Ok(())
    }

    fn scale(&mut self, product: &mut Product, value: Exact, at: usize) -> Result<()> {
        product.coefficient = match &product.coefficient {
            one if one.is_one() => value,
            coefficient => self.times(coefficient, &value, at)?,
        };
        Ok(())
    }

    fn unknown(&self, id: Id) -> Option<usize> {
        let Node::Name(symbol) = self.tree.node(id) else { return None };
        let Meaning::Unknown(index) = self.meanings[symbol as usize] else { return None };
        Some(index)
    }

    fn exponent(&mut self, id: Id) -> Result<Exponent> {
        let at = self.tree.offset(id);
        if let Node::Number(length) = self.tree.node(id)
            && let Ok(exponent @ ..=MAX_DEGREE) = self.tree.text[at..at + length as usize].parse()
        {
            return Ok(Exponent::Whole(exponent as i32));
        }
        let terms = self.terms(id)?;
        if constant(&terms).is_none() && self.is_number(&terms) {
            return Err(unsupported_exponent(at));
        }
        exponent_of(&terms, at)
    }

    #[inline(never)]
    fn reciprocal(&mut self, divisor: &[Term], at: usize) -> Result<Terms> {
        let Some(value) = constant(divisor) else { return self.hidden_reciprocal(divisor, at) };
        self.budget.spend(arithmetic_work(value, value) + gcd_work(value.words(), 1), at)?;
        if !value.is_real() {
            self.budget.spend(8 * gcd_work(value.words(), value.words()), at)?;
        }
        let reciprocal = value.recip().ok_or_else(|| {
            Diagnostic::at(at, "division by zero").with_help("check the values in the denominator")
        })?;
        Ok(vec![(Monomial::one(self.unknowns), reciprocal)])
    }

    #[inline(never)]
    fn power(&mut self, base: Terms, exponent: i32, at: usize) -> Result<Terms> {
        let base = if exponent < 0 { self.reciprocal(&base, at)? } else { base };
        let exponent = exponent.unsigned_abs();
        check_degree(u64::from(degree(&base)) * u64::from(exponent), at)?;
        let mut power = vec![(Monomial::one(self.unknowns), Exact::ONE)];
        if base.len() <= 1 {
            for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
                power = self.multiply(&power, &power, at)?;
                if exponent >> bit & 1 == 1 {
                    power = self.multiply(&power, &base, at)?;
                }
            }
            return Ok(power);
        }
        // For sparse polynomials this beats squaring (Fateman, "On the computation of powers of
        // sparse polynomials").
        if self.hidden.len() == 0 {
            check_terms(fewest_terms_of_power(&base, exponent), at)?;
        }
        for _ in 0..exponent {
            power = self.multiply(&power, &base, at)?;
        }
        Ok(power)
    }

    fn multiply(&mut self, a: &[Term], b: &[Term], at: usize) -> Result<Terms> {
        check_degree(u64::from(degree(a)) + u64::from(degree(b)), at)?;
        self.budget.spend(a.len() as u64 * b.len() as u64 * self.term_work(), at)?;
        if let ([(m, c)], other) | (other, [(m, c)]) = (a, b) {
            return other.iter().map(|(n, d)| Ok((m.times(n), self.times(c, d, at)?))).collect();
        }
        let mut sums: FxHashMap<Monomial, Exact> = FxHashMap::default();
        for (m, c) in a {
            for (n, d) in b {
                let product = self.times(c, d, at)?;
                match sums.entry(m.times(n)) {
                    Entry::Occupied(mut sum) => self.add(sum.get_mut(), &product, at)?,
                    Entry::Vacant(place) => drop(place.insert(product)),
                }
            }
            check_terms(sums.len(), at)?;
        }
        self.collect(sums.into_iter().collect(), at)
    }

    /// Sorts, and adds like terms.
    #[inline(never)]
    fn collect(&mut self, mut terms: Vec<Term>, at: usize) -> Result<Terms> {
        if self.hidden.len() > 0 {
            terms.iter_mut().try_for_each(|term| self.simplify(term, at))?;
        }
        let comparisons = terms.len() as u64 * u64::from(terms.len().max(1).ilog2());
        self.budget.spend(comparisons * (10 + self.unknowns as u64 / 2), at)?;
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        let mut outcome = Ok(());
        terms.dedup_by(|later, first| {
            let alike = later.0 == first.0;
            if alike && outcome.is_ok() {
                outcome = self.add(&mut first.1, &later.1, at);
            }
            alike
        });
        terms.retain(|term| !term.1.is_zero());
        outcome.map(|()| terms)
    }

    fn times(&mut self, a: &Exact, b: &Exact, at: usize) -> Result<Exact> {
        if a.words() + b.words() > MAX_COMPUTED_DIGITS / literal::WORD_DIGITS {
            let message = format!("a coefficient grows beyond {MAX_COMPUTED_DIGITS} digits");
            return Err(Diagnostic::at(at, message).with_help("check the exponents, or rescale"));
        }
        self.budget.spend(arithmetic_work(a, b), at)?;
        Ok(a * b)
    }

    fn add(&mut self, sum: &mut Exact, term: &Exact, at: usize) -> Result<()> {
        let whole = denominator_words(sum) + denominator_words(term) == 0;
        let work = if whole { 2 * sum.words() as u64 } else { arithmetic_work(sum, term) };
        self.budget.spend(work, at)?;
        *sum += term;
        Ok(())
    }

    /// The work of making and storing one term with a small coefficient.
    fn term_work(&self) -> u64 {
        150 + 8 * self.unknowns as u64
    }
}

impl Product {
    fn raise(&mut self, index: usize, exponent: u32, at: usize) -> Result<()> {
        self.degree += exponent;
        self.exponents[index] += exponent;
        check_degree(self.degree.into(), at)
    }
}

fn degree(terms: &[Term]) -> u32 {
    terms.first().map_or(0, |term| term.0.degree())
}

/// The value of a polynomial in which no unknown occurs.
pub(crate) fn constant(terms: &[Term]) -> Option<&Exact> {
    static ZERO: Exact = Exact::ZERO;
    (degree(terms) == 0).then(|| terms.first().map_or(&ZERO, |term| &term.1))
}

fn unsupported_exponent(at: usize) -> Diagnostic {
    Diagnostic::at(at, "exponents other than whole numbers and halves are not supported")
        .with_help("write `s` for `x^(1/3)`, and add the equation `s^3 = x`")
}

#[inline(never)]
fn exponent_of(terms: &[Term], at: usize) -> Result<Exponent> {
    let value = constant(terms).ok_or_else(|| {
        Diagnostic::at(at, "an exponent holds an unknown, so this is not a polynomial")
            .with_help("write a whole number, or give the name a value with `--set`")
    })?;
    let kind = match u8::try_from(value.re.denominator()) {
        Ok(1) if value.is_real() => Exponent::Whole,
        Ok(2) if value.is_real() => Exponent::Halves,
        _ => return Err(unsupported_exponent(at)),
    };
    let exponent = i32::try_from(value.re.numerator()).ok();
    exponent.filter(|exponent| exponent.unsigned_abs() <= MAX_DEGREE).map(kind).ok_or_else(|| {
        Diagnostic::at(at, format!("this exponent is beyond the limit of {MAX_DEGREE}"))
            .with_help("check it, or make the power an unknown of its own")
    })
}

pub(crate) fn check_degree(degree: u64, at: usize) -> Result<()> {
    if degree <= MAX_DEGREE.into() {
        return Ok(());
    }
    Err(Diagnostic::at(at, format!("the degree is beyond the limit of {MAX_DEGREE}"))
        .with_help("check the exponents"))
}

pub(crate) fn check_terms(terms: usize, at: usize) -> Result<()> {
    if terms <= MAX_TERMS {
        return Ok(());
    }
    Err(Diagnostic::at(at, format!("written out in full, this has more than {MAX_TERMS} terms"))
        .with_help(SMALLER))
}

/// A lower bound, so that a hopeless power is refused at once.
///
/// If k terms each have an unknown that no other term has, their C(e + k - 1, e) products of e
/// factors are distinct monomials, which arise in no other way.
fn fewest_terms_of_power(base: &[Term], exponent: u32) -> usize {
    let mut owners: Vec<usize> = (0..base[0].0.exponents().len())
        .filter_map(|unknown| {
            let mut users = (0..base.len()).filter(|&term| base[term].0.exponents()[unknown] > 0);
            users.next().filter(|_| users.next().is_none())
        })
        .collect();
    owners.sort_unstable();
    owners.dedup();
    let count = (1..owners.len()).fold(1.0, |n, k| n * (f64::from(exponent) + k as f64) / k as f64);
    count as usize
}

fn denominator_words(x: &Exact) -> usize {
    let words = |part: &RBig| match part.denominator() {
        one if one.is_one() => 0,
        denominator => denominator.as_words().len(),
    };
    words(&x.re) + words(&x.im)
}

/// The work of a product, or of a sum of fractions.
fn arithmetic_work(a: &Exact, b: &Exact) -> u64 {
    let (a_words, b_words) = (a.words() - 2, b.words() - 2);
    let (a_below, b_below) = (denominator_words(a), denominator_words(b));
    let work = product_work(a_words, b_words) + gcd_work(a_words, b_below);
    let work = work + gcd_work(b_words, a_below);
    if a.is_real() && b.is_real() {
        return work;
    }
    // The parts of a complex product are sums, which cancel over both denominators.
    2 * work + 2 * gcd_work(a_words + b_words, a_below + b_below) + 200
}
