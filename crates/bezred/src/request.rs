//! From the command line's options to a job.

use bezier_fit::{Metric, Norm, TangentScale};
use bezier_job::{
    DxfVersion, Form, Job, JobError, Options, ReadOptions, Selection, WriteOptions, options_for,
};

use crate::cli::{self, AssumedUnit, Distance, Files, Fitting, Objective, Reduce, Unit, Version};

trait Builder: Sized {
    /// Applies a setter for each value that its option was given.
    fn given<T>(
        self,
        values: impl IntoIterator<Item = T>,
        set: impl FnMut(Self, T) -> Self,
    ) -> Self {
        values.into_iter().fold(self, set)
    }
}

impl<B> Builder for B {}

impl Reduce {
    pub(crate) fn job(&self) -> Result<Job, JobError> {
        let job = self.files.job().given(&self.report, Job::with_report);
        let form = self.fitting.form(job.usual_form());
        Ok(job.with_fit(form, self.fitting.options(form)?))
    }
}

impl Files {
    pub(crate) fn job(&self) -> Job {
        let cutting = &self.cutting;
        let selection = Selection::new()
            .given(&cutting.layer, Selection::with_layer)
            .given(&cutting.skip_layer, Selection::without_layer)
            .given(cutting.colour.clone(), Selection::with_colour)
            .given(cutting.skip_colour.clone(), Selection::without_colour);
        let version = cutting.dxf_version.map(|version| match version {
            Version::R12 => DxfVersion::R12,
            Version::R2000 => DxfVersion::R2000,
        });
        let write_options = WriteOptions::new()
            .given(version, WriteOptions::with_dxf_version)
            .given(cutting.feed, WriteOptions::with_feed)
            .given(&cutting.tool_on, WriteOptions::with_tool_on)
            .given(&cutting.tool_off, WriteOptions::with_tool_off);
        Job::new(&self.inputs)
            .given(self.from, Job::with_input_format)
            .with_read_options(
                ReadOptions::new()
                    .with_hatches(self.hatches)
                    .with_edges(self.edges),
            )
            .with_selection(selection)
            .given(
                self.assume_unit.map(AssumedUnit::millimetres),
                Job::with_assumed_unit,
            )
            .given(self.unit.map(Unit::millimetres), Job::with_unit)
            .given(self.project, Job::with_projection)
            .given(cutting.join, Job::with_join)
            .given(&self.output, Job::with_output)
            .given(self.to, Job::with_output_format)
            .with_write_options(write_options)
            .given(&self.stats, Job::with_stats)
    }
}

impl Fitting {
    pub(crate) fn form(&self, usual: Form) -> Form {
        self.form.map_or(usual, |form| match form {
            cli::Form::Beziers => Form::Beziers,
            cli::Form::Lines => Form::Lines,
            cli::Form::Arcs => Form::Arcs,
            cli::Form::Spline => Form::Spline,
        })
    }

    pub(crate) fn options(&self, form: Form) -> Result<Options, JobError> {
        let metric = self.error.map(|error| match error {
            Distance::Geometric => Metric::Geometric,
            Distance::Parametric => Metric::Parametric,
        });
        let norm = match self.norm {
            Objective::L2 => Norm::L2,
            Objective::Control => Norm::Control,
        };
        let tangent_scale = self
            .tangent_scale
            .or(self.even_speed.then(TangentScale::even_speed));
        Ok(options_for(form, self.degree)?
            .with_exact_degree(self.exact_degree)
            .with_norm(norm)
            .with_rational(self.rational)
            .with_simplify(self.simplify)
            .given(self.tolerance, Options::with_tolerance)
            .given(self.relative_tolerance, Options::with_relative_tolerance)
            .given(self.continuity, Options::with_continuity)
            .given(self.start, Options::with_start)
            .given(self.end, Options::with_end)
            .given(metric, Options::with_metric)
            .given(tangent_scale, Options::with_tangent_scale)
            .given(self.corner_angle, Options::with_corner_angle)
            .given(self.max_segments, Options::with_max_segments)
            .given(self.precision, Options::with_decimals))
    }
}
