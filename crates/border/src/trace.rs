//! What one modular run teaches, for other primes and for floating point.

use std::sync::OnceLock;
use std::time::Instant;

use allroots_control::{Control, Stop};
use allroots_number::{PrimeField, Real, Scalar};
use allroots_poly::{Monomial, System};
use allroots_quotient::Quotient;

use crate::meter::Meter;
use crate::pivoted::{Plan, floating_quotient};
use crate::sparse::{Border, Record};
use crate::{Extent, modular_quotient};

/// The course of the method on one system. Its methods must be given that same system.
pub struct Trace {
    record: Record,
    /// The standard monomials, if they are finitely many.
    basis: Option<Vec<Monomial>>,
    cost: f64,
    field: PrimeField,
    /// Made for the first floating run.
    plan: OnceLock<Option<Plan>>,
}

impl Trace {
    /// Runs the method modulo a prime of [`System::primes`], and records the useful rows.
    pub fn learn(system: &System, field: PrimeField, control: &Control) -> Result<Self, Stop> {
        let meter = &mut Meter::new(control);
        let record = Record::new(system, field, meter)?;
        let mut trace = Self { record, basis: None, cost: 0.0, field, plan: OnceLock::new() };
        if trace.record.staircase.dimension(meter)?.unwrap_or(0) == 0 {
            let meter = &mut Meter::new(control);
            trace.basis = trace.replay(system, field, meter)?.map(|quotient| quotient.basis);
            trace.cost = meter.operations as f64;
        }
        Ok(trace)
    }

    /// The multiply-adds of one call of [`Self::modular`].
    pub fn cost(&self) -> f64 {
        self.cost
    }

    fn replay(
        &self,
        system: &System,
        field: PrimeField,
        meter: &mut Meter,
    ) -> Result<Option<Quotient<u32>>, Stop> {
        let Some(corners) = self.record.replay(system, field, meter)? else { return Ok(None) };
        if corners.staircase.is_empty() {
            return Ok(Some(Quotient::zero(system.variables())));
        }
        Border::new(&corners, meter)?.quotient(meter).map(Some)
    }

    /// The result of [`modular_quotient`] for another prime, without the reductions to zero.
    ///
    /// `None` if the solution set is infinite, or this prime gives another basis. Rows that vanished
    /// for the first prime are taken to vanish again, so this is no independent check of it.
    pub fn modular(
        &self,
        system: &System,
        field: PrimeField,
        control: &Control,
    ) -> Result<Option<Quotient<u32>>, Stop> {
        let Some(basis) = &self.basis else { return Ok(None) };
        if let Some(quotient) = self.replay(system, field, &mut Meter::new(control))? {
            return Ok(Some(quotient));
        }
        if system.equations().iter().any(|equation| equation.residues(&field).is_none()) {
            return Ok(None);
        }
        // The misfit may be only a coefficient that vanished by chance, for either prime.
        Ok(match modular_quotient(system, field, control)? {
            Extent::Finite(quotient) if quotient.basis == *basis => Some(quotient),
            _ => None,
        })
    }

    /// The quotient in floating point, in a basis that is connected to 1 and chosen for stability.
    ///
    /// The system should be balanced; it may differ from the learned one by powers of two in its
    /// variables and equations. `None` if the solution set is infinite, if a real type meets
    /// complex coefficients, or if rounding errors swamp a pivot. Accuracy is not promised.
    pub fn numerical<T: Scalar>(
        &self,
        system: &System,
        control: &Control,
    ) -> Result<Option<Quotient<T>>, Stop> {
        let roots = match &self.basis {
            Some(basis) if basis.is_empty() => return Ok(Some(Quotient::zero(system.variables()))),
            Some(basis) if !T::IS_REAL || system.is_real() => basis.len(),
            _ => return Ok(None),
        };
        let Some(plan) = self.plan(system, roots, control)? else { return Ok(None) };
        let start = Instant::now();
        let quotient = floating_quotient(system, plan, control)?;
        control.stage("border basis", start, || match quotient {
            Some(_) => format!("{roots} monomials, in {} bits", T::Real::BITS),
            None => format!("broke down in {} bits", T::Real::BITS),
        });
        Ok(quotient)
    }

    fn plan(
        &self,
        system: &System,
        roots: usize,
        control: &Control,
    ) -> Result<Option<&Plan>, Stop> {
        if self.plan.get().is_none() {
            let start = Instant::now();
            let plan = Plan::new(system, self.field, roots, control)?;
            control.stage("border ranks", start, || format!("modulo {}", self.field.prime()));
            self.plan.get_or_init(|| plan);
        }
        Ok(self.plan.get().and_then(Option::as_ref))
    }
}
