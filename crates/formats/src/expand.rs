//! From a tree to the terms of a polynomial, within the limits on degree, size and work.

use std::collections::hash_map::Entry;

use allroots_number::{Exact, RBig};
use allroots_poly::{Monomial, Polynomial};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Result};
use crate::limits::{
    Budget, MAX_COMPUTED_DIGITS, MAX_DEGREE, MAX_TERMS, SMALLER, gcd_work, product_work,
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
    unknowns: usize,
    budget: Budget,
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
        Self { meanings, tree, unknowns, budget: Budget::for_text(tree.text) }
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
                if let (Some(index), Ok(exponent)) = (self.unknown(base), u32::try_from(exponent)) {
                    return product.raise(index, exponent, at);
                }
                let base = self.terms(base)?;
                self.power(base, exponent, at)?
            }
            Node::Reciprocal(divisor) => {
                let divisor = self.terms(divisor)?;
                self.reciprocal(&divisor, at)?
            }
            Node::Sum(_) | Node::Negative(_) => self.terms(id)?,
        };
        self.include_terms(factor, product, at)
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
                    let words = polynomial.terms().iter().map(|term| term.1.words()).sum();
                    let copying = self.term_work() * polynomial.terms().len() as u64;
                    self.budget.spend(copying + product_work(words, 0), at)?;
                    return self.include_terms(polynomial.terms().to_vec(), product, at);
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

    fn exponent(&mut self, id: Id) -> Result<i32> {
        let at = self.tree.offset(id);
        if let Node::Number(length) = self.tree.node(id)
            && let Ok(exponent @ ..=MAX_DEGREE) = self.tree.text[at..at + length as usize].parse()
        {
            return Ok(exponent as i32);
        }
        whole_exponent(&self.terms(id)?, at)
    }

    #[inline(never)]
    fn reciprocal(&mut self, divisor: &[Term], at: usize) -> Result<Terms> {
        let Some(value) = constant(divisor) else {
            let message = "unknowns in a denominator or under a negative power are not supported";
            return Err(Diagnostic::at(at, message).with_help(
                "write `u` for `1/f`, with a new unknown `u` and the equation `u*f = 1`",
            ));
        };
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
        check_terms(fewest_terms_of_power(&base, exponent), at)?;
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

#[inline(never)]
fn whole_exponent(terms: &[Term], at: usize) -> Result<i32> {
    let value = constant(terms).ok_or_else(|| {
        Diagnostic::at(at, "an exponent holds an unknown, so this is not a polynomial")
            .with_help("write a whole number, or give the name a value with `--set`")
    })?;
    if !value.is_real() || !value.re.denominator().is_one() {
        return Err(Diagnostic::at(at, "exponents that are not whole numbers are not supported")
            .with_help("write `s` for `x^(1/2)`, and add the equation `s^2 = x`"));
    }
    let exponent = i32::try_from(value.re.numerator()).ok();
    exponent.filter(|exponent| exponent.unsigned_abs() <= MAX_DEGREE).ok_or_else(|| {
        Diagnostic::at(at, format!("this exponent is beyond the limit of {MAX_DEGREE}"))
            .with_help("check it, or make the power an unknown of its own")
    })
}

fn check_degree(degree: u64, at: usize) -> Result<()> {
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
