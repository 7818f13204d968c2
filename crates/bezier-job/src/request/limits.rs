//! A move before or after the fit counts in its distance, but would void a bound on anything else.

use bezier_fit::Options;
use bezier_io::{Form, Format};

use super::Request;
use crate::error::{Result, refuse};

impl Request {
    pub(super) fn check_limits(&self, options: &Options, format: Format) -> Result<()> {
        if options.derivative_tolerance().is_some() {
            if self.join.is_some() {
                refuse!("joining moves curves, and gives them new parameters"; "; drop [derivative_tolerance] or [join]");
            }
            if format.is_drawing() {
                refuse!("{format} may not keep a curve's parameter"; "; drop [derivative_tolerance], or write jsonl");
            }
        }
        if options.max_angle().is_none() {
            return Ok(());
        }
        if self.join.is_some() {
            refuse!("joining moves curves, which turns their tangents"; "; drop [max_angle], or [join] in a conversion first");
        }
        if format.is_for_machines() {
            refuse!("{format} is rounded after the fit, which turns its tangents"; "; drop [max_angle], or write dxf");
        }
        if options.form() == Form::Spline && format.max_degree().is_some() {
            refuse!("{format} holds only a spline's rounded spans"; "; drop [max_angle], or give [form=beziers]");
        }
        Ok(())
    }
}
