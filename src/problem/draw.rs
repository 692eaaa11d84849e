//! Draws new data for a problem's conditions and animals.

use super::Problem;
use super::evaluate::Evaluator;
use crate::data::{Cluster, Observations};
use crate::random::{self, Stream};

/// How often an animal is drawn again because the formula is undefined for it, before the median animal stands in.
const MOST_REDRAWS: usize = 1000;

impl Problem {
    /// As many trials in each condition as the data have. Each cluster is an animal that is drawn anew.
    pub(crate) fn draw(&self, parameters: &[f64], stream: &mut Stream) -> Observations {
        let data = &self.data;
        if data.clusters.is_empty() {
            return data.with_counts(random::counts(
                data,
                &self.log_probabilities(parameters),
                &data.trials_by_condition(),
                stream,
            ));
        }
        let (mut evaluator, mut ln_p) = (Evaluator::new(self), vec![0.0; data.counts.len()]);
        let animal = |cluster: &Cluster| {
            let trials = data.trials_of(cluster);
            evaluator.wanted = vec![false; data.conditions.len()];
            trials.iter().for_each(|&(condition, _)| evaluator.wanted[condition] = true);
            for redraw in 0..=MOST_REDRAWS {
                let deviates =
                    std::array::from_fn(|_| if redraw < MOST_REDRAWS { random::normal(stream) } else { 0.0 });
                evaluator.fill_all(parameters, deviates, &mut ln_p);
                if trials.iter().flat_map(|&(condition, _)| data.outcomes(condition)).all(|at| !ln_p[at].is_nan()) {
                    break;
                }
            }
            let mut counts = Vec::new();
            for (outcomes, trials) in trials.into_iter().map(|(condition, trials)| (data.outcomes(condition), trials)) {
                let drawn = &mut ln_p[outcomes.clone()];
                drawn.iter_mut().for_each(|weight| *weight = weight.exp());
                random::multinomial(drawn, trials, stream);
                counts.extend(outcomes.zip(drawn.iter().copied()).filter(|&(_, count)| count > 0.0));
            }
            Cluster { label: cluster.label.clone(), counts }
        };
        data.with_clusters(data.clusters.iter().map(animal).collect())
    }
}
