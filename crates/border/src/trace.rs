//! What one modular run teaches, for other primes and for floating point.

use allroots_control::{Control, Stop};
use allroots_number::PrimeField;
use allroots_poly::{Monomial, System};
use allroots_quotient::Quotient;

use crate::meter::Meter;
use crate::sparse::{Border, Record};
use crate::{Extent, modular_quotient};

/// The course of the method on one system. Its methods must be given that same system.
pub struct Trace {
    record: Record,
    /// The standard monomials, if they are finitely many.
    basis: Option<Vec<Monomial>>,
    cost: f64,
}

impl Trace {
    /// Runs the method modulo a prime of [`System::primes`], and records the useful rows.
    pub fn learn(system: &System, field: PrimeField, control: &Control) -> Result<Self, Stop> {
        let meter = &mut Meter::new(control);
        let record = Record::new(system, field, meter)?;
        let mut trace = Self { record, basis: None, cost: 0.0 };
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
}
